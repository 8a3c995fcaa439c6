import { TruesizeError } from '../../base/errors.ts';
import type { SourceImage } from '../../codecs/reader.ts';
import { resampleWhole } from '../../resample/row-loop.ts';
import { type Host, type Job, type Reuse, startJob } from '../host.ts';
import type { Limits } from '../limits.ts';
import { type Placeholders, placeholdersOf } from '../placeholders.ts';
import { type Cost, checkCosts, secondsFor } from '../plan/cost.ts';
import type { EncodedImage } from '../result.ts';
import { decodeFrames, withFallback } from '../source/decode.ts';
import { type OpenInputs, withInputs } from '../source/inputs.ts';
import { displayedSize } from '../source/open.ts';
import type { Path } from '../source/path.ts';
import { transformOpened } from '../transform.ts';
import { type Draft, type SetInputs, withDrafts } from './drafts.ts';
import { holdSource } from './held-source.ts';
import { checkDistinct, fileNameOf, finalName, inVariant, withoutRepeats } from './names.ts';
import {
  fileBytes,
  mostWaitingBytes,
  pixelsOf,
  placeholderPath,
  planSet,
  sum,
  waitingBytes,
} from './plan-set.ts';
import type { MadeSet, MadeVariant, Variant } from './variant.ts';
import { WriteQueue } from './write-queue.ts';

export interface SetRequest extends SetInputs {
  readonly variants: readonly Variant[];
  readonly limits: Limits;
}

/** Outputs of one size are made one after another, so only the core's last result is worth holding. */
function lastResult(): Reuse {
  let last: { readonly key: string; readonly result: unknown } | undefined;
  return async <T>(given: unknown, make: () => Promise<T>) => {
    const key = JSON.stringify(given);
    if (last?.key === key) return last.result as T;
    last = undefined;
    const result = await make();
    last = { key, result };
    return result;
  };
}

/** Makes the outputs of one set, and holds them all together to the limits of one job. */
class SetMaker {
  readonly made = new Map<Variant, EncodedImage>();
  summary?: Placeholders & Pick<MadeSet, 'source'>;
  readonly #job: Job;
  readonly #costs: Cost[] = [];
  #pixels = 0;
  #fileBytes = 0;

  constructor(job: Job) {
    this.#job = job;
  }

