import type { Raster } from '../../base/raster.ts';
import type { Rgba } from './frames.ts';

const SIDE = 4;

/**
 * In levels, the root mean square of how far each square that has become one colour is from its true mean. That is large
 * where a gradient turns into steps or a thin line is lost, and ignores edges that have only become harder.
 */
export function banding({ data, width, height }: Rgba, { data: indices, palette = [] }: Raster): number {
  const offsets = Array.from({ length: SIDE ** 2 }, (_, i) => Math.floor(i / SIDE) * width + (i % SIDE));
  let [sum, squares] = [0, 0];
  for (let top = 0; top + SIDE <= height; top += SIDE) {
    for (let corner = top * width; corner + SIDE <= (top + 1) * width; corner += SIDE, squares++) {
      if (offsets.some((offset) => indices[corner + offset] !== indices[corner])) continue;
      for (const [channel, level] of palette[indices[corner]].entries()) {
        const total = offsets.reduce((total, offset) => total + data[4 * (corner + offset) + channel], 0);
        sum += (total / offsets.length - level) ** 2 / 3;
      }
    }
  }
  return Math.sqrt(sum / Math.max(1, squares));
}
