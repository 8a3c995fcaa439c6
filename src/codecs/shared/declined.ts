import { TruesizeError } from '../../base/errors.ts';
import { type RowStream, rasterOfStream } from '../../base/rows.ts';
import type { SourceImage } from '../reader.ts';

/** Our own decoder has met something that it is unsure of. sharp may still read the file, or will say what is wrong. */
export class DecoderDeclined extends Error {}

export function declineUnless(holds: unknown): asserts holds {
  if (!holds) throw new DecoderDeclined();
}

/** Puts our own decoder's rows before sharp's decoding, which takes over if they are declined. */
export const withOwnRows = (bySharp: SourceImage, rows: RowStream): SourceImage => ({
  ...bySharp,
  offers: { ...bySharp.offers, rows },
  async decode(request) {
    try {
      return rasterOfStream(rows);
    } catch (error) {
      if (!(error instanceof DecoderDeclined)) throw error;
      request?.onDeclined?.();
      return bySharp.decode();
    }
  },
});

/** The same rows, which decline a file where they would have refused it. */
export const declining = (rows: RowStream): RowStream => ({
  ...rows,
  openRows() {
    const nextRows = rows.openRows();
    return () => {
      try {
        return nextRows();
      } catch (error) {
        throw error instanceof TruesizeError ? new DecoderDeclined() : error;
      }
    };
  },
});
