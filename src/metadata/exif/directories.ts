import type { ByteOrder } from '../../bytes/byte-reader.ts';
import { FIELD, type IfdEntry, numberEntry, numbersOf } from '../../containers/ifd.ts';

export type Directory = Map<number, IfdEntry>;

/** A camera maker's private data. It often holds offsets from the start of the EXIF block, so its place matters. */
export interface MakerNote {
  readonly offset: number;
  /** The length that its entry declares. `bytes` is longer where the note keeps values past its own end. */
  readonly length: number;
  readonly bytes: Uint8Array;
}

/** EXIF taken apart. The directories hold no offsets: links between them are made anew on writing. */
export interface Exif {
  readonly order: ByteOrder;
  readonly image: Directory;
  readonly photo: Directory;
  readonly gps: Directory;
  readonly interop: Directory;
  readonly makerNote?: MakerNote;
}

export const emptyExif = (order: ByteOrder): Exif => ({
  order,
  image: new Map(),
  photo: new Map(),
  gps: new Map(),
  interop: new Map(),
});

/** None of the tags that are read as numbers here has more values than this. */
const MAX_NUMBERS = 4;

export function getNumbers(directory: Directory, tag: number, order: ByteOrder): number[] {
  const entry = directory.get(tag);
  return entry && entry.count <= MAX_NUMBERS ? numbersOf(entry, order) : [];
}

export function setEntry(directory: Directory, entry: IfdEntry): void {
  directory.set(entry.tag, entry);
}

export const bytesEntry = (tag: number, field: keyof typeof FIELD, value: Uint8Array): IfdEntry => ({
  tag,
  type: FIELD[field],
  count: value.length,
  value,
});

export const textEntry = (tag: number, text: string): IfdEntry =>
  bytesEntry(tag, 'ascii', Buffer.from(`${text}\0`));

const MAX_LONG = 0xffffffff;

/** A positive number as a fraction of two 32-bit integers, good to six decimals where they fit. */
export function toFraction(value: number): [numerator: number, denominator: number] {
  let denominator = 1;
  while (
    denominator < 1e6 &&
    !Number.isInteger(value * denominator) &&
    value * denominator * 10 <= MAX_LONG
  ) {
    denominator *= 10;
  }
  return [Math.min(MAX_LONG, Math.round(value * denominator)), denominator];
}

export const rationalEntry = (tag: number, value: number, order: ByteOrder): IfdEntry =>
  numberEntry(tag, 'rational', toFraction(value), order);
