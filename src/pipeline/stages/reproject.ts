import type { Raster } from '../../base/raster.ts';
import { fillUncovered } from '../../operations/flatten.ts';
import { KERNELS } from '../../resample/kernels.ts';
import { isWhole } from '../../resample/sphere/camera.ts';
import { reproject } from '../../resample/sphere/reproject.ts';
import { Ripmap } from '../../resample/sphere/ripmap.ts';
import type { Projection } from '../plan/projection.ts';
import type { Stage } from '../stage.ts';

/** The faces of one cube share theirs. */
const ripmaps = new WeakMap<Raster, Ripmap>();

/** The background is in sRGB, so it is filled in only once the colours have been converted. */
const coverages = new WeakMap<Projection, Uint8Array | undefined>();

export const reprojectStage: Stage = ({ options: { kernel, linear }, plan: { projection } }) =>
  projection &&
  ((frame) => {
    const ripmap = ripmaps.get(frame) ?? new Ripmap(frame, projection.placement, linear);
    ripmaps.set(frame, ripmap);
    const { raster, coverage } = reproject(ripmap, projection.camera, KERNELS[kernel]);
    coverages.set(projection, coverage);
    return raster;
  });

export const uncoveredStage: Stage = ({ options, plan: { projection } }) =>
  projection && !isWhole(projection.placement)
    ? (frame) => fillUncovered(frame, coverages.get(projection) as Uint8Array, options.background)
    : undefined;
