import { createRaster, hasAlpha, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { blur, blurCost, type Surface } from '../resample/gaussian.ts';
import { hasEightBits, unsharpBytes } from './eight-bits/loops.ts';
import type { Operation } from './operation.ts';

/** An unsharp mask: adds once more what a blur would take away. Alpha stays as it is. */
export function sharpen(raster: Raster, sigma: number, surface: Surface): Raster {
  const { data: from, channels } = raster;
  const soft = blur(raster, sigma, surface).data;
  const result = createRaster(raster, channels, sampleTypeOf(from));
  const to = result.data;
  const white = from instanceof Float32Array ? Infinity : maxSample(from);
  if (hasEightBits(from)) unsharpBytes(from, soft, to);
  else for (let i = 0; i < to.length; i++) to[i] = Math.min(white, Math.max(0, 2 * from[i] - soft[i]));
  if (hasAlpha(channels)) {
    for (let i = channels - 1; i < to.length; i += channels) {
      to[i] = from[i];
      // Where the blurred alpha is zero, the blur has no colour to compare with.
      if (soft[i] === 0) for (let c = 1; c < channels; c++) to[i - c] = from[i - c];
    }
  }
  return result;
}

const gaussianOperation =
  (
    name: 'blur' | 'sharpen',
    filter: typeof blur,
  ): Operation<{ blur?: number; sharpen?: number; linear: boolean }> =>
  (input, { [name]: sigma, linear }, { surface }) => {
    if (!sigma) return undefined;
    const { bytes, ...time } = blurCost(sigma, surface, input);
    return {
      access: 'window',
      cost: { cause: `${name}=${sigma} for`, size: input, ...time },
      bytes,
      // A blur spreads highlights, and their gain must spread with them. Sharpening leaves them where they are.
      movesPixels: name === 'blur',
      run: (frame) => filter(frame, sigma, { ...surface, linear }),
    };
  };

export const blurring = gaussianOperation('blur', blur);
export const sharpening = gaussianOperation('sharpen', sharpen);
