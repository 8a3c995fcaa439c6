import { invalidParameter } from '../base/errors.ts';
import type { Stopwatch } from '../base/stopwatch.ts';
import type { SourceImage } from '../codecs/reader.ts';
import type { Options } from '../options/options.ts';
import { encode } from './encode/index.ts';
import { renderGainMap } from './gain-map.ts';
import type { Host, Job } from './host.ts';
import { startJob } from './host.ts';
import type { Limits } from './limits.ts';
import { overlayOf } from './overlay.ts';
import { withSourcePalette } from './plan/colours.ts';
import type { Plan } from './plan/plan.ts';
import { makePlan } from './plan/plan.ts';
import { warningsOf } from './plan/warnings.ts';
import { type Planning, withPlan } from './probe.ts';
import type { EncodedImage } from './result.ts';
import { resultOf } from './result.ts';
import { run } from './run/run.ts';
import type { Facts } from './source/facts.ts';
import { factsOf } from './source/facts.ts';
import type { Frames } from './source/frames.ts';
import type { Inputs, OpenInputs } from './source/inputs.ts';
import { withInputs } from './source/inputs.ts';
import type { Input, OpenFile } from './source/open.ts';
import { displayedSize } from './source/open.ts';
import { limitsFor, passesThrough, withFrameLimits } from './source/terms.ts';

export interface TransformRequest extends Inputs {
  readonly options: Options;
  readonly limits: Limits;
}

/** Runs a plan on the source's frames, and writes the file. */
export async function produce(plan: Plan, facts: Facts, frames: Frames, job: Job): Promise<EncodedImage> {
  const { pictures, sourceColours } = await run(plan, frames, job);
  const gainMap = await renderGainMap(plan, job);
  const file = await job.watch.time('encode', () =>
    encode({ plan, facts, gainMap, sourceColours, write: job.host.write }, pictures[0]),
  );
  return resultOf(file, plan.scene.geometry.output, job.watch);
}

export async function planningFor(
  opened: OpenInputs,
  asked: Options,
  limits: Limits,
): Promise<Planning<Plan>> {
  const { codec, extraHeaders } = opened;
  if (asked.overlay && !opened.overlay)
    throw invalidParameter('Only the service fetches an overlay by name: give its bytes in extras.overlay.');
  const options = withSourcePalette(asked, asked.paint && opened.image.palette?.());
  const overlay = opened.overlay && overlayOf(opened.overlay, limits);
  const { text, textFont } = options;
  const caption = text ? (await import('../captions/typeset.ts')).typeset(text, textFont) : undefined;
  return {
    options,
    factsOf: (image: SourceImage) => ({ ...factsOf(codec, image), overlay, caption, extraHeaders }),
    plan: (facts: Facts) => makePlan(options, facts, limits),
  };
}

export async function transformOpened(opened: OpenInputs, options: Options, job: Job): Promise<EncodedImage> {
  const planning = await planningFor(opened, options, job.limits);
  return withPlan(
    withFrameLimits(opened.image, options, job.limits),
    planning,
    job,
    async (plan, frames, facts) => {
      const result = await produce(plan, facts, frames, job);
      const dependsOnHost =
        opened.usesSystemFonts ||
        facts.caption?.dependsOnHost ||
        plan.curtailed ||
        plan.path.name === 'shrunk';
      const warnings = [...new Set([...opened.warnings(), ...job.warnings, ...warningsOf(plan)])];
      return { ...result, ...(dependsOnHost && { dependsOnHost }), ...(warnings.length > 0 && { warnings }) };
    },
  );
}

const passedThrough = (
  { codec, image }: OpenFile,
  { bytes }: Input,
  { timings }: Stopwatch,
): EncodedImage => ({
  bytes,
  ...displayedSize(image.header),
  format: codec.name,
  mediaType: codec.mediaType,
  dropped: [],
  untouched: true,
  timings,
});

/** Opens the inputs, probes them, makes a plan, runs it and encodes the result. */
export async function transformImage(
  request: TransformRequest,
  host: Host,
  sourceOf = ({ image }: OpenFile): SourceImage => image,
): Promise<EncodedImage> {
  const { options, image: input } = request;
  const job = startJob(host, limitsFor(options, request.limits, input?.bytes.length));
  const openedAt = performance.now();
  return withInputs(request, options, job.limits, async (opened) => {
    job.watch.timings.decode = performance.now() - openedAt;
    if (input && passesThrough(options, opened.codec)) return passedThrough(opened, input, job.watch);
    return transformOpened({ ...opened, image: sourceOf(opened) }, options, job);
  });
}
