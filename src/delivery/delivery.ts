import { Stopwatch, type Timings } from '../base/stopwatch.ts';
import type { Options } from '../options/options.ts';
import type { Extras } from '../pipeline/extras.ts';
import type { Limits } from '../pipeline/limits.ts';
import type { Input } from '../pipeline/open.ts';
import type { TilePlace } from '../pipeline/tiles/pyramid.ts';
import { cubeOptionsOf } from '../pipeline/tiles/tile.ts';
import type { EncodedImage } from '../pipeline/transform.ts';
import type { Lease } from '../sources/intake.ts';
import type { ReadContext, Source } from '../sources/source.ts';
import type { WorkerPool } from '../workers/pool.ts';
import type { ResultCache } from './cache/result-cache.ts';
import type { Result } from './cache/store.ts';
import { Coalescer } from './coalescer.ts';
import { etagFor, etagOfBytes, isListed, resultKey, sha256 } from './etag.ts';
import { mayBeStored, passedOn } from './freshness.ts';
import type { Original, Originals } from './originals.ts';
import { releaseVersions } from './release.ts';
import type { Version } from './versions.ts';

/** A request for an image whose inputs are all kept elsewhere. */
export interface DeliveryRequest {
  readonly image: Source;
  readonly overlay?: Source;
  readonly options: Options;
  /** Present for a tile of a sphere. */
  readonly place?: TilePlace;
}

interface Outcome {
  readonly etag: string;
  /** Absent when the caller has it already. */
  readonly result?: Result;
  /** Present when it was made just now. */
  readonly timings?: Timings;
}

type Made = Required<Omit<Outcome, 'etag'>>;

export interface Delivered extends Outcome {
  readonly timings: Timings;
  /** The sources' own, where that is to be passed on. */
  readonly cacheControl?: string;
  /** It stands in for an image that could not be had. */
  readonly provisional?: boolean;
}

export type DeliveryEvent = 'hit' | 'miss' | 'not_modified' | 'coalesced';

export interface DeliverySettings {
  readonly pool: WorkerPool;
  readonly limits: Limits;
  readonly originals: Originals;
  readonly cache?: ResultCache;
  /** For the sources of one request. */
  lease(): Lease;
  onEvent(event: DeliveryEvent): void;
  onTimings(timings: Timings): void;
}

/** While the queue is full, a source is still read in case its result is at hand, but not without limit. */
const MOST_READS_WHEN_FULL = 32;

const NO_WORK: Timings = { read: 0, decode: 0, resample: 0, encode: 0 };

const sourcesOf = ({ image, overlay }: DeliveryRequest): Source[] => (overlay ? [image, overlay] : [image]);

const versionsOf = (originals: readonly Original[]): Version[] => originals.map(({ version }) => version);

const areKnown = (versions: (Version | undefined)[]): versions is Version[] => !versions.includes(undefined);

const cubeKeyOf = ({ image, options, place }: DeliveryRequest, { digest }: Version): string =>
  place ? JSON.stringify([digest, image.name, cubeOptionsOf(options)]) : '';

/** The result, or only its tag where the caller has that. Undefined where there is neither. */
function outcomeOf(key: string, ifNoneMatch?: string, result?: Result | null): Outcome | undefined {
  const etag = result?.etag ?? etagFor(key);
  return ifNoneMatch && isListed(etag, ifNoneMatch) ? { etag } : result ? { etag, result } : undefined;
}

/** Gives each result with the least work: from the caller's own copy, the cache, a job under way, or a new job. */
export class Delivery {
  readonly #settings: DeliverySettings;
  /** Identical requests share everything. Those that differ but come to the same result share the job. */
  readonly #requests: Coalescer<Delivered>;
  readonly #jobs: Coalescer<Made | undefined>;
  #reading = 0;
  #software?: string;
  readonly #lastKeys = new WeakMap<DeliveryRequest, { digests: string; key: string }>();

  constructor(settings: DeliverySettings) {
    this.#settings = settings;
    const onJoin = () => settings.onEvent('coalesced');
    this.#requests = new Coalescer(onJoin);
    this.#jobs = new Coalescer(onJoin);
  }

  /** What `deliver` would give, where the sources are trusted and the result is in memory. */
  peek(request: DeliveryRequest, ifNoneMatch?: string): Delivered | undefined {
    const { originals, cache, onEvent } = this.#settings;
    const versions = sourcesOf(request).map((source) => originals.trusted(source));
    if (!areKnown(versions)) return undefined;
    const key = this.#keyOf(request, versions);
    const outcome = outcomeOf(key, ifNoneMatch, cache?.peek(key));
    if (!outcome) return undefined;
    onEvent(outcome.result ? 'hit' : 'not_modified');
    return { ...outcome, timings: NO_WORK, cacheControl: passedOn(versions) };
  }

