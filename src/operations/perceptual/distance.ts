import type { Raster } from '../../base/raster.ts';
import { errorsBetween } from './errors.ts';
import { WEIGHTS } from './weights.ts';

/**
 * How different two 8-bit sRGB pictures of one size look. It is fitted to the scale of butteraugli's 3-norm: 0 for
 * equal pictures, about 0.5 where a difference is hard to find, and about 1.2 for a photograph as JPEG at 75.
 */
export const perceptualDistance = (original: Raster, other: Raster): number =>
  errorsBetween(original, other).reduce((sum, error, i) => sum + error * (WEIGHTS[i] ?? 0), 0);
