import { isGrey, maxSample, type Raster } from '../base/raster.ts';
import { LUMA_WEIGHTS, luma } from './convert.ts';
import { hasEightBits, mixChannels } from './eight-bits/loops.ts';
import type { Operation } from './operation.ts';

/** Scales each colour's distance from its own grey. The distance becomes zero at -100, and doubles at 100. */
export function saturate(raster: Raster, percent: number): Raster {
  const { data: from, channels } = raster;
  if (isGrey(channels)) return raster;
  const gain = 1 + percent / 100;
  if (hasEightBits(from)) {
    const colours = [0, 1, 2].map((made) =>
      LUMA_WEIGHTS.map((weight, c) => weight * (1 - gain) + (c === made ? gain : 0)),
    );
    return mixChannels(raster, [...colours, [0, 0, 0, 1]].slice(0, channels));
  }
  const to = from.slice();
  const [most, half] = from instanceof Float32Array ? [Infinity, 0] : [maxSample(from), 0.5];
  for (let i = 0; i < from.length; i += channels) {
    const grey = luma(from[i], from[i + 1], from[i + 2]);
    for (let c = i; c < i + 3; c++)
      to[c] = Math.min(most, Math.max(0, grey + (from[c] - grey) * gain + half));
  }
  return { ...raster, data: to };
}

export const saturating: Operation<{ saturation?: number }> = (_, { saturation }) =>
  saturation ? { access: 'row', run: (frame) => saturate(frame, saturation) } : undefined;
