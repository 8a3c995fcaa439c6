import type { Colour, Size } from '../../base/raster.ts';
import { type Dither, type Screen, screenFor } from '../dither.ts';
import { ErrorRows, serpentine } from '../error-diffusion.ts';
import { Matcher } from './matcher.ts';
import { Mixer } from './mixer.ts';
import { OPAQUE, pointsOf, readPoint } from './points.ts';

/** The palette index for each of the straight RGBA pixels. Clear pixels are never dithered. */
export function remap(rgba: Uint8Array, size: Size, palette: readonly Colour[], dither: Dither): Uint8Array {
  const matcher = new Matcher(pointsOf(palette));
  if (dither === 'none') return nearest(rgba, matcher);
  return dither === 'fs' ? diffused(rgba, size, matcher) : screened(rgba, size, matcher, screenFor(dither));
}

function nearest(rgba: Uint8Array, matcher: Matcher): Uint8Array {
  const indices = new Uint8Array(rgba.length / 4);
  const point = new Float64Array(4);
  for (let i = 0; i < indices.length; i++) {
    readPoint(rgba, i * 4, point);
    indices[i] = matcher.match(point, 0, point[3]);
  }
  return indices;
}

function diffused(rgba: Uint8Array, size: Size, matcher: Matcher): Uint8Array {
  const { width, height } = size;
  const { entries } = matcher;
  const indices = new Uint8Array(width * height);
  const errors = Array.from({ length: 4 }, () => new ErrorRows(size));
  const point = new Float64Array(4);
  // This margin covers the errors of an evenly spread palette of this size. A colour further out cannot be mixed from the
  // palette, and its error would only smear over its neighbours.
  const margin = 256 / Math.cbrt(entries.length / 4);
  for (let y = 0; y < height; y++) {
    for (const rows of errors) rows.nextRow();
    for (let step = 0; step < width; step++) {
      const x = serpentine(step, y, width);
      const i = y * width + x;
      readPoint(rgba, i * 4, point);
      const alpha = point[3];
      const axes = alpha === OPAQUE ? 3 : alpha === 0 ? 0 : 4;
      for (let axis = 0; axis < axes; axis++) {
        point[axis] += Math.max(-margin, Math.min(margin, errors[axis].owedAt(x)));
      }
      const index = matcher.match(point, 0, alpha);
      for (let axis = 0; axis < axes; axis++) errors[axis].spread(x, point[axis] - entries[index * 4 + axis]);
      indices[i] = index;
    }
  }
  return indices;
}

function screened(rgba: Uint8Array, { width, height }: Size, matcher: Matcher, screen: Screen): Uint8Array {
  const { side, thresholds } = screen;
  const indices = new Uint8Array(width * height);
  const mixer = new Mixer(matcher, thresholds.length);
  for (let y = 0, i = 0; y < height; y++) {
    const row = (y % side) * side;
    for (let x = 0; x < width; x++, i++) indices[i] = mixer.pick(rgba, i * 4, thresholds[row + (x % side)]);
  }
  return indices;
}
