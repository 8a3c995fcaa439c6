import { bytesPerSample, createRaster, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { withSampleType } from './convert.ts';
import { type Dither, type Screen, screenFor } from './dither.ts';
import { ErrorRows, serpentine } from './error-diffusion.ts';

export interface DepthSettings {
  readonly type: 'uint8' | 'uint16';
  /** The number of significant bits, either for all channels or for each. It is capped at what `type` holds. */
  readonly bits: number | readonly number[];
  readonly dither: Dither;
}

/** One channel of a reduction. */
interface Plane {
  readonly source: Raster;
  readonly target: Raster;
  readonly channel: number;
  /** The values that a sample may take, from 0 to white. */
  readonly levels: Uint16Array;
}

/** A sample within this fraction of a step counts as being on the level, since float sources miss it by rounding alone. */
const ON_LEVEL = 1e-4;

/** Keeps `bits` significant bits of each sample, with the levels spread from black to white. */
export function reduceDepth(source: Raster, { type, bits, dither }: DepthSettings): Raster {
  const fullDepth = 8 * bytesPerSample(type);
  const depths = Array.from({ length: source.channels }, (_, channel) =>
    Math.min(fullDepth, typeof bits === 'number' ? bits : bits[channel]),
  );
  const narrows = bytesPerSample(sampleTypeOf(source.data)) > bytesPerSample(type);
  if (depths.every((depth) => depth === fullDepth) && (dither === 'none' || !narrows)) {
    return withSampleType(source, type);
  }
  const target = createRaster(source, source.channels, type);
  const white = maxSample(target.data);
  for (const [channel, depth] of depths.entries()) {
    const steps = 2 ** depth - 1;
    const levels = new Uint16Array(steps + 1).map((_, level) => Math.round((level * white) / steps));
    const plane = { source, target, channel, levels };
    if (dither === 'none') round(plane);
    else if (dither === 'fs') diffuse(plane);
    else screen(plane, screenFor(dither));
  }
  return target;
}

/** Also turns NaN into 0. */
const clip = (value: number, max: number): number => (value > 0 ? Math.min(value, max) : 0);

/**
 * The level at or below `value`, or for white the level before the last. Levels are rounded, so the first guess may be
 * one off.
 */
function levelBelow(value: number, levels: Uint16Array): number {
  const steps = levels.length - 1;
  const guess = Math.min(steps - 1, ((value * steps) / levels[steps]) | 0);
  if (value < levels[guess]) return guess - 1;
  return value > levels[guess + 1] ? guess + 1 : guess;
}

function round({ source, target, channel, levels }: Plane): void {
  const { data: from, channels } = source;
  const to = target.data;
  const steps = levels.length - 1;
  const gain = steps / maxSample(from);
  for (let i = channel; i < from.length; i += channels)
    to[i] = levels[(clip(from[i] * gain, steps) + 0.5) | 0];
}

function screen({ source, target, channel, levels }: Plane, { side, thresholds }: Screen): void {
  const { data: from, width, height, channels } = source;
  const to = target.data;
  const white = maxSample(to);
  const gain = white / maxSample(from);
  for (let y = 0, i = channel; y < height; y++) {
    const row = (y % side) * side;
    for (let x = 0; x < width; x++, i += channels) {
      const value = clip(from[i] * gain, white);
      const level = levelBelow(value, levels);
      const low = levels[level];
      const high = levels[level + 1];
      to[i] = value - low > (high - low) * thresholds[row + (x % side)] ? high : low;
    }
  }
}

/**
 * With the usual threshold of one half, a flat tone builds up a standing error: the top rows lack dots, and the last
 * row gets too many. This threshold is fitted to the error measured for each tone, and brings it near zero. A jitter
 * keeps sparse dots from lining up. It is the same for all of a pixel's channels, so that grey stays grey.
 */
function thresholdFor(fraction: number, pixel: number): number {
  const dark = Math.sqrt(fraction);
  const light = Math.sqrt(1 - fraction);
  const mixed = Math.imul(pixel, 0x9e3779b1);
  const jitter = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) / 2 ** 31;
  return (dark + jitter * dark * light * Math.abs(dark - light)) / (dark + light);
}

/** A sample only ever moves to one of the two levels around it: white paper and opaque alpha stay clean. */
function diffuse({ source, target, channel, levels }: Plane): void {
  const { data: from, width, height, channels } = source;
  const to = target.data;
  const white = maxSample(to);
  const gain = white / maxSample(from);
  const errors = new ErrorRows(source);
  for (let y = 0; y < height; y++) {
    errors.nextRow();
    for (let step = 0; step < width; step++) {
      const x = serpentine(step, y, width);
      const pixel = y * width + x;
      const i = pixel * channels + channel;
      const value = clip(from[i] * gain, white);
      const level = levelBelow(value, levels);
      const low = levels[level];
      const gap = levels[level + 1] - low;
      const fraction = (value - low) / gap;
      const wanted = value + errors.owedAt(x);
      const rises =
        fraction > 1 - ON_LEVEL ||
        (fraction > ON_LEVEL && wanted - low > gap * thresholdFor(fraction, pixel));
      const chosen = rises ? low + gap : low;
      to[i] = chosen;
      errors.spread(x, wanted - chosen);
    }
  }
}
