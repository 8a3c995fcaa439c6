import { isOpaque } from '../../base/opacity.ts';
import type { Raster } from '../../base/raster.ts';
import { errorsBetween } from './errors.ts';
import { WEIGHTS } from './weights.ts';

/** Against any one grey, a change of alpha in that grey would not show. */
const GROUNDS = [40, 215];

/**
 * How different two 8-bit sRGB pictures of one size look. It is fitted to the scale of butteraugli's 3-norm: 0 for
 * equal pictures, about 0.5 where a difference is hard to find, and about 1.2 for a photograph as JPEG at 75.
 */
export function perceptualDistance(original: Raster, other: Raster): number {
  const against = (ground: number) =>
    errorsBetween(original, other, ground).reduce((sum, error, i) => sum + error * (WEIGHTS[i] ?? 0), 0);
  return isOpaque(original) ? against(GROUNDS[0]) : Math.max(...GROUNDS.map(against));
}
