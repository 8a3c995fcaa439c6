import { isOpaque } from '../base/opacity.ts';
import { createRaster, hasAlpha, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { rowsOf } from '../base/rows.ts';
import type { Axis } from '../resample/axis.ts';
import { coreCost } from '../resample/cost.ts';
import { gaussian } from '../resample/kernels.ts';
import { resampleWhole } from '../resample/row-loop.ts';
import { chooseStrategy } from '../resample/strategy.ts';
import type { Operation } from './operation.ts';

/** The raster's own axes, unscaled, which carry its edge rules. */
export interface Surface {
  readonly x: Axis;
  readonly y: Axis;
  readonly linear: boolean;
}

export function blur(raster: Raster, sigma: number, surface: Surface): Raster {
  const rows = rowsOf(raster);
  const job = { ...surface, kernel: gaussian(sigma), weighted: !isOpaque(raster), type: rows.type };
  return resampleWhole(rows, chooseStrategy(rows, job));
}

/** An unsharp mask: adds once more what a blur would take away. Alpha stays as it is. */
export function sharpen(raster: Raster, sigma: number, surface: Surface): Raster {
  const { data: from, channels } = raster;
  const soft = blur(raster, sigma, surface).data;
  const result = createRaster(raster, channels, sampleTypeOf(from));
  const to = result.data;
  const white = from instanceof Float32Array ? Infinity : maxSample(from);
  for (let i = 0; i < to.length; i++) to[i] = Math.min(white, Math.max(0, 2 * from[i] - soft[i]));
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
    const { bytes, ...time } = coreCost(surface.x, surface.y, gaussian(sigma), input.channels);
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
