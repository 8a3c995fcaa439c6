import type { Timings } from '../base/stopwatch.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import type { Lease } from '../sources/intake.ts';
import { type ReadContext, type Source, withSteadyFiles } from '../sources/source.ts';
import type { WorkerPool } from '../workers/pool.ts';
import type { Prospect } from './admission.ts';
import { Admission } from './admission.ts';
import type { ResultCache } from './cache/result-cache.ts';
import type { Result } from './cache/store.ts';
import { Coalescer } from './coalescer.ts';
import { etagFor, etagOfBytes, isListed } from './etag.ts';
import { type Checked, mayBeStored } from './freshness.ts';
import type { Original, Originals } from './originals.ts';
import type { Renderer } from './renderer.ts';
import type { DeliveryRequest } from './request.ts';
import { sourcesOf } from './request.ts';
import { ResultKeys } from './result-keys.ts';
import type { Version } from './versions.ts';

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
  /** What the sources last said, which may limit the caching of the reply. */
  readonly checked: readonly Checked[];
  /** The image stands in for one that could not be had, and should be cached only briefly. */
  readonly provisional?: boolean;
}

export type DeliveryEvent = 'hit' | 'miss' | 'not_modified' | 'coalesced';

export interface DeliverySettings {
  readonly pool: WorkerPool;
  readonly renderer: Renderer;
  readonly originals: Originals;
  readonly cache?: ResultCache;
  /** Gives the share of memory and disk into which one request reads its sources. */
  lease(): Lease;
  onEvent(event: DeliveryEvent): void;
  onTimings(timings: Timings): void;
}

/** One request, as all its callers share it. */
interface Visit {
  readonly request: DeliveryRequest;
  readonly ifNoneMatch?: string;
  readonly context: ReadContext;
  readonly watch: Stopwatch;
}

/** The versions that a request's sources had when they were last asked, and what is at hand for them. */
interface Recalled {
  readonly versions: readonly Version[];
  readonly key: string;
  readonly atHand?: Outcome;
}

const NO_WORK: Timings = { read: 0, decode: 0, resample: 0, encode: 0 };

const versionsOf = (originals: readonly Original[]): Version[] => originals.map(({ version }) => version);

const areKnown = (versions: (Version | undefined)[]): versions is Version[] => !versions.includes(undefined);

/** The result, or only its tag if the caller has that. Undefined where there is neither. */
function outcomeOf(key: string, ifNoneMatch?: string, result?: Result | null): Outcome | undefined {
  const etag = result?.etag ?? etagFor(key);
  if (ifNoneMatch && isListed(etag, ifNoneMatch)) return { etag };
  return result ? { etag, result } : undefined;
}

/** Gives each result with the least work: from the caller's own copy, the cache, a job under way, or a new job. */
export class Delivery {
  readonly #settings: DeliverySettings;
  readonly #keys: ResultKeys;
  readonly #admission: Admission;
  /** Identical requests share all their work. */
  readonly #requests: Coalescer<Delivered>;
  /** Requests that differ but come to the same result share the job. */
  readonly #jobs: Coalescer<Made | undefined>;

  constructor(settings: DeliverySettings) {
    this.#settings = settings;
    this.#keys = new ResultKeys(settings.pool);
    this.#admission = new Admission(settings.pool);
    const onJoin = () => settings.onEvent('coalesced');
    this.#requests = new Coalescer(onJoin);
    this.#jobs = new Coalescer(onJoin);
  }

  /** Gives what `deliver` would without waiting, if the sources are trusted and the result is in memory. */
  peek(request: DeliveryRequest, ifNoneMatch?: string): Delivered | undefined {
    const { originals, cache, onEvent } = this.#settings;
    const versions = sourcesOf(request).map((source) => originals.trusted(source));
    if (!areKnown(versions)) return undefined;
    const key = this.#keys.of(request, versions);
    const outcome = outcomeOf(key, ifNoneMatch, cache?.peek(key));
    if (!outcome) return undefined;
    onEvent(outcome.result ? 'hit' : 'not_modified');
    return { ...outcome, timings: NO_WORK, checked: versions };
  }

