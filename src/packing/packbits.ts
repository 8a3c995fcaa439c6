import type { ByteReader } from '../bytes/byte-reader.ts';
import { compressRuns, expandRuns, type RunCode } from './runs.ts';

/** Apple's code, also used by TIFF and Photoshop. The control value 128 is padding. */
export const PACKBITS: RunCode = {
  longest: 128,
  control: (count) => (count > 0 ? count - 1 : 257 + count),
  count: (control) => {
    if (control === 128) return 0;
    return control < 128 ? control + 1 : control - 257;
  },
};

/** At best, two bytes stand for 128. This lets a reader refuse a size that its data cannot fill. */
export const PACKBITS_BEST_RATIO = 64;

/** Fills the whole of `target`, and leaves the reader after the last run. */
export const unpackBits = (reader: ByteReader, target: Uint8Array): void =>
  expandRuns(PACKBITS, reader, target);

export const packBits = (source: Uint8Array): Uint8Array => compressRuns(PACKBITS, source);
