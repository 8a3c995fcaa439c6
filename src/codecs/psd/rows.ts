import { inflateSync } from 'node:zlib';
import { damaged, unsupported } from '../../base/errors.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { PACKBITS, PACKBITS_BEST_RATIO } from '../../packing/packbits.ts';
import { rowLength } from '../../packing/pixel-formats.ts';
import { expandRuns } from '../../packing/runs.ts';
import { checkRoom } from '../shared/sizes.ts';
import { FORMAT, type PsdDocument } from './document.ts';

export const COMPRESSION = { raw: 0, packBits: 1, zip: 2, predictedZip: 3 } as const;

const DEFLATE_BEST_RATIO = 1032;

/** Gives the rows of the first plane, then those of the next. Each is valid until the next call. */
type NextRow = () => Uint8Array;

function plainRows(data: ByteReader, rows: number, length: number): NextRow {
  checkRoom(data, rows * length);
  return () => data.bytes(length);
}

function packedRows(data: ByteReader, rows: number, length: number, large: boolean): NextRow {
  const sizes = data.section(rows * (large ? 4 : 2));
  const nextSize = (): number => (large ? sizes.u32() : sizes.u16());
  let total = 0;
  while (sizes.remaining > 0) total += nextSize();
  checkRoom(data, Math.max(total, (rows * length) / PACKBITS_BEST_RATIO));
  sizes.seek(0);
  const row = new Uint8Array(length);
  return () => {
    expandRuns(PACKBITS, data.section(nextSize()), row, { loose: true });
    return row;
  };
}

function zippedRows(data: ByteReader, rows: number, length: number): NextRow {
  checkRoom(data, (rows * length) / DEFLATE_BEST_RATIO);
  let inflated: Buffer;
  try {
    inflated = inflateSync(data.bytes(data.remaining), { maxOutputLength: rows * length });
  } catch (error) {
    throw damaged(FORMAT, 'its ZIP data is cut short or wrong', error);
  }
  return plainRows(new ByteReader(inflated, FORMAT), rows, length);
}

/** Each sample is a difference from the one before. Floats are split into four planes of bytes first. */
function undoPrediction(row: Uint8Array, depth: number): Uint8Array {
  if (depth === 16) {
    for (let i = 2; i < row.length; i += 2) {
      const low = row[i + 1] + row[i - 1];
      row[i] += row[i - 2] + (low >> 8);
      row[i + 1] = low;
    }
    return row;
  }
  for (let i = 1; i < row.length; i++) row[i] += row[i - 1];
  const width = row.length / 4;
  return depth === 32 ? Uint8Array.from(row, (_, i) => row[(i & 3) * width + (i >> 2)]) : row;
}

/** Opens so many planes of the document's size, after checking that the data could fill them. */
export function openRows(
  bytes: Buffer,
  { width, height, depth, large }: PsdDocument,
  planes: number,
): NextRow {
  const data = new ByteReader(bytes, FORMAT);
  const compression = data.u16();
  const rows = planes * height;
  const length = rowLength(width, depth);
  if (compression === COMPRESSION.raw) return plainRows(data, rows, length);
  if (compression === COMPRESSION.packBits) return packedRows(data, rows, length, large);
  if (compression > COMPRESSION.predictedZip) throw unsupported(FORMAT, `compression method ${compression}`);
  const next = zippedRows(data, rows, length);
  return compression === COMPRESSION.zip ? next : () => undoPrediction(next(), depth);
}