  deliver(request: DeliveryRequest, caller: ReadContext, ifNoneMatch?: string): Promise<Delivered> {
    const { onEvent, onTimings } = this.#settings;
    const { image, overlay, options, place } = request;
    const identity = JSON.stringify([
      this.#epochOf(request),
      image.id,
      overlay?.id,
      options,
      place,
      ifNoneMatch,
    ]);
    return this.#requests.run(identity, caller, async (signal) => {
      const watch = new Stopwatch();
      const lease = this.#settings.lease();
      const { outcome, found } = await withSteadyFiles({ signal, lease, trace: caller.trace }, (context) =>
        this.#fulfil({ request, ifNoneMatch, watch, context }),
      ).finally(lease.release);
      if (!outcome.timings) onEvent(outcome.result ? 'hit' : 'not_modified');
      onTimings(watch.timings);
      return {
        ...outcome,
        timings: { ...NO_WORK, ...watch.timings, ...outcome.timings },
        checked: versionsOf(found),
        provisional: found.some(({ stale }) => stale),
      };
    });
  }

  /** A round ends without an outcome only if it counted on a cube that has gone. The next one brings the bytes. */
  async #fulfil(visit: Visit): Promise<{ outcome: Outcome; found: Original[] }> {
    for (let countsOnCube = true; ; countsOnCube = false) {
      const epoch = this.#epochOf(visit.request);
      const recalled = await this.#recall(visit);
      const found = await this.#revalidate(visit, recalled, countsOnCube);
      const key = this.#keys.of(visit.request, versionsOf(found));
      const atHand = key === recalled?.key ? recalled.atHand : await this.#lookUp(key, visit);
      const outcome = atHand ?? (await this.#make(visit, key, found, epoch));
      if (outcome) return { outcome, found };
    }
  }

  #epochOf(request: DeliveryRequest): number {
    return this.#settings.originals.epochs.of(...sourcesOf(request));
  }

  /** Gives undefined if one of the sources has not been seen before. */
  async #recall(visit: Visit): Promise<Recalled | undefined> {
    const { originals } = this.#settings;
    const versions = await Promise.all(
      sourcesOf(visit.request).map((source) => originals.versions.last(source)),
    );
    if (!areKnown(versions)) return undefined;
    const key = this.#keys.of(visit.request, versions);
    return { versions, key, atHand: await this.#lookUp(key, visit) };
  }

  async #lookUp(key: string, { ifNoneMatch }: Visit): Promise<Outcome | undefined> {
    return (
      outcomeOf(key, ifNoneMatch) ?? outcomeOf(key, ifNoneMatch, await this.#settings.cache?.get<Result>(key))
    );
  }

  /**
   * Finds what the sources hold now. Where the recalled versions would need no bytes, it only asks whether they still
   * hold, and fetches the bytes if they do not.
   */
  async #revalidate(
    visit: Visit,
    recalled: Recalled | undefined,
    countsOnCube: boolean,
  ): Promise<Original[]> {
    const { request } = visit;
    const hasCube =
      countsOnCube && recalled && this.#settings.renderer.hasCubeFor(request, recalled.versions[0]);
    const needsBytes = !recalled?.atHand && !hasCube;
    const found = await this.#admission.admit(this.#prospectOf(visit, recalled), () =>
      this.#ask(visit, needsBytes),
    );
    const isUnchanged = this.#keys.of(request, versionsOf(found)) === recalled?.key;
    return needsBytes || isUnchanged ? found : this.#ask(visit, true, found);
  }

  #prospectOf({ ifNoneMatch }: Visit, recalled?: Recalled): Prospect {
    if (recalled?.atHand) return 'has a result';
    // The caller's tag may suit the source's next version, and the cache may hold a result for an unseen source.
    return ifNoneMatch || (!recalled && this.#settings.cache) ? 'may need a job' : 'needs a job';
  }

  /** Asks each source, except those whose bytes an `earlier` answer has brought. */
  #ask(
    { request, context, watch }: Visit,
    needsBytes: boolean,
    earlier: Original[] = [],
  ): Promise<Original[]> {
    const { originals } = this.#settings;
    const ask = (source: Source, i: number) =>
      earlier[i]?.bytes ? earlier[i] : originals.check(source, context, needsBytes);
    return watch.time('read', () => Promise.all(sourcesOf(request).map(ask)));
  }

  /** Makes the result and stores it, unless one of its sources has been purged since `epoch`. */
  async #make(
    visit: Visit,
    key: string,
    found: readonly Original[],
    epoch: number,
  ): Promise<Outcome | undefined> {
    const { renderer, cache, onEvent } = this.#settings;
    const made = await this.#jobs.run(
      `${epoch} ${key} ${visit.context.copies}`,
      visit.context,
      async (signal) => {
        const picture = await renderer.render(visit.request, found, signal);
        if (!picture) return undefined;
        onEvent('miss');
        const { timings, dependsOnHost, ...file } = picture;
        const result = dependsOnHost ? { ...file, etag: etagOfBytes(file.bytes) } : file;
        const isPurged = epoch !== this.#epochOf(visit.request);
        if (!isPurged && versionsOf(found).every(mayBeStored)) await cache?.put(key, result);
        return { result, timings };
      },
    );
    return made && { ...(outcomeOf(key, visit.ifNoneMatch, made.result) as Outcome), timings: made.timings };
  }
}
