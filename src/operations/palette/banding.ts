import type { Raster } from '../../base/raster.ts';
import type { Rgba } from './frames.ts';

const SIDE = 4;

/** High, so that one lost line is not diluted by the empty ground around it. */
const POWER = 4;

/**
 * Measures, in levels, how far squares that have become one colour are from their true means. The result is large where
 * a gradient turns into steps or a thin line is lost, and ignores edges that have only become harder.
 */
export function banding({ data, width, height }: Rgba, { data: indices, palette = [] }: Raster): number {
  const offsets = Array.from({ length: SIDE ** 2 }, (_, i) => Math.floor(i / SIDE) * width + (i % SIDE));
  let [sum, squares] = [0, 0];
  for (let top = 0; top + SIDE <= height; top += SIDE) {
    for (let corner = top * width; corner + SIDE <= (top + 1) * width; corner += SIDE, squares++) {
      if (offsets.some((offset) => indices[corner + offset] !== indices[corner])) continue;
      const errors = palette[indices[corner]].map((level, channel) => {
        const total = offsets.reduce((total, offset) => total + data[4 * (corner + offset) + channel], 0);
        return Math.abs(total / offsets.length - level);
      });
      sum += Math.max(...errors) ** POWER;
    }
  }
  return (sum / Math.max(1, squares)) ** (1 / POWER);
}
