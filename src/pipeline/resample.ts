import { isOpaque } from '../base/opacity.ts';
import { hasAlpha, type Raster, type SampleType } from '../base/raster.ts';
import { rowsInFile, rowsOf } from '../base/rows.ts';
import { turn } from '../operations/turn.ts';
import { KERNELS } from '../resample/kernels.ts';
import { chooseStrategy } from '../resample/strategy.ts';
import type { Frame } from './decode.ts';
import { type Axes, redecodedAxis, storedAxes } from './plan/axes.ts';
import type { Job } from './stage.ts';

/** Allows for a frame that the decoder shrank, or drew at another size than the header's. */
function axesFor(frame: Frame, displayed: Axes, { geometry, decoding }: Job['plan']): Axes {
  const { x, y } = storedAxes(displayed, geometry.orientation);
  if (frame.width === x.length && frame.height === y.length) return { x, y };
  return {
    x: redecodedAxis(x, frame.width, decoding.shrink ?? x.length / frame.width),
    y: redecodedAxis(y, frame.height, decoding.shrink ?? y.length / frame.height),
  };
}

/** Takes a decoded frame through `axes`, and gives it the right way up. */
export async function resampleFrame(job: Job, frame: Frame, axes: Axes, type: SampleType): Promise<Raster> {
  const { options, plan, host } = job;
  const inMemory = 'data' in frame;
  const rows = inMemory ? rowsOf(frame) : rowsInFile(frame);
  const strategy = chooseStrategy(rows, {
    ...axesFor(frame, axes, plan),
    kernel: KERNELS[options.kernel],
    linear: options.linear,
    weighted: inMemory ? !isOpaque(frame) : hasAlpha(frame.channels),
    type,
  });
  const untouched = inMemory && strategy.copies && type === rows.type;
  return turn(
    untouched ? frame : await host.resample(rows, strategy, options.kernel),
    plan.geometry.orientation,
  );
}
