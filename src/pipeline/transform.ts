import { invalidParameter } from '../base/errors.ts';
import type { Layout } from '../base/layout.ts';
import type { Raster, Size } from '../base/raster.ts';
import { Stopwatch, type Timings } from '../base/stopwatch.ts';
import type { Codec } from '../codecs/codec.ts';
import { describeRaw, raw } from '../codecs/raw.ts';
import type { BlockName } from '../metadata/blocks.ts';
import type { Options } from '../options/options.ts';
import { attended } from './attention.ts';
import { forDisplay, toneMapped } from './display.ts';
import { encode } from './encode.ts';
import type { Host } from './host.ts';
import { type Inputs, withInputs } from './inputs.ts';
import type { Limits } from './limits.ts';
import { decodePage } from './open.ts';
import { memoryFor } from './plan/memory.ts';
import { makePlan } from './plan/plan.ts';
import type { Job, Step } from './stage.ts';
import { STAGES } from './stages/index.ts';

export type { Extras } from './extras.ts';

export interface TransformRequest extends Inputs {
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
  /** For raw samples: the value of `raw=` that describes them. */
  readonly rawFormat?: string;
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

/** What a reply says of an encoded file. */
export const labelsOf = (
  format: Codec,
  size: Size,
  layout: Layout,
): Omit<Picture, 'bytes' | 'dropped' | 'timings'> => ({
  width: size.width,
  height: size.height,
  format: format.name,
  mediaType: format.mediaType,
  ...(format === raw && { rawFormat: describeRaw(size, layout) }),
});

export function transformImage(
  { options, limits, ...inputs }: TransformRequest,
  host: Host,
): Promise<Picture> {
  if (options.overlay && !inputs.extras?.overlay) {
    throw invalidParameter('Only the service fetches an overlay by name: give its bytes in extras.overlay.');
  }
  const watch = new Stopwatch();
  const opened = performance.now();
  return withInputs(inputs, options, limits, async ({ codec, image, overlay, seconds }) => {
    const source = { codec, header: image.header, blocks: image.metadata(), overlay: overlay?.header };
    const plan = makePlan(options, source, limits);
    watch.timings.decode = performance.now() - opened;
    await host.reserve(memoryFor(source.header, plan, seconds));

    const frames = await watch.time('decode', () => image.decode(plan.decoding));
    const top =
      overlay && (await watch.time('decode', async () => forDisplay(await decodePage(overlay), overlay)));
    const job = await watch.time('resample', () =>
      attended(toneMapped({ options, source, plan, host, overlay: top }, frames), frames[0], limits),
    );
    await watch.time('resample', () => runStages(job, frames));
    const { bytes, dropped } = await watch.time('encode', () => encode(job, frames));
    return {
      ...labelsOf(plan.format, plan.geometry.output, plan.layout),
      bytes,
      dropped,
      timings: watch.timings,
    };
  });
}
