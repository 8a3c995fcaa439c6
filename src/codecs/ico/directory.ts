import { attempt } from '../../base/attempt.ts';
import type { Size } from '../../base/raster.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import { PNG_SIGNATURE } from '../../containers/png-chunks.ts';

export const FORMAT = 'ICO';
export const ICON = 1;
export const CURSOR = 2;
export const DIRECTORY_BYTES = 6;
export const ENTRY_BYTES = 16;

/** The size and the depth are read from the picture itself. The directory's are often wrong, and cannot exceed 256. */
export interface Entry extends Size {
  readonly isPng: boolean;
  readonly bits: number;
  readonly data: Buffer;
}

/** The six bytes of the header are too weak a signature, so the first entry must also point past the directory. */
export function isIcon(bytes: Buffer): boolean {
  if (bytes.length < DIRECTORY_BYTES + ENTRY_BYTES || bytes.readUInt16LE(0) !== 0) return false;
  const [kind, count] = [bytes.readUInt16LE(2), bytes.readUInt16LE(4)];
  const length = bytes.readUInt32LE(DIRECTORY_BYTES + 8);
  const offset = bytes.readUInt32LE(DIRECTORY_BYTES + 12);
  const isPastDirectory = offset >= DIRECTORY_BYTES + count * ENTRY_BYTES && offset < 2 ** 24;
  return (kind === ICON || kind === CURSOR) && count > 0 && length > 0 && isPastDirectory;
}

/** The samples in a pixel, by PNG's colour type. */
const PNG_SAMPLES = [1, 0, 3, 1, 2, 0, 4];

function entryOf(data: Buffer): Entry {
  if (hasText(data, 0, PNG_SIGNATURE)) {
    const fields = new ByteReader(data, FORMAT).seek(16);
    return {
      width: fields.u32(),
      height: fields.u32(),
      bits: fields.u8() * (PNG_SAMPLES[fields.u8()] ?? 0),
      isPng: true,
      data,
    };
  }
  // A bitmap's height counts its mask too.
  const fields = new ByteReader(data, FORMAT, 'little').seek(4);
  return {
    width: fields.i32(),
    height: Math.abs(fields.i32()) >> 1,
    bits: fields.skip(2).u16(),
    isPng: false,
    data,
  };
}

/** An entry that lies outside the file is passed over where there are others, as browsers do. */
export function readEntries(bytes: Buffer): Entry[] {
  const reader = new ByteReader(bytes, FORMAT, 'little').seek(4);
  // An entry's stated length often leaves out its mask, so it is ignored.
  const starts = Array.from({ length: reader.u16() }, () => reader.skip(ENTRY_BYTES - 4).u32());
  const entries = starts.flatMap((start) => attempt(() => entryOf(bytes.subarray(start))) ?? []);
  return entries.length > 0 ? entries : [entryOf(bytes.subarray(starts[0]))];
}
