import type { Raster } from '../../base/raster.ts';
import type { Axis } from '../axis.ts';
import { allocate, type Engine } from '../engine.ts';
import { simdEngine } from '../simd/engine.ts';
import type { CoefficientImage } from './image.ts';
import { PlaneFilter } from './plane-filter.ts';
import { tablesFor } from './tables.ts';

/**
 * Resamples each plane with Lanczos 3, straight from its coefficients. `x` may wrap and `y` may be pinched, but not
 * the other way round. Decoding stops after the last band that is needed.
 */
export function resampleCoefficients(
  image: CoefficientImage,
  x: Axis,
  y: Axis,
  halvesChroma: boolean,
  engine: Engine = simdEngine,
): Raster[] {
  const tables = tablesFor(image, x, y, halvesChroma);
  const filters = tables.map(
    (plane, i) => new PlaneFilter(plane, image.bandHeight / image.planes[i].y.step / 2),
  );
  const workspace = allocate(engine, ...filters.map(({ at }) => at));
  for (const filter of filters) filter.bind(workspace);
  const nextBand = image.openBands(tables);
  while (!filters.every(({ isDone }) => isDone)) {
    for (const [plane, lines] of nextBand().entries()) filters[plane].push(lines);
  }
  return filters.map(({ result }) => result);
}
