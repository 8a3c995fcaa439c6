import type { Colour } from '../../base/raster.ts';
import { census } from './census.ts';
import { Matcher } from './matcher.ts';
import { neuquant } from './neuquant.ts';
import { coloursOf, pointsOf, squaredDistance, type WeightedPoints } from './points.ts';
import { wu } from './wu.ts';

const METHODS = { wu, neuquant };

export type Quantizer = keyof typeof METHODS;
export const QUANTIZERS = Object.keys(METHODS) as readonly Quantizer[];

function hasClearPixel(rgba: Uint8Array): boolean {
  for (let at = 3; at < rgba.length; at += 4) if (rgba[at] === 0) return true;
  return false;
}

/** How many of `count` entries go to partly transparent colours. The root favours the rarer kind. */
function translucentShare(opaque: WeightedPoints, translucent: WeightedPoints, count: number): number {
  const claim = ({ weights }: WeightedPoints) => Math.sqrt(weights.reduce((sum, weight) => sum + weight, 0));
  if (opaque.weights.length === 0) return count;
  const fair = Math.ceil((count * claim(translucent)) / (claim(translucent) + claim(opaque)));
  return Math.min(Math.max(fair, count - opaque.weights.length), translucent.weights.length, count - 1);
}

function squaredErrors(
  palette: readonly Colour[],
  { points, weights }: WeightedPoints,
): { total: number; worst: number } {
  const entries = pointsOf(palette);
  const matcher = new Matcher(entries);
  const errors = { total: 0, worst: 0 };
  for (let i = 0; i < weights.length; i++) {
    const error = squaredDistance(points, i, entries, matcher.match(points, i, points[4 * i + 3]));
    errors.total += error * weights[i];
    errors.worst = Math.max(errors.worst, error);
  }
  return errors;
}

/** Within about 1 dB over all, and with no colour, however rare, much worse off. */
function servesAsWell(old: readonly Colour[], fresh: readonly Colour[], colours: WeightedPoints): boolean {
  const [a, b] = [squaredErrors(old, colours), squaredErrors(fresh, colours)];
  return a.total <= 1.25 * b.total && a.worst <= 2 * b.worst;
}

/**
 * At most `count` colours for straight RGBA pixels. Clear, partly transparent and opaque pixels get entries
 * of their own, so that a solid area never turns see-through and a clear one never shows. The `previous`
 * frame's palette is kept while it serves, so that what stands still in an animation does not flicker.
 */
export function choosePalette(
  rgba: Uint8Array,
  count: number,
  quantizer: Quantizer,
  previous?: readonly Colour[],
): readonly Colour[] {
  const reduce = (colours: WeightedPoints, limit: number) =>
    limit === 0
      ? []
      : coloursOf(colours.weights.length <= limit ? colours.points : METHODS[quantizer](colours, limit));
  const clear: Colour[] = hasClearPixel(rgba) ? [[0, 0, 0, 0]] : [];
  const opaque = census(rgba, 'opaque');
  const translucent = census(rgba, 'translucent');
  const seeThrough = [
    ...clear,
    ...reduce(translucent, translucentShare(opaque, translucent, count - clear.length)),
  ];
  const fresh = [...seeThrough, ...reduce(opaque, count - seeThrough.length)];
  const reusable =
    previous &&
    previous.length <= count &&
    translucent.weights.length === 0 &&
    previous.some((colour) => colour[3] === 0) === clear.length > 0;
  return reusable && servesAsWell(previous, fresh, opaque) ? previous : fresh;
}
