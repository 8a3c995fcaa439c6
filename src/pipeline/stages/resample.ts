import { isOpaque } from '../../base/opacity.ts';
import type { Raster, SampleType } from '../../base/raster.ts';
import { rowsOf } from '../../base/rows.ts';
import { turn } from '../../operations/turn.ts';
import { KERNELS } from '../../resample/kernels.ts';
import { chooseStrategy } from '../../resample/strategy.ts';
import { type Axes, redecodedAxis, storedAxes } from '../plan/axes.ts';
import type { Job, Stage } from '../stage.ts';

/** Allows for a frame that the decoder shrank, or drew at another size than the header's. */
function axesFor(frame: Raster, displayed: Axes, { geometry, decoding }: Job['plan']): Axes {
  const { x, y } = storedAxes(displayed, geometry.orientation);
  if (frame.width === x.length && frame.height === y.length) return { x, y };
  return {
    x: redecodedAxis(x, frame.width, decoding.shrink ?? x.length / frame.width),
    y: redecodedAxis(y, frame.height, decoding.shrink ?? y.length / frame.height),
  };
}

/** Takes a decoded frame through `axes`, and gives it the right way up. */
export async function resampleFrame(job: Job, frame: Raster, axes: Axes, type: SampleType): Promise<Raster> {
  const { options, plan, host } = job;
  const rows = rowsOf(frame);
  const strategy = chooseStrategy(rows, {
    ...axesFor(frame, axes, plan),
    kernel: KERNELS[options.kernel],
    linear: options.linear,
    weighted: !isOpaque(frame),
    type,
  });
  const untouched = strategy.copies && type === rows.type;
  return turn(
    untouched ? frame : await host.resample(rows, strategy, options.kernel),
    plan.geometry.orientation,
  );
}

export const resampleStage: Stage = (job) => (frame) =>
  resampleFrame(job, frame, job.plan.axes, job.plan.workingType);
