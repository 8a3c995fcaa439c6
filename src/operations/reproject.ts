import type { Colour, Raster } from '../base/raster.ts';
import { areaOf, hasAlpha, sampleTypeOf } from '../base/raster.ts';
import { pixelBytesOf } from '../base/rows.ts';
import type { KernelName } from '../resample/kernels.ts';
import { KERNELS } from '../resample/kernels.ts';
import { isWhole } from '../resample/sphere/camera.ts';
import { reproject } from '../resample/sphere/reproject.ts';
import { RIPMAP_SHARE, Ripmap } from '../resample/sphere/ripmap.ts';
import { channelsWith, pixelOf, withChannels } from './convert.ts';
import type { Operation } from './operation.ts';
import { costPerPixel, filledWith } from './operation.ts';

/** Keeps as much of each pixel as `coverage` says, up to 255, and fills the rest of it with a colour. */
function fillUncovered(raster: Raster, coverage: Uint8Array, background: Colour): Raster {
  const channels = channelsWith(raster.channels, background);
  const wide = withChannels(raster, channels);
  const data = wide === raster ? raster.data.slice() : wide.data;
  const fill = pixelOf(background, channels, sampleTypeOf(data)).data;
  const colours = hasAlpha(channels) ? channels - 1 : channels;
  const half = data instanceof Float32Array ? 0 : 0.5;
  for (let pixel = 0, at = 0; pixel < coverage.length; pixel++, at += channels) {
    const share = coverage[pixel] / 255;
    if (share === 1) continue;
    const own = share * (colours < channels ? data[at + colours] : 1);
    const other = (1 - share) * (colours < channels ? fill[colours] : 1);
    const part = own > 0 ? own / (own + other) : 0;
    for (let c = 0; c < colours; c++) data[at + c] = fill[c] + (data[at + c] - fill[c]) * part + half;
    if (colours < channels) data[at + colours] = own + other + half;
  }
  return { ...wide, data };
}

const NANOSECONDS_PER_PIXEL = 10;

/** Draws a view of a sphere, or the whole sphere turned. */
export const reprojecting: Operation<{ kernel: KernelName; linear: boolean }> = (
  input,
  { kernel, linear },
  { projection },
) => {
  if (!projection) return undefined;
  const { camera, placement } = projection;
  return {
    access: 'frame',
    changes: { width: camera.width, height: camera.height },
    cost: costPerPixel('reprojecting to', camera, NANOSECONDS_PER_PIXEL),
    bytes: (1 + RIPMAP_SHARE) * areaOf(input) * pixelBytesOf(input),
    movesPixels: true,
    run(frame, context) {
      context.ripmap ??= new Ripmap(frame, placement, linear);
      const { raster, coverage } = reproject(context.ripmap, camera, KERNELS[kernel]);
      context.coverage = coverage;
      return raster;
    },
  };
};

/** Fills what a partial sphere does not cover. It is a step of its own because the colour must be converted first. */
export const fillingUncovered: Operation<{ background: Colour }> = (input, { background }, { projection }) =>
  projection && !isWhole(projection.placement)
    ? {
        access: 'frame',
        changes: filledWith(input, background),
        movesPixels: true,
        run: (frame, { coverage }) => (coverage ? fillUncovered(frame, coverage, background) : frame),
      }
    : undefined;
