import { createRaster, hasAlpha, type Raster, sampleTypeOf } from '../base/raster.ts';
import type { Operation } from './operation.ts';

/** Fills each square, counted from the top left, with its mean. A pixel's colour counts by its alpha. */
export function pixelate(raster: Raster, side: number): Raster {
  const { data: from, width, height, channels } = raster;
  const result = createRaster(raster, channels, sampleTypeOf(from));
  const [to, row] = [result.data, width * channels];
  const colours = hasAlpha(channels) ? channels - 1 : channels;
  const half = from instanceof Float32Array ? 0 : 0.5;
  const sums = new Float64Array(colours);
  for (let top = 0; top < height; top += side) {
    const bottom = Math.min(height, top + side);
    for (let left = 0; left < row; left += side * channels) {
      const right = Math.min(row, left + side * channels);
      let weights = 0;
      sums.fill(0);
      for (let y = top; y < bottom; y++) {
        for (let i = y * row + left; i < y * row + right; i += channels) {
          const weight = colours < channels ? from[i + colours] : 1;
          for (let c = 0; c < colours; c++) sums[c] += weight * from[i + c];
          weights += weight;
        }
      }
      const pixels = ((bottom - top) * (right - left)) / channels;
      for (let o = top * row + left; o < top * row + right && weights > 0; o += channels) {
        for (let c = 0; c < colours; c++) to[o + c] = sums[c] / weights + half;
        if (colours < channels) to[o + colours] = weights / pixels + half;
      }
    }
    for (let y = top + 1; y < bottom; y++) to.copyWithin(y * row, top * row, (top + 1) * row);
  }
  return result;
}

export const pixelating: Operation<{ pixelate?: number }> = (_, { pixelate: side = 0 }) =>
  side > 1 ? { access: 'window', movesPixels: true, run: (frame) => pixelate(frame, side) } : undefined;
