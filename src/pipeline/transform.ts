import type { Raster, Size } from '../base/raster.ts';
import { Stopwatch, type Timings } from '../base/stopwatch.ts';
import type { BlockName } from '../metadata/blocks.ts';
import type { Options } from '../options/options.ts';
import { attended } from './attention.ts';
import { encode } from './encode.ts';
import type { Host } from './host.ts';
import type { Limits } from './limits.ts';
import { type Input, withSource } from './open.ts';
import { memoryFor } from './plan/memory.ts';
import { makePlan } from './plan/plan.ts';
import type { Job, Step } from './stage.ts';
import { STAGES } from './stages/index.ts';

/** The second images that a request can bring. */
export const EXTRA_INPUTS = ['overlay', 'red', 'green', 'blue', 'alpha'] as const;

export type Extras = Partial<Record<(typeof EXTRA_INPUTS)[number], Input>>;

export interface TransformRequest {
  readonly image: Input;
  readonly extras?: Extras;
  readonly options: Options;
  readonly limits: Limits;
}

export interface Picture extends Size {
  readonly bytes: Uint8Array;
  /** The codec's name. */
  readonly format: string;
  readonly mediaType: string;
  /** Metadata that was asked for and could not be carried. */
  readonly dropped: readonly BlockName[];
  readonly timings: Timings;
}

async function runStages(job: Job, frames: Raster[]): Promise<void> {
  const steps: Step[] = [];
  for (const stage of STAGES) {
    const step = await stage(job);
    if (step) steps.push(step);
  }
  // In place, so that each raster can be freed as soon as the next one is made.
  for (let i = 0; i < frames.length; i++) for (const step of steps) frames[i] = await step(frames[i]);
}

export function transformImage(
  { image: input, options, limits }: TransformRequest,
  host: Host,
): Promise<Picture> {
  const watch = new Stopwatch();
  const opened = performance.now();
  return withSource(input, options.page ?? 1, async ({ codec, image }) => {
    const source = { codec, header: image.header, blocks: image.metadata() };
    const plan = makePlan(options, source, limits);
    watch.timings.decode = performance.now() - opened;
    await host.reserve(memoryFor(source.header, plan));

    const frames = await watch.time('decode', () => image.decode(plan.decoding));
    const job = await watch.time('resample', () =>
      attended({ options, source, plan, host }, frames[0], limits),
    );
    await watch.time('resample', () => runStages(job, frames));
    const { bytes, dropped } = await watch.time('encode', () => encode(job, frames));
    const { name: format, mediaType } = plan.format;
    return { ...plan.geometry.output, bytes, format, mediaType, dropped, timings: watch.timings };
  });
}
