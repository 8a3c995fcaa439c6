import { ByteReader } from '../bytes/byte-reader.ts';
import { checkCount } from '../bytes/count.ts';

export const GIF_EXTENSION = 0x21;
export const GIF_IMAGE = 0x2c;
export const GIF_TRAILER = 0x3b;

/** A frame is usually two blocks. */
const MAX_BLOCKS = 2 ** 17;

/** Its bytes are views of the file. */
type GifBlock =
  /** From the label to the terminator of the sub-blocks. */
  | { readonly kind: 'extension'; readonly bytes: Buffer }
  /** `colourTable` is the frame's own, or else the file's. `bytes` go from its descriptor to the end of the file. */
  | { readonly kind: 'image'; readonly bytes: Buffer; readonly colourTable?: Buffer };

export const colourTable = (reader: ByteReader, flags: number): Buffer | undefined =>
  flags & 0x80 ? reader.bytes(3 * (2 << (flags & 7))) : undefined;

export function skipSubBlocks(reader: ByteReader): void {
  for (let length = reader.u8(); length > 0; length = reader.u8()) reader.skip(length);
}

/**
 * Yields the blocks up to the trailer, which may be missing. It throws at a block that is cut short, but yields a frame
 * before checking its pixels.
 */
export function* gifBlocks(file: Uint8Array): Generator<GifBlock> {
  const reader = new ByteReader(file, 'GIF').skip(10);
  const flags = reader.u8();
  const shared = colourTable(reader.skip(2), flags);
  for (let count = 1; reader.remaining > 0; count++) {
    checkCount('GIF', count, MAX_BLOCKS, 'blocks');
    const kind = reader.u8();
    if (kind !== GIF_EXTENSION && kind !== GIF_IMAGE) return;
    const start = reader.position;
    if (kind === GIF_IMAGE)
      yield {
        kind: 'image',
        bytes: reader.data.subarray(start),
        colourTable: colourTable(reader, reader.skip(8).u8()) ?? shared,
      };
    skipSubBlocks(reader.skip(1));
    if (kind === GIF_EXTENSION)
      yield { kind: 'extension', bytes: reader.data.subarray(start, reader.position) };
  }
}
