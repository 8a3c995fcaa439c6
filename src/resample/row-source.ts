import { pixelBytesOf, type Rows } from '../base/rows.ts';
import type { Slots } from './edges.ts';

export type RowReader = (slot: number, target: Uint8Array, at: number) => void;

/** Gives the function that copies the column slots from `from` up to `to` of any row slot. */
export function rowReader(rows: Rows, columns: Slots, lines: Slots, from: number, to: number): RowReader {
  const { width, height } = rows;
  const pixelBytes = pixelBytesOf(rows);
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
