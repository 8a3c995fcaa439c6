import { clamp } from '../../base/clamp.ts';
import { pixelBytesOf, type Rows } from '../../base/rows.ts';
import { modulo } from '../edges.ts';
import type { Placement } from './camera.ts';

/**
 * Copies `count` pixels of a row that has no end. It goes on round the sphere or over a pole, or else repeats the
 * picture's last pixel.
 */
export function copyEndlessRow(
  rows: Rows,
  placement: Placement,
  from: number,
  row: number,
  count: number,
  target: Uint8Array,
  at: number,
): void {
  const { width, height } = rows;
  const isPolar = row < 0 ? placement.top : row >= height && placement.bottom;
  const y = clamp(isPolar ? (row < 0 ? -1 - row : 2 * height - 1 - row) : row, 0, height - 1);
  const first = from + (isPolar ? width >> 1 : 0);
  const pixelBytes = pixelBytesOf(rows);
  for (let done = 0; done < count; ) {
    const x = placement.wrap ? modulo(first + done, width) : first + done;
    const run = x < 0 || x >= width ? 1 : Math.min(count - done, width - x);
    rows.copy(clamp(x, 0, width - 1), y, run, target, at + done * pixelBytes);
    done += run;
  }
}
