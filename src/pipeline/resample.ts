import { isOpaque } from '../base/opacity.ts';
import { hasAlpha, type Raster, type SampleType } from '../base/raster.ts';
import { rowsInFile, rowsOf } from '../base/rows.ts';
import type { Subsampling } from '../codecs/codec.ts';
import { turn } from '../operations/turn.ts';
import { KERNELS } from '../resample/kernels.ts';
import type { PlanarImage } from '../resample/planes/image.ts';
import { resamplePlanes } from '../resample/planes/resample.ts';
import { resampleStream } from '../resample/row-loop.ts';
import { chooseStrategy } from '../resample/strategy.ts';
import type { Frame } from './decode.ts';
import { type Axes, redecodedAxis, storedAxes } from './plan/axes.ts';
import type { Job } from './stage.ts';

/** Allows for a frame that the decoder shrank, or drew at another size than the header's. */
function axesFor(frame: Frame, displayed: Axes, { geometry, decoding }: Job['plan']): Axes {
  const { x, y } = storedAxes(displayed, geometry.orientation);
  if (frame.width === x.length && frame.height === y.length) return { x, y };
  return {
    x: redecodedAxis(x, frame.width, decoding.shrink),
    y: redecodedAxis(y, frame.height, decoding.shrink),
  };
}

/** Takes coefficients through `axes` to Y, Cb and Cr planes, and gives those the right way up. */
export function uprightPlanes(
  { plan }: Job,
  frame: PlanarImage,
  axes: Axes,
  subsampling: Subsampling,
): Raster[] {
  const { x, y } = axesFor(frame, axes, plan);
  return resamplePlanes(frame, x, y, subsampling === '4:2:0').map((plane) =>
    turn(plane, plan.geometry.orientation),
  );
}

async function resampleStored(
  { options, host }: Job,
  frame: Exclude<Frame, PlanarImage>,
  axes: Axes,
  type: SampleType,
): Promise<Raster> {
  const inMemory = 'data' in frame;
  const resampling = {
    ...axes,
    kernel: KERNELS[options.kernel],
    linear: options.linear,
    weighted: inMemory ? !isOpaque(frame) : hasAlpha(frame.channels),
    type,
  };
  if ('openRows' in frame) return resampleStream(frame, resampling);
  const rows = inMemory ? rowsOf(frame) : rowsInFile(frame);
  const strategy = chooseStrategy(rows, resampling);
  const untouched = inMemory && strategy.copies && type === rows.type;
  return untouched ? frame : host.resample(rows, strategy, options.kernel);
}

/** Takes a frame through `axes`, and gives it the right way up. */
export async function resampleFrame(job: Job, frame: Frame, axes: Axes, type: SampleType): Promise<Raster> {
  if ('openBands' in frame) return frame.toRaster(uprightPlanes(job, frame, axes, '4:4:4'));
  const stored = await resampleStored(job, frame, axesFor(frame, axes, job.plan), type);
  return turn(stored, job.plan.geometry.orientation);
}
