import type { Raster } from '../base/raster.ts';
import { coloursIn } from '../operations/palette/frames.ts';
import { MOST_COLOURS } from '../options/colour.ts';
import type { Frame } from './decode.ts';
import { resampleFrame, uprightPlanes } from './resample.ts';
import type { Job, Stage, Step } from './stage.ts';
import { COLOUR_KEEPING_STAGES, STAGES } from './stages/index.ts';

/** Notes the colours before resampling frees the frames. Those of a source that is kept in a file are not counted. */
function withSourceColours(job: Job, frames: readonly Frame[], stages: readonly Stage[]): Job {
  const areKept = job.plan.keepsPalette && stages.every((stage) => COLOUR_KEEPING_STAGES.includes(stage));
  return areKept && frames.every((frame) => 'data' in frame)
    ? { ...job, sourceColours: coloursIn(frames, MOST_COLOURS) }
    : job;
}

/**
 * Empties `frames` as it goes, so that each raster can be freed as soon as the next one is made. Where no stage has
 * work to do, planes go from the core to a writer that takes them, and never become RGB.
 */
export async function runStages(planned: Job, frames: Frame[]): Promise<{ job: Job; finished: Raster[] }> {
  const { options, plan } = planned;
  const steps = new Map<Stage, Step>();
  for (const stage of STAGES) {
    const step = await stage(planned, steps.size === 0);
    if (step) steps.set(stage, step);
  }
  const job = withSourceColours(planned, frames, [...steps.keys()]);
  // An automatic quality is judged in RGB.
  const subsampling =
    steps.size === 0 && typeof options.quality !== 'string' && plan.format.writer.planesFor?.(options);
  if (subsampling && 'openBands' in frames[0])
    return { job, finished: uprightPlanes(job, frames[0], plan.axes, subsampling) };
  const finished: Raster[] = [];
  for (let frame = frames.shift(); frame; frame = frames.shift()) {
    frame = await resampleFrame(job, frame, plan.axes, plan.workingType);
    for (const step of steps.values()) frame = await step(frame);
    finished.push(frame);
  }
  return { job, finished };
}

/** For a raster that has been through the core already. */
export async function applyStages(job: Job, stages: readonly Stage[], raster: Raster): Promise<Raster> {
  let result = raster;
  for (const stage of stages) result = (await (await stage(job, false))?.(result)) ?? result;
  return result;
}
