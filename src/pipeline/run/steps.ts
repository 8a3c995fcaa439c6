import type { Raster } from '../../base/raster.ts';
import { createRaster, sampleTypeOf } from '../../base/raster.ts';
import type { Step, StepContext } from '../../operations/operation.ts';

/** Large enough that a step's setup counts for little, and small enough to stay in the processor's cache. */
const BAND_BYTES = 2 * 2 ** 20;

async function inTurn(steps: readonly Step[], raster: Raster, context: StepContext): Promise<Raster> {
  let result = raster;
  for (const step of steps) result = await step.run(result, context);
  return result;
}

/** Takes a frame through steps that each read one row, a band at a time, so that no frame is made between them. */
async function inBands(steps: readonly Step[], frame: Raster, context: StepContext): Promise<Raster> {
  const { data, height } = frame;
  const bandRows = Math.ceil(BAND_BYTES / (data.byteLength / height));
  if (steps.length < 2 || bandRows >= height) return inTurn(steps, frame, context);
  const rowLength = data.length / height;
  let result: Raster | undefined;
  for (let top = 0; top < height; top += bandRows) {
    const rows = Math.min(bandRows, height - top);
    const band = { ...frame, height: rows, data: data.subarray(top * rowLength, (top + rows) * rowLength) };
    const made = await inTurn(steps, band, context);
    result ??= createRaster(frame, made.channels, sampleTypeOf(made.data));
    result.data.set(made.data, top * frame.width * made.channels);
  }
  return result as Raster;
}

/** Runs the steps on one frame. A step that reads more than its own row is a barrier, and gets the whole frame. */
export async function runSteps(steps: readonly Step[], frame: Raster, context: StepContext): Promise<Raster> {
  let result = frame;
  const rowSteps: Step[] = [];
  for (const step of steps) {
    if (step.access === 'row') rowSteps.push(step);
    else {
      result = await inBands(rowSteps.splice(0), result, context);
      result = await step.run(result, context);
    }
  }
  return inBands(rowSteps, result, context);
}