  /** Makes the variants that read one page. */
  async makePage(opened: OpenInputs, drafts: readonly Draft[]): Promise<void> {
    const { host, limits } = this.#job;
    const ordered = drafts.toSorted(
      (a, b) => pixelsOf(b.plan) - pixelsOf(a.plan) || secondsFor(b.plan.costs) - secondsFor(a.plan.costs),
    );
    const plans = ordered.map(({ plan }) => plan);
    const { holding, costs, heldBytes, spentBytes, memory } = planSet(opened.image, plans, limits);
    this.#costs.push(...costs);
    this.#fileBytes += sum(plans.map(fileBytes));
    this.#checkPixels(this.#pixels + sum(plans.map(pixelsOf)));
    checkCosts(this.#costs, limits);
    // A variant's final plan may need more than its draft, and the others' memory stays reserved beside it.
    const reserve = (bytes: number) =>
      host.reserve(this.#fileBytes + Math.max(memory, heldBytes + bytes), secondsFor(this.#costs));
    await reserve(0);

    const image = holdSource(opened.image, holding);
    const crew = drafts.length > 1 ? await host.crew?.() : undefined;
    const queue = crew && new WriteQueue(crew);
    const shared: Host = {
      ...host,
      reserve,
      reuse: lastResult(),
      write: queue?.write,
      // Threads that are encoding would keep this one waiting for their bands.
      resample: async (rows, strategy, kernel) =>
        queue?.isBusy ? resampleWhole(rows, strategy) : host.resample(rows, strategy, kernel),
    };
    const summarise = async () => {
      this.summary ??= {
        source: { format: opened.codec.name, ...displayedSize(image.header) },
        ...(await this.#placeholders(image, placeholderPath(image, plans), shared)),
      };
    };
    try {
      await this.#makeAll(ordered, image, shared, summarise, queue);
    } finally {
      crew?.close();
      await image.release();
    }
    // The worker collects garbage by the last reservation. The peak would often bring on a full collection, which
    // discards compiled code that takes as long to make again as the set took.
    await host.reserve(Math.min(this.#fileBytes + memory, spentBytes));
    this.#pixels += sum(plans.map(pixelsOf));
  }

  #checkPixels(pixels: number): void {
    const { maxPixels, maxOutputPixels: most = maxPixels } = this.#job.limits;
    if (pixels <= most) return;
    const [count, limit] = [pixels, most].map((number) => number.toLocaleString('en'));
    throw new TruesizeError(
      'too_many_pixels',
      `The variants have ${count} pixels together; the limit is ${limit}.`,
    );
  }

  /** Draws one output after another, the dearest first. `last` runs while other threads are still encoding. */
  async #makeAll(
    drafts: readonly Draft[],
    image: SourceImage,
    host: Host,
    last: () => Promise<void>,
    queue?: WriteQueue,
  ): Promise<void> {
    const outputs: Promise<void>[] = [];
    let waiting = 0;
    const flush = async () => {
      await this.#job.watch.time('encode', () => queue?.flush(outputs));
      waiting = 0;
    };
    try {
      for (const draft of drafts) {
        const whenWaiting = queue?.whenWaiting();
        outputs.push(this.#makeOne(draft, image, host));
        await Promise.race([outputs.at(-1), whenWaiting ?? outputs.at(-1)]);
        waiting += waitingBytes(draft.plan);
        if (waiting > mostWaitingBytes(this.#job.limits)) await flush();
      }
      await last();
    } finally {
      await flush();
    }
    await Promise.all(outputs);
  }

  #makeOne({ variant, opened }: Draft, image: SourceImage, host: Host): Promise<void> {
    const { limits, watch } = this.#job;
    const output = transformOpened({ ...opened, image }, variant.options, startJob(host, limits)).then(
      (result) => {
        this.made.set(variant, result);
        for (const step of ['decode', 'resample']) watch.timings[step] += result.timings[step] ?? 0;
      },
      (error) => Promise.reject(inVariant(variant.name, error)),
    );
    // It may fail before anything waits for it.
    output.catch(() => {});
    return output;
  }

  #placeholders(source: SourceImage, path: Path, host: Host): Promise<Placeholders> {
    // The job counts under the path of its outputs.
    const job = { ...this.#job, host: { ...host, notePath: undefined } };
    return withFallback(source, job, async (image) => {
      const frames = decodeFrames(
        image,
        image.offers === source.offers ? path : { name: 'frames' },
        false,
        job,
      );
      try {
        return await job.watch.time('resample', async () => placeholdersOf(await frames.next(), image, host));
      } finally {
        await frames.close();
      }
    });
  }
}

function described(variant: Variant, picture: EncodedImage): MadeVariant {
  const { timings: _timings, dependsOnHost: _host, warnings = [], ...file } = picture;
  const name = finalName(variant, picture);
  return {
    name,
    file: fileNameOf(name, picture.format),
    ...file,
    warnings: [...(variant.warnings ?? []), ...warnings],
  };
}

/**
 * Each variant is probed, planned and run as a transform of its own would be, so it has the same bytes. They share a
 * source that decodes once.
 */
export async function makeSet(request: SetRequest, host: Host): Promise<MadeSet> {
  const { variants, limits } = request;
  const job = startJob(host, limits);
  Object.assign(job.watch.timings, { decode: 0, resample: 0 });
  const startedAt = performance.now();
  const maker = new SetMaker(job);
  const pageOf = ({ options: { page, raw } }: Variant) => JSON.stringify([page, raw]);
  for (const page of new Set(variants.map(pageOf))) {
    const readers = variants.filter((variant) => pageOf(variant) === page);
    await withInputs(request, readers[0].options, limits, (opened) =>
      withDrafts(opened, readers, request, limits, (drafts) => maker.makePage(opened, drafts)),
    ).catch((error) => Promise.reject(readers[0].options.page ? inVariant(readers[0].name, error) : error));
  }
  // What `trim` leaves is known only now.
  const made = withoutRepeats(
    variants.map((variant) => ({ variant, size: maker.made.get(variant) })).filter(({ size }) => size),
  ).map(({ variant, size }) => described(variant, size as EncodedImage));
  checkDistinct(made.map(({ name }) => name));
  checkDistinct(made.map(({ file }) => file));
  const { decode, resample } = job.watch.timings;
  // Encoding overlaps the other steps, and counts only for the time that it adds.
  const timings = { decode, resample, encode: performance.now() - startedAt - decode - resample };
  return { ...(maker.summary as NonNullable<SetMaker['summary']>), variants: made, timings };
}
