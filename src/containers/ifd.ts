import { damaged } from '../base/errors.ts';
import { type ByteOrder, ByteReader, hasText } from '../bytes/byte-reader.ts';

/** TIFF 6.0's field types, with those that BigTIFF and EXIF 3.0 added. */
export const FIELD = {
  byte: 1,
  ascii: 2,
  short: 3,
  long: 4,
  rational: 5,
  signedByte: 6,
  undefined: 7,
  signedShort: 8,
  signedLong: 9,
  signedRational: 10,
  float: 11,
  double: 12,
  ifd: 13,
  long8: 16,
  signedLong8: 17,
  ifd8: 18,
  utf8: 129,
} as const;

const SHAPES: Record<number, { size: number; read(reader: ByteReader): number } | undefined> = {
  [FIELD.byte]: { size: 1, read: (r) => r.u8() },
  [FIELD.ascii]: { size: 1, read: (r) => r.u8() },
  [FIELD.short]: { size: 2, read: (r) => r.u16() },
  [FIELD.long]: { size: 4, read: (r) => r.u32() },
  [FIELD.rational]: { size: 8, read: (r) => r.u32() / r.u32() },
  [FIELD.signedByte]: { size: 1, read: (r) => r.i8() },
  [FIELD.undefined]: { size: 1, read: (r) => r.u8() },
  [FIELD.signedShort]: { size: 2, read: (r) => r.i16() },
  [FIELD.signedLong]: { size: 4, read: (r) => r.i32() },
  [FIELD.signedRational]: { size: 8, read: (r) => r.i32() / r.i32() },
  [FIELD.float]: { size: 4, read: (r) => r.f32() },
  [FIELD.double]: { size: 8, read: (r) => r.f64() },
  [FIELD.ifd]: { size: 4, read: (r) => r.u32() },
  [FIELD.long8]: { size: 8, read: (r) => r.u64() },
  [FIELD.signedLong8]: { size: 8, read: (r) => r.u64() },
  [FIELD.ifd8]: { size: 8, read: (r) => r.u64() },
  [FIELD.utf8]: { size: 1, read: (r) => r.u8() },
};

export interface IfdEntry {
  readonly tag: number;
  readonly type: number;
  readonly count: number;
  /** The value in the structure's byte order. In an entry that was read, a view of the file. */
  readonly value: Uint8Array;
}

interface Ifd {
  readonly entries: readonly IfdEntry[];
  /** Offset of the next directory, or 0. */
  readonly next: number;
}

/** A TIFF structure: a TIFF or BigTIFF file, or an EXIF block. */
export interface TiffStructure {
  readonly bytes: Uint8Array;
  readonly order: ByteOrder;
  readonly big: boolean;
  /** Offset of the first directory. */
  readonly first: number;
}

export const startsLikeTiff = (bytes: Uint8Array): boolean =>
  ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((mark) => hasText(bytes, 0, mark));

export function readTiffHeader(bytes: Uint8Array): TiffStructure {
  if (!startsLikeTiff(bytes)) throw damaged('TIFF', 'it has no byte-order mark');
  const order = hasText(bytes, 0, 'II') ? 'little' : 'big';
  const reader = new ByteReader(bytes, 'TIFF', order).skip(2);
  const big = reader.u16() === 43;
  return { bytes, order, big, first: big ? reader.skip(4).u64() : reader.u32() };
}

/** Entries of unknown type, or whose value lies outside the data, are left out, as TIFF asks of readers. */
export function readIfd({ bytes, order, big }: TiffStructure, offset: number): Ifd {
  const reader = new ByteReader(bytes, 'TIFF', order).seek(offset);
  const word = () => (big ? reader.u64() : reader.u32());
  const wordSize = big ? 8 : 4;
  const entries: IfdEntry[] = [];
  for (let left = big ? reader.u64() : reader.u16(); left > 0; left--) {
    const [tag, type, count] = [reader.u16(), reader.u16(), word()];
    const [inline, pointer] = [reader.position, word()];
    const length = count * (SHAPES[type]?.size ?? Number.NaN);
    const start = length <= wordSize ? inline : pointer;
    if (start + length <= bytes.length) {
      entries.push({ tag, type, count, value: bytes.subarray(start, start + length) });
    }
  }
  return { entries, next: reader.remaining >= wordSize ? word() : 0 };
}

export function numbersOf({ type, count, value }: IfdEntry, order: ByteOrder): number[] {
  const reader = new ByteReader(value, 'TIFF', order);
  return Array.from({ length: count }, () => SHAPES[type]?.read(reader) ?? 0);
}

function writeUnsigned(target: Buffer, value: number, offset: number, size: number, order: ByteOrder): void {
  if (order === 'little') target.writeUIntLE(value, offset, size);
  else target.writeUIntBE(value, offset, size);
}

/** An entry of unsigned integers. A rational takes two of them, numerator first. */
export function numberEntry(
  tag: number,
  field: 'short' | 'long' | 'rational',
  numbers: readonly number[],
  order: ByteOrder,
): IfdEntry {
  const size = field === 'short' ? 2 : 4;
  const value = Buffer.alloc(numbers.length * size);
  for (const [i, number] of numbers.entries()) writeUnsigned(value, number, i * size, size, order);
  return { tag, type: FIELD[field], count: numbers.length / (field === 'rational' ? 2 : 1), value };
}

export const TIFF_HEADER_SIZE = 8;

export function writeTiffHeader(first: number, order: ByteOrder): Buffer {
  const header = Buffer.alloc(TIFF_HEADER_SIZE);
  header.write(order === 'little' ? 'II*\0' : 'MM\0*', 'latin1');
  writeUnsigned(header, first, 4, 4, order);
  return header;
}

/** A classic directory followed by its long values, for placing at the even `offset`. Its length is even. */
export function writeIfd(entries: readonly IfdEntry[], offset: number, order: ByteOrder): Buffer {
  const table = Buffer.alloc(2 + entries.length * 12 + 4);
  const parts: Uint8Array[] = [table];
  let end = offset + table.length;
  writeUnsigned(table, entries.length, 0, 2, order);
  for (const [i, { tag, type, count, value }] of entries.toSorted((a, b) => a.tag - b.tag).entries()) {
    const at = 2 + i * 12;
    writeUnsigned(table, tag, at, 2, order);
    writeUnsigned(table, type, at + 2, 2, order);
    writeUnsigned(table, count, at + 4, 4, order);
    if (value.length <= 4) {
      table.set(value, at + 8);
    } else {
      writeUnsigned(table, end, at + 8, 4, order);
      parts.push(value, new Uint8Array(value.length % 2));
      end += value.length + (value.length % 2);
    }
  }
  return Buffer.concat(parts);
}
