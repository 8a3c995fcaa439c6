import { pixelBytesOf, type Rows } from '../base/rows.ts';
import type { Slots } from './edges.ts';

export type RowReader = (slot: number, target: Uint8Array, at: number) => void;

type Range = readonly [from: number, to: number];

/** Neighbouring source columns, of the row that lies `turn` further down. */
interface Run {
  index: number;
  readonly turn: number;
  count: number;
  /** The slot of column `index`, and the slots from one column to the next: negative beyond a pole. */
  slot: number;
  step: number;
}

function runsOf(columns: Slots, [from, to]: Range, width: number): Run[] {
  const runs: Run[] = [];
  for (let slot = from; slot < to; ) {
    const { index, turn } = columns.placeOf(slot);
    if (!columns.isPolar(slot)) {
      const count = Math.min(to - slot, width - index);
      runs.push({ index, turn, count, slot: slot - from, step: 1 });
      slot += count;
      continue;
    }
    const run = runs
      .slice(-2)
      .find((last) => last.step < 0 && last.turn === turn && last.index === index + 1);
    if (run)
      Object.assign(run, { index, count: run.count + 1, slot: slot - from, step: run.slot - (slot - from) });
    else runs.push({ index, turn, count: 1, slot: slot - from, step: -1 });
    slot++;
  }
  return runs;
}

function spread(
  pixels: Uint8Array,
  count: number,
  size: number,
  target: Uint8Array,
  at: number,
  step: number,
): void {
  for (let byte = 0; byte < size; byte++) {
    for (let i = byte, o = at + byte; i < count * size; i += size, o += step) target[o] = pixels[i];
  }
}

/**
 * Returns a function that copies the column slots in `across` from one row slot. It skips rows outside `down`, which
 * only fill out a batch, have no weight, and may not be available.
 */
export function rowReader(rows: Rows, columns: Slots, across: Range, lines: Slots, down: Range): RowReader {
  const { width, height } = rows;
  const pixelBytes = pixelBytesOf(rows);
  const runs = runsOf(columns, across, width);
  const forwards = new Uint8Array(runs.some(({ step }) => step < 0) ? width * pixelBytes : 0);

  function copy(x: number, y: number, count: number, target: Uint8Array, at: number): void {
    const beforeSeam = Math.min(count, width - x);
    rows.copy(x, y, beforeSeam, target, at);
    if (beforeSeam < count) rows.copy(0, y, count - beforeSeam, target, at + beforeSeam * pixelBytes);
  }

  return (rowSlot, target, start) => {
    if (rowSlot < down[0] || rowSlot >= down[1]) return;
    const line = lines.placeOf(rowSlot);
    for (const { index, turn, count, slot, step } of runs) {
      const x = (index + line.turn) % width;
      const y = (line.index + turn) % height;
      const at = start + slot * pixelBytes;
      if (step > 0) {
        copy(x, y, count, target, at);
        continue;
      }
      copy(x, y, count, forwards, 0);
      spread(forwards, count, pixelBytes, target, at, step * pixelBytes);
    }
  };
}
