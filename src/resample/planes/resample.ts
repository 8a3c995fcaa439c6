import type { Raster } from '../../base/raster.ts';
import type { Axis } from '../axis.ts';
import { allocate, type Engine } from '../engine.ts';
import { simdEngine } from '../simd/engine.ts';
import type { PlanarImage, PlaneFormat } from './image.ts';
import { NARROW_LEVELS } from './image.ts';
import { areasFor, PlaneFilter } from './plane-filter.ts';
import { tablesFor } from './tables.ts';

const isDone = (filter: PlaneFilter): boolean => filter.isDone;

/**
 * Resamples each plane with Lanczos 3, straight from its coefficients. `x` may wrap and `y` may be pinched, but not
 * the other way round. Decoding stops after the last band that is needed.
 */
export const resamplePlanes = (
  image: PlanarImage,
  x: Axis,
  y: Axis,
  { subsampling, narrow = false }: PlaneFormat,
  engine?: Engine,
): Raster[] => resampleToLevels(image, x, y, subsampling, [narrow], engine)[0];

/** The same, with a result in full levels, in narrow ones or in both, from one pass of the filter. */
export function resampleToLevels(
  image: PlanarImage,
  x: Axis,
  y: Axis,
  subsampling: PlaneFormat['subsampling'],
  narrows: readonly [boolean] | readonly [false, true],
  engine: Engine = simdEngine,
): Raster[][] {
  const tables = tablesFor(image, x, y, { subsampling });
  const bandLines = image.planes.map((plane) => image.bandHeight / plane.y.step / 2);
  const areas = tables.map((plane, i) => areasFor(plane, bandLines[i]));
  const workspace = allocate(engine, ...areas);
  const levelsOf = (plane: number) =>
    narrows.map((narrow) => (narrow ? NARROW_LEVELS[plane === 0 ? 'luma' : 'chroma'] : undefined));
  const filters = tables.map(
    (plane, i) => new PlaneFilter(plane, bandLines[i], areas[i], workspace, levelsOf(i)),
  );
  const nextBand = image.openBands(tables);
  while (!filters.every(isDone)) {
    const lines = nextBand();
    for (let plane = 0; plane < filters.length; plane++) filters[plane].push(lines[plane]);
  }
  return narrows.map((_, i) => filters.map(({ results }) => results[i]));
}
