import {
  bytesPerSample,
  type Channels,
  type Raster,
  type SampleType,
  type Size,
  sampleTypeOf,
} from '../base/raster.ts';
import type { Slots } from './edges.ts';

/** Source pixels, wherever they are held. */
export interface Rows extends Size {
  readonly channels: Channels;
  readonly type: SampleType;
  /** Copies `count` pixels of row `y`, from column `x`, to `target` at the byte offset `at`. */
  copy(x: number, y: number, count: number, target: Uint8Array, at: number): void;
}

export interface StridedRaster extends Raster {
  /** Samples from the start of one row to the start of the next. Default: width × channels. */
  readonly stride?: number;
}

/** Below this, a loop is quicker than making a view to copy from. */
const SHORT_COPY = 48;

export function rowsOf({ data, width, height, channels, stride = width * channels }: StridedRaster): Rows {
  const type = sampleTypeOf(data);
  const pixelBytes = channels * bytesPerSample(type);
  const rowBytes = stride * bytesPerSample(type);
  // Not a Buffer, whose `subarray` is several times slower.
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const copy: Rows['copy'] = (x, y, count, target, at) => {
    const start = y * rowBytes + x * pixelBytes;
    const length = count * pixelBytes;
    if (length > SHORT_COPY) target.set(bytes.subarray(start, start + length), at);
    else for (let i = 0; i < length; i++) target[at + i] = bytes[start + i];
  };
  return { width, height, channels, type, copy };
}

export type RowReader = (slot: number, target: Uint8Array, at: number) => void;

/** Gives the function that copies the column slots from `from` up to `to` of any row slot. */
export function rowReader(rows: Rows, columns: Slots, lines: Slots, from: number, to: number): RowReader {
  const { width, height } = rows;
  const pixelBytes = rows.channels * bytesPerSample(rows.type);
  const runs: { index: number; turn: number; count: number }[] = [];
  for (let slot = from; slot < to; ) {
    const { index, turn } = columns.placeOf(slot);
    // Beyond a pole the columns run backwards, so each is a run of its own.
    const count = columns.isPolar(slot) ? 1 : Math.min(to - slot, width - index);
    runs.push({ index, turn, count });
    slot += count;
  }
  return (slot, target, start) => {
    const line = lines.placeOf(slot);
    let at = start;
    for (const { index, turn, count } of runs) {
      const x = (index + line.turn) % width;
      const y = (line.index + turn) % height;
      const beforeSeam = Math.min(count, width - x);
      rows.copy(x, y, beforeSeam, target, at);
      if (beforeSeam < count) rows.copy(0, y, count - beforeSeam, target, at + beforeSeam * pixelBytes);
      at += count * pixelBytes;
    }
  };
}
