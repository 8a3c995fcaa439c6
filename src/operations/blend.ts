import type { Raster, Samples } from '../base/raster.ts';
import { hasAlpha, maxSample } from '../base/raster.ts';
import { blendBytes, hasEightBits } from './eight-bits/loops.ts';

/**
 * Lays a run of pixels over another, in place, by Porter and Duff's "over". `layer` has the base's colour channels and
 * an alpha, at any depth. `opacity` multiplies that alpha.
 */
export function blendOver(
  { data: to, channels }: Pick<Raster, 'data' | 'channels'>,
  layer: Samples,
  opacity = 1,
): void {
  const white = maxSample(to);
  const layerWhite = maxSample(layer);
  const seeThrough = hasAlpha(channels);
  const colours = seeThrough ? channels - 1 : channels;
  if (hasEightBits(to) && hasEightBits(layer)) {
    blendBytes(to, channels, layer.subarray(0, (to.length / channels) * (colours + 1)), opacity);
    return;
  }
  const half = to instanceof Float32Array ? 0 : 0.5;
  const gain = white / layerWhite;
  for (let i = 0, o = 0; o < to.length; i += colours + 1, o += channels) {
    const over = (opacity * layer[i + colours]) / layerWhite;
    if (over === 0) continue;
    const under = (1 - over) * (seeThrough ? to[o + colours] / white : 1);
    for (let c = 0; c < colours; c++) {
      to[o + c] = (layer[i + c] * gain * over + to[o + c] * under) / (over + under) + half;
    }
    if (seeThrough) to[o + colours] = (over + under) * white + half;
  }
}