  deliver(request: DeliveryRequest, caller: ReadContext, ifNoneMatch?: string): Promise<Delivered> {
    const { originals, onEvent, onTimings } = this.#settings;
    const { image, overlay, options, place } = request;
    const identity = JSON.stringify([originals.epoch, image.id, overlay?.id, options, place, ifNoneMatch]);
    return this.#requests.run(identity, caller, async (signal) => {
      const [watch, lease] = [new Stopwatch(), this.#settings.lease()];
      const context = { signal, lease, trace: caller.trace };
      const { found, ...outcome } = await this.#fulfil(request, watch, context, ifNoneMatch).finally(
        lease.release,
      );
      if (!outcome.timings) onEvent(outcome.result ? 'hit' : 'not_modified');
      onTimings(watch.timings);
      return {
        ...outcome,
        timings: { ...NO_WORK, ...watch.timings, ...outcome.timings },
        cacheControl: passedOn(versionsOf(found)),
        provisional: found.some(({ stale }) => stale),
      };
    });
  }

  /** Runs a job that nothing is shared with. The inputs' bytes move to the worker, and may be gone afterwards. */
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
  async #fulfil(
    request: DeliveryRequest,
    watch: Stopwatch,
    context: ReadContext,
    ifNoneMatch?: string,
    insists = false,
  ): Promise<Outcome & { found: Original[] }> {
    const { pool, cache, originals } = this.#settings;
    const [sources, { epoch }] = [sourcesOf(request), originals];
    const last = await Promise.all(sources.map((source) => originals.versions.last(source)));
    const lastKey = areKnown(last) ? this.#keyOf(request, last) : undefined;
    const held = lastKey ? await this.#held(lastKey, ifNoneMatch) : undefined;
    const needsJob = !held && !ifNoneMatch && (lastKey !== undefined || !cache);
    // Turned away before the download, not after it.
    if (needsJob || (!held && this.#reading >= MOST_READS_WHEN_FULL)) pool.checkRoom();

    const check = (needsBytes: boolean, earlier: Original[] = []) =>
      watch.time('read', () =>
        Promise.all(
          sources.map((one, i) =>
            earlier[i]?.bytes ? earlier[i] : originals.check(one, context, needsBytes),
          ),
        ),
      );
    // A tile is cut from what a worker keeps, and then needs no bytes either.
    const mayDoWithout = !!held || (!insists && areKnown(last) && pool.keeps(cubeKeyOf(request, last[0])));
    this.#reading++;
    const checked = await check(!mayDoWithout).finally(() => this.#reading--);
    const isUnchanged = this.#keyOf(request, versionsOf(checked)) === lastKey;
    if (held && isUnchanged) return { ...held, found: checked };
    const found = mayDoWithout && isUnchanged ? checked : await check(true, checked);
    const key = this.#keyOf(request, versionsOf(found));
    const other = key === lastKey ? held : await this.#held(key, ifNoneMatch);
    if (other) return { ...other, found };
    const made = await this.#jobs.run(`${epoch} ${key}`, context, async (signal) => {
      const fresh = await this.#make(request, found, signal);
      if (fresh && epoch === originals.epoch && versionsOf(found).every(mayBeStored))
        await cache?.put(key, fresh.result);
      return fresh;
    });
    if (!made) return this.#fulfil(request, watch, context, ifNoneMatch, true);
    return { ...(outcomeOf(key, ifNoneMatch, made.result) as Outcome), timings: made.timings, found };
  }

  /** A file's name decides between formats that have no signature, and new codec libraries may give other bytes. */
  #keyOf(request: DeliveryRequest, versions: readonly Version[]): string {
    const digests = versions.map(({ digest }) => digest).join();
    const last = this.#lastKeys.get(request);
    if (last?.digests === digests) return last.key;
    this.#software ??= sha256([...releaseVersions(), ...this.#settings.pool.libraries].join());
    const names = sourcesOf(request).map(({ name }) => name);
    const key = resultKey(versions[0].digest, [
      this.#software,
      request.options,
      request.place,
      names,
      digests,
    ]);
    this.#lastKeys.set(request, { digests, key });
    return key;
  }

  async #held(key: string, ifNoneMatch?: string): Promise<Outcome | undefined> {
    return (
      outcomeOf(key, ifNoneMatch) ?? outcomeOf(key, ifNoneMatch, await this.#settings.cache?.get<Result>(key))
    );
  }

  async #cut(request: DeliveryRequest, place: TilePlace, { version, bytes }: Original, signal: AbortSignal) {
    const { pool, limits, onTimings } = this.#settings;
    const lean = { key: cubeKeyOf(request, version), place, options: request.options, limits };
    const image = bytes && { bytes, name: request.image.name };
    const picture = await pool.run(
      'tile',
      { ...lean, image },
      { signal, keeps: { key: lean.key, request: lean } },
    );
    if (picture) onTimings(picture.timings);
    return picture;
  }

  /** Undefined if it is a tile, and the cube has gone from its worker in the meantime. */
  async #make(
    request: DeliveryRequest,
    found: readonly Original[],
    signal: AbortSignal,
  ): Promise<Made | undefined> {
    const [image, overlay] = sourcesOf(request).map(({ name }, i) => ({
      name,
      bytes: found[i].bytes as Uint8Array,
    }));
    const picture = await (request.place
      ? this.#cut(request, request.place, found[0], signal)
      : this.render(image, overlay ? { overlay } : {}, request.options, signal));
    if (!picture) return undefined;
    const { timings, dependsOnHost, ...result } = picture;
    this.#settings.onEvent('miss');
    return { result: dependsOnHost ? { ...result, etag: etagOfBytes(result.bytes) } : result, timings };
  }
}
