import { invalidParameter } from '../base/errors.ts';
import type { Size } from '../base/raster.ts';
import { Stopwatch, type Timings } from '../base/stopwatch.ts';
import type { Codec, SourceImage } from '../codecs/codec.ts';
import { DecoderDeclined } from '../codecs/shared/declined.ts';
import type { DroppedName } from '../metadata/blocks.ts';
import type { Options } from '../options/options.ts';
import { decodeFrames } from './decode.ts';
import { forDisplay, withOutputTones } from './display.ts';
import { encode } from './encode/index.ts';
import type { Encoded } from './encode/quality.ts';
import { findGainMap, renderGainMap } from './gain-map.ts';
import type { Host } from './host.ts';
import { type Inputs, type OpenInputs, withInputs } from './inputs.ts';
import type { Limits } from './limits.ts';
import { decodePage, displayedSize, type Input, type OpenFile } from './open.ts';
import { withSourcePalette } from './plan/colours.ts';
import { makePlan } from './plan/plan.ts';
import type { SourceFacts } from './plan/source.ts';
import { runStages } from './run-stages.ts';
import { withSmartCrop } from './smart-crop.ts';
import { limitsFor, passesThrough, withFrameLimits } from './source-terms.ts';
import type { Job } from './stage.ts';
import { withTrim } from './trim.ts';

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
  readonly dropped: readonly DroppedName[];
  /** Of a lossy file, on its encoder's own scale. */
  readonly quality?: number;
  /** For raw samples: the value of `raw=` that describes them. */
  readonly rawFormat?: string;
  readonly timings: Timings;
  /** These are the source's own bytes, which may hold anything besides the picture. */
  readonly untouched?: boolean;
  /** Another machine might make other bytes of the same request: by its fonts, its limits or its temporary folder. */
  readonly dependsOnHost?: boolean;
}

const fileSize = ({ writer }: Codec, picture: Size): Size => (writer?.fixedSize ? writer.maxSize : picture);

/** A file, with what a reply says of it. */
export const resultOf = (
  { format, layout, quality, ...file }: Encoded,
  size: Size,
  { timings }: Stopwatch,
): EncodedImage => ({
  ...file,
  width: fileSize(format, size).width,
  height: fileSize(format, size).height,
  format: format.name,
  mediaType: format.mediaType,
  ...(quality && { quality }),
  ...(format.writer?.describe && { rawFormat: format.writer.describe(size, layout) }),
  timings,
});

async function render(planned: Job, image: SourceImage, limits: Limits, watch: Stopwatch): Promise<Encoded> {
  const { frames, close } = await watch.time('decode', () => decodeFrames(image, planned.plan, watch));
  const { job, finished } = await watch
    .time('resample', async () =>
      runStages(await withSmartCrop(withOutputTones(planned, frames), frames[0], limits), frames),
    )
    .finally(close);
  const { stream, shrink, size } = planned.plan.decoding;
  const sized = size && (image.header.scalable ? 'drawing' : 'rendition');
  const isPlanar = stream === 'planes' && finished.length === 3;
  const streamed = stream === 'planes' && !isPlanar ? 'planes-to-rgb' : stream;
  job.host.notePath?.(streamed ?? sized ?? (shrink ? 'shrunk' : close ? 'spool' : 'frames'));
  const { gainMap: stored } = job.plan;
  const gainMap = stored && (await watch.time('resample', () => renderGainMap(job, stored)));
  return watch.time('encode', () => encode({ ...job, gainMap }, finished));
}

const untouched = ({ codec, image }: OpenFile, { bytes }: Input, { timings }: Stopwatch): EncodedImage => ({
  bytes,
  ...displayedSize(image.header),
  format: codec.name,
  mediaType: codec.mediaType,
  dropped: [],
  untouched: true,
  timings,
});

/** Tries the image's streams first. Where our own decoder declines them, the work is planned again without. */
export const withStreams = <T>(
  facts: SourceFacts,
  { streams }: SourceImage,
  work: (source: SourceFacts) => Promise<T>,
): Promise<T> =>
  work({ ...facts, streams }).catch((error) =>
    error instanceof DecoderDeclined ? work(facts) : Promise.reject(error),
  );

export async function transformOpened(
  opened: OpenInputs,
  asked: Options,
  limits: Limits,
  host: Host,
  watch: Stopwatch,
): Promise<EncodedImage> {
  const { codec, overlay, extraHeaders, usesSystemFonts } = opened;
  const options = withSourcePalette(asked, asked.paint && opened.image.palette?.());
  const { image, facts } = await watch.time('decode', async () => {
    const gainMap = await findGainMap(opened.image, options, limits);
    const { image, trimmed } = await withTrim(
      withFrameLimits(opened.image, options, limits),
      options,
      limits,
      host,
    );
    return {
      image,
      facts: {
        codec,
        header: image.header,
        blocks: image.metadata(),
        trimmed,
        overlay: overlay?.header,
        extraHeaders,
        gainMap,
      },
    };
  });
  return withStreams(facts, image, async (source) => {
    const plan = makePlan(options, source, limits);
    await host.reserve(plan.memory);
    const top =
      overlay && (await watch.time('decode', async () => forDisplay(await decodePage(overlay), overlay)));
    const file = await render({ options, source, plan, host, overlay: top }, image, limits, watch);
    const dependsOnHost = usesSystemFonts || plan.curtailed || plan.decoding.shrink !== undefined;
    return { ...resultOf(file, plan.geometry.output, watch), ...(dependsOnHost && { dependsOnHost }) };
  });
}

export async function transformImage(request: TransformRequest, host: Host): Promise<EncodedImage> {
  const { options, image: input, extras } = request;
  if (options.overlay && !extras?.overlay) {
    throw invalidParameter('Only the service fetches an overlay by name: give its bytes in extras.overlay.');
  }
  const limits = limitsFor(options, request.limits, input?.bytes.length);
  const watch = new Stopwatch(host.onStep);
  const openedAt = performance.now();
  return withInputs(request, options, limits, async (opened) => {
    watch.timings.decode = performance.now() - openedAt;
    return input && passesThrough(options, opened.codec)
      ? untouched(opened, input, watch)
      : transformOpened(opened, options, limits, host, watch);
  });
}
