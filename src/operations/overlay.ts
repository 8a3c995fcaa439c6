import { channelsFor, hasAlpha, isGrey, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { withChannels } from './convert.ts';

export interface Placement {
  /** Of the top left corner, in whole pixels. What falls outside the picture is cut off. */
  readonly x: number;
  readonly y: number;
  /** From 0 to 1; multiplies the overlay's own alpha. */
  readonly opacity: number;
}

/** Lays `top` over `base` (Porter and Duff's "over"). A colour overlay turns a grey picture into RGB. */
export function overlay(base: Raster, top: Raster, { x, y, opacity }: Placement): Raster {
  const grey = isGrey(base.channels) && isGrey(top.channels);
  const channels = channelsFor(grey, hasAlpha(base.channels));
  const result =
    channels === base.channels ? { ...base, data: base.data.slice() } : withChannels(base, channels);
  const layer = withChannels(top, channelsFor(grey, true));
  const left = Math.max(0, x);
  const count = Math.min(base.width, x + top.width) - left;
  for (let row = Math.max(0, y); row < Math.min(base.height, y + top.height); row++) {
    blendRun(result, row * base.width + left, layer, (row - y) * top.width + left - x, count, opacity);
  }
  return result;
}

function blendRun(
  base: Raster,
  start: number,
  layer: Raster,
  layerStart: number,
  count: number,
  opacity: number,
): void {
  const [to, from] = [base.data, layer.data];
  const [white, layerWhite] = [maxSample(to), maxSample(from)];
  const colours = layer.channels - 1;
  const seeThrough = hasAlpha(base.channels);
  const half = sampleTypeOf(to) === 'float32' ? 0 : 0.5;
  const gain = white / layerWhite;
  for (let k = 0; k < count; k++) {
    const o = (start + k) * base.channels;
    const i = (layerStart + k) * layer.channels;
    const over = (opacity * from[i + colours]) / layerWhite;
    if (over === 0) continue;
    const under = (1 - over) * (seeThrough ? to[o + colours] / white : 1);
    for (let c = 0; c < colours; c++) {
      to[o + c] = (from[i + c] * gain * over + to[o + c] * under) / (over + under) + half;
    }
    if (seeThrough) to[o + colours] = (over + under) * white + half;
  }
}
