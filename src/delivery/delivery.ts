import { Stopwatch, type Timings } from '../base/stopwatch.ts';
import type { Options } from '../options/options.ts';
import type { Extras } from '../pipeline/extras.ts';
import type { Limits } from '../pipeline/limits.ts';
import type { Input } from '../pipeline/open.ts';
import type { EncodedImage } from '../pipeline/transform.ts';
import type { Lease } from '../sources/intake.ts';
import { load, type ReadContext, type Source } from '../sources/source.ts';
import type { WorkerPool } from '../workers/pool.ts';
import type { ResultCache } from './cache/result-cache.ts';
import type { Result } from './cache/store.ts';
import { Coalescer } from './coalescer.ts';
import { etagFor, isListed, resultKey } from './etag.ts';
import { type DigestedInput, Versions } from './versions.ts';

/** A request for an image whose inputs are all kept elsewhere. */
export interface DeliveryRequest {
  readonly image: Source;
  readonly overlay?: Source;
  readonly options: Options;
  readonly ifNoneMatch?: string;
}

interface Outcome {
  readonly etag: string;
  /** Absent when the caller has it already. */
  readonly result?: Result;
  /** Present when it was made just now. */
  readonly timings?: Timings;
}

export type Delivered = Outcome & { readonly timings: Timings };

export type DeliveryEvent = 'hit' | 'miss' | 'not_modified' | 'coalesced';

export interface DeliverySettings {
  readonly pool: WorkerPool;
  readonly limits: Limits;
  readonly cache?: ResultCache;
  /** For the sources of one request. */
  lease(): Lease;
  onEvent(event: DeliveryEvent): void;
  onTimings(timings: Timings): void;
}

/** While the queue is full, a source is still read in case its result is at hand, but not without limit. */
const MOST_READS_WHEN_FULL = 32;

const NO_WORK: Timings = { decode: 0, resample: 0, encode: 0 };

const sourcesOf = ({ image, overlay }: DeliveryRequest): Source[] => (overlay ? [image, overlay] : [image]);

/** Gives each result with the least work: from the caller's own copy, the cache, a job under way, or a new job. */
export class Delivery {
  readonly #settings: DeliverySettings;
  readonly #versions = new Versions();
  /** Identical requests share everything. Those that differ but come to the same result share the job. */
  readonly #requests: Coalescer<Delivered>;
  readonly #jobs: Coalescer<Outcome>;
  #reading = 0;

  constructor(settings: DeliverySettings) {
    this.#settings = settings;
    const onJoin = () => settings.onEvent('coalesced');
    this.#requests = new Coalescer(onJoin);
    this.#jobs = new Coalescer(onJoin);
  }

  deliver(request: DeliveryRequest, left: AbortSignal): Promise<Delivered> {
    const identity = JSON.stringify([
      request.image.id,
      request.overlay?.id,
      request.options,
      request.ifNoneMatch,
    ]);
    return this.#requests.run(identity, left, async (signal) => {
      const watch = new Stopwatch();
      const lease = this.#settings.lease();
      const outcome = await this.#fulfil(request, watch, { signal, lease }).finally(lease.release);
      if (!outcome.timings) this.#settings.onEvent(outcome.result ? 'hit' : 'not_modified');
      this.#settings.onTimings(watch.timings);
      return { ...outcome, timings: { ...watch.timings, ...(outcome.timings ?? NO_WORK) } };
    });
  }

  /** Runs a job that nothing is shared with. The inputs' bytes move to the worker, and are gone afterwards. */
  async render(
    image: Input | undefined,
    extras: Extras,
    options: Options,
    signal: AbortSignal,
  ): Promise<EncodedImage> {
    const { pool, limits, onTimings } = this.#settings;
    const move = [image, ...Object.values(extras)].flatMap((input) => (input ? [input.bytes] : []));
    const picture = await pool.run('transform', { image, extras, options, limits }, { signal, move });
    onTimings(picture.timings);
    return picture;
  }

  /**
   * Asks each source once. If a result for the versions seen last is at hand, the question is whether they still
   * hold; if not, the bytes are needed either way.
   */
  async #fulfil(request: DeliveryRequest, watch: Stopwatch, context: ReadContext): Promise<Outcome> {
    const { pool, cache } = this.#settings;
    const sources = sourcesOf(request);
    const last = sources.flatMap((source) => this.#versions.last(source) ?? []);
    const lastKey = last.length === sources.length ? this.#keyOf(request, last) : undefined;
    const held = lastKey ? await this.#held(lastKey, request) : undefined;
    const needsJob = !held && !request.ifNoneMatch && (lastKey !== undefined || !cache);
    // Turned away before the download, not after it.
    if (needsJob || (!held && this.#reading >= MOST_READS_WHEN_FULL)) pool.checkRoom();

    this.#reading++;
    const changed = await watch
      .time('read', () =>
        Promise.all(sources.map((source, i) => source.read(context, held && last[i].validator))),
      )
      .finally(() => this.#reading--);
    if (held && changed.every((loaded) => !loaded)) return held;
    const inputs = await watch.time('read', () =>
      Promise.all(
        sources.map(async (source, i) =>
          this.#versions.note(source, changed[i] ?? (await load(source, context))),
        ),
      ),
    );
    const key = this.#keyOf(request, inputs);
    const found = key === lastKey ? held : await this.#held(key, request);
    return (
      found ?? this.#jobs.run(key, context.signal, (abandoned) => this.#make(key, inputs, request, abandoned))
    );
  }

  /** A file's name decides between formats that have no signature, and new codec libraries may give other bytes. */
  #keyOf(request: DeliveryRequest, versions: readonly { digest: string }[]): string {
    const inputs = sourcesOf(request).map(({ name }, i) => [name, versions[i].digest]);
    return resultKey([this.#settings.pool.libraries, request.options, inputs]);
  }

  async #held(key: string, { ifNoneMatch }: DeliveryRequest): Promise<Outcome | undefined> {
    const etag = etagFor(key);
    if (isListed(etag, ifNoneMatch)) return { etag };
    const result = await this.#settings.cache?.get(key);
    return result && { etag, result };
  }

  async #make(
    key: string,
    [image, overlay]: DigestedInput[],
    { options }: DeliveryRequest,
    signal: AbortSignal,
  ): Promise<Outcome> {
    const extras = overlay ? { overlay: overlay.input } : {};
    const { timings, ...result } = await this.render(image.input, extras, options, signal);
    this.#settings.onEvent('miss');
    await this.#settings.cache?.put(key, result);
    return { etag: etagFor(key), result, timings };
  }
}
