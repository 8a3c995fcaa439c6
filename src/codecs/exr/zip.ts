import { expandRuns, type RunCode } from '../../packing/runs.ts';
import { type Chunk, chunkBytes, corrupt, type Expander, inflated, planesOfRows } from './chunk.ts';
import { bytesIn, readerOf, SAMPLE_TYPE } from './header.ts';

// The methods that code a chunk's rows as they stand.

/** Before they are compressed, the even bytes are put before the odd ones, and each becomes a difference. */
export function toDifferences(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(bytes.length);
  for (let first = 0, to = 0, last = 128; first < 2; first++) {
    for (let from = first; from < bytes.length; from += 2) {
      result[to++] = bytes[from] - last + 128;
      last = bytes[from];
    }
  }
  return result;
}

export function fromDifferences(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(bytes.length);
  for (let first = 0, from = 0, last = 128; first < 2; first++) {
    for (let to = first; to < bytes.length; to += 2) {
      last = (last + bytes[from++] - 128) & 255;
      result[to] = last;
    }
  }
  return result;
}

const RUNS: RunCode = {
  longest: 127,
  control: (count) => (count > 0 ? 256 - count : -1 - count),
  count: (control) => (control < 128 ? -1 - control : 256 - control),
};

export function expandedRuns(data: Uint8Array, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  expandRuns(RUNS, readerOf(data), bytes);
  return bytes;
}

export function splitRows(data: Uint8Array, chunk: Chunk): Uint8Array[] {
  if (data.length !== chunkBytes(chunk)) throw corrupt();
  const reader = readerOf(data);
  return planesOfRows(chunk, (row) => row.set(reader.bytes(row.length)));
}

export const expandRle: Expander = (data, chunk) =>
  splitRows(fromDifferences(expandedRuns(data, chunkBytes(chunk))), chunk);

export const expandZip: Expander = (data, chunk) =>
  splitRows(fromDifferences(inflated(data, chunkBytes(chunk))), chunk);

/** A row holds differences of whole samples, their high bytes first. A float lacks its lowest byte. */
export const expandPxr24: Expander = (data, chunk) => {
  const reader = readerOf(inflated(data, chunkBytes(chunk)));
  return planesOfRows(chunk, (row, { channel, width }) => {
    const size = bytesIn(channel);
    const stored = channel.type === SAMPLE_TYPE.float ? 3 : size;
    const bytes = reader.bytes(stored * width);
    for (let x = 0, sample = 0; x < width; x++) {
      for (let k = 0; k < stored; k++) sample = (sample + (bytes[k * width + x] << (8 * (size - 1 - k)))) | 0;
      for (let k = 0; k < size; k++) row[x * size + k] = sample >> (8 * k);
    }
  });
};
