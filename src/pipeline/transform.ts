import { invalidParameter } from '../base/errors.ts';
import type { Layout } from '../base/layout.ts';
import type { Raster, Size } from '../base/raster.ts';
import { Stopwatch, type Timings } from '../base/stopwatch.ts';
import type { Codec, SourceImage } from '../codecs/codec.ts';
import { DecoderDeclined } from '../codecs/shared/declined.ts';
import type { BlockName, Embedded } from '../metadata/blocks.ts';
import type { Options } from '../options/options.ts';
import { decodeFrames, type Frame } from './decode.ts';
import { forDisplay, toneMapped } from './display.ts';
import { encode } from './encode.ts';
import type { Host } from './host.ts';
import { type Inputs, withInputs } from './inputs.ts';
import type { Limits } from './limits.ts';
import { decodePage } from './open.ts';
import { makePlan } from './plan/plan.ts';
import type { SourceFacts } from './plan/source.ts';
import { resampleFrame, uprightPlanes } from './resample.ts';
import { withSmartCrop } from './smart-crop.ts';
import type { Job, Step } from './stage.ts';
import { STAGES } from './stages/index.ts';

export interface TransformRequest extends Inputs {
  readonly options: Options;
  readonly limits: Limits;
}

export interface EncodedImage extends Size {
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

/**
 * Empties `frames` as it goes, so that each raster can be freed as soon as the next one is made. Where no stage has
 * work to do, planes go from the core to a writer that takes them, and never become RGB.
 */
async function runStages(job: Job, frames: Frame[]): Promise<Raster[]> {
  const steps: Step[] = [];
  for (const stage of STAGES) {
    const step = await stage(job, steps.length === 0);
    if (step) steps.push(step);
  }
  const subsampling = steps.length === 0 && job.plan.format.writer.planesFor?.(job.options);
  if (subsampling && 'openBands' in frames[0])
    return uprightPlanes(job, frames[0], job.plan.axes, subsampling);
  const finished: Raster[] = [];
  for (let frame = frames.shift(); frame; frame = frames.shift()) {
    frame = await resampleFrame(job, frame, job.plan.axes, job.plan.workingType);
    for (const step of steps) frame = await step(frame);
    finished.push(frame);
  }
  return finished;
}

const fileSize = ({ writer }: Codec, picture: Size): Size => (writer?.fixedSize ? writer.maxSize : picture);

/** What a reply says of an encoded file. */
export const labelsOf = (
  format: Codec,
  size: Size,
  layout: Layout,
): Omit<EncodedImage, 'bytes' | 'dropped' | 'timings'> => ({
  width: fileSize(format, size).width,
  height: fileSize(format, size).height,
  format: format.name,
  mediaType: format.mediaType,
  ...(format.writer?.describe && { rawFormat: format.writer.describe(size, layout) }),
});

async function render(planned: Job, image: SourceImage, limits: Limits, watch: Stopwatch): Promise<Embedded> {
  const { frames, close } = await watch.time('decode', () => decodeFrames(image, planned.plan, watch));
  const { job, finished } = await watch
    .time('resample', async () => {
      const job = await withSmartCrop(toneMapped(planned, frames), frames[0], limits);
      return { job, finished: await runStages(job, frames) };
    })
    .finally(close);
  return watch.time('encode', () => encode(job, finished));
}

export function transformImage(
  { options, limits, ...inputs }: TransformRequest,
  host: Host,
): Promise<EncodedImage> {
  if (options.overlay && !inputs.extras?.overlay) {
    throw invalidParameter('Only the service fetches an overlay by name: give its bytes in extras.overlay.');
  }
  const watch = new Stopwatch();
  const opened = performance.now();
  return withInputs(inputs, options, limits, async ({ codec, image, overlay, extraHeaders }) => {
    const facts = {
      codec,
      header: image.header,
      blocks: image.metadata(),
      overlay: overlay?.header,
      extraHeaders,
    };
    watch.timings.decode = performance.now() - opened;

    async function transformFrom(source: SourceFacts): Promise<EncodedImage> {
      const plan = makePlan(options, source, limits);
      await host.reserve(plan.memory);
      const top =
        overlay && (await watch.time('decode', async () => forDisplay(await decodePage(overlay), overlay)));
      const file = await render({ options, source, plan, host, overlay: top }, image, limits, watch);
      return { ...labelsOf(plan.format, plan.geometry.output, plan.layout), ...file, timings: watch.timings };
    }

    return transformFrom({ ...facts, streams: image.streams }).catch((error) =>
      error instanceof DecoderDeclined ? transformFrom(facts) : Promise.reject(error),
    );
  });
}
