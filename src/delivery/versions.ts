import { LRUCache } from 'lru-cache';
import type { Source } from '../sources/source.ts';
import { type ResultCache, removalFailure } from './cache/result-cache.ts';
import type { Entry } from './cache/store.ts';
import { keyPrefix, recordKey } from './etag.ts';
import { type Checked, type FreshnessSettings, mayBeStored, trustedSeconds } from './freshness.ts';

/** What a source held when it last answered, and how to ask whether it still does. */
export interface Version extends Checked {
  /** A hash of the source's bytes. Replicas agree on it, and it works for a source that has no validator. */
  readonly digest: string;
  readonly validator?: string;
}

/** All that is remembered of a source. This is also what a lasting cache holds for other replicas. */
interface SourceRecord {
  /** Absent once the source has been found missing or forbidden. */
  readonly version?: Version;
  readonly writtenAt: number;
  /** Key prefixes of the cached results that a purge must delete. */
  readonly prefixes: readonly string[];
}

interface Known {
  readonly record: SourceRecord;
  /**
   * `syncedAt` is when the shared cache was last asked. `storedAt` is the `writtenAt` of the record that it is known to
   * have had.
   */
  syncedAt: number;
  storedAt?: number;
}

const REMEMBERED_CHARACTERS = 8 * 2 ** 20;
const OVERHEAD_CHARACTERS = 400;
const MOST_PREFIXES = 8;

/** How long a replica may take to see what another has purged or found. */
const SYNC_MS = 1000;

/**
 * If a source is checked on every request and does not change, its record in the shared cache is rewritten only this
 * often.
 */
const REWRITE_MS = 60_000;

const NO_BYTES = new Uint8Array();

/** Remembers each source's version: in memory, and in the result cache where that outlives the process. */
export class Versions {
  readonly #freshness: FreshnessSettings;
  readonly #cache?: ResultCache;
  readonly #known = new LRUCache<string, Known>({
    maxSize: REMEMBERED_CHARACTERS,
    sizeCalculation: ({ record: { version } }, id) =>
      JSON.stringify([id, version?.validator, version?.policy]).length + OVERHEAD_CHARACTERS,
  });

  constructor(freshness: FreshnessSettings, cache?: ResultCache) {
    this.#freshness = freshness;
    this.#cache = cache;
  }

  /** Returns the version held in memory, or undefined if there is none or it must be checked against the shared cache. */
  peek({ id }: Source): Version | undefined {
    const known = this.#known.get(id);
    return known && !this.#isDue(known) ? known.record.version : undefined;
  }

  async last(source: Source): Promise<Version | undefined> {
    const known = this.#known.get(source.id);
    if (this.#cache?.lasting && (!known || this.#isDue(known))) await this.#sync(source, this.#cache);
    return this.#known.get(source.id)?.record.version;
  }

  /** Records the source's version. Without one, it records that the source is gone. */
  async note({ id }: Source, version?: Version): Promise<void> {
    const before = this.#known.get(id);
    const { version: last, prefixes: earlier = [] } = before?.record ?? {};
    if (!version && !last) return;
    const prefixes = [...new Set([...(version ? [keyPrefix(version.digest)] : []), ...earlier])];
    const record = { version, writtenAt: Date.now(), prefixes: prefixes.slice(0, MOST_PREFIXES) };
    const known: Known = { record, syncedAt: record.writtenAt, storedAt: before?.storedAt };
    this.#known.set(id, known);
    const isNews =
      !version ||
      version.digest !== last?.digest ||
      version.validator !== last.validator ||
      trustedSeconds(version, this.#freshness) > 0 ||
      record.writtenAt - (known.storedAt ?? 0) > REWRITE_MS;
    const storable = !version || mayBeStored(version);
    if (!this.#cache?.lasting || !(storable ? isNews : last && mayBeStored(last))) return;
    const stored = { ...record, version: storable ? version : undefined, bytes: NO_BYTES };
    await this.#cache.put(recordKey(id), stored, () => {
      known.storedAt = record.writtenAt;
    });
  }

  /** Forgets the source, and removes its results. Gives the prefixes of the digests that it has had. */
  async purge({ id }: Source): Promise<string[]> {
    const own = this.#known.get(id)?.record.prefixes ?? [];
    this.#known.delete(id);
    const key = recordKey(id);
    const stored = this.#cache?.lasting ? await this.#cache.get<Entry & SourceRecord>(key) : null;
    if (stored === undefined) throw removalFailure();
    const prefixes = [...new Set([...own, ...(stored?.prefixes ?? [])])];
    // The record goes last, so that a purge that fails halfway can be repeated.
    await this.#cache?.remove([...prefixes, key]);
    this.#known.delete(id);
    return prefixes;
  }

  #isDue({ syncedAt }: Known): boolean {
    return !!this.#cache?.lasting && Date.now() - syncedAt >= SYNC_MS;
  }

  async #sync({ id }: Source, cache: ResultCache): Promise<void> {
    const before = this.#known.get(id);
    if (before) before.syncedAt = Date.now();
    const stored = await cache.get<Entry & SourceRecord>(recordKey(id));
    if (this.#known.get(id) !== before) return;
    // A record that was there and is gone has been purged.
    if (stored === null && before?.storedAt) this.#known.delete(id);
    if (!stored || (before && stored.writtenAt <= before.record.writtenAt)) return;
    const { bytes: _none, ...record } = stored;
    this.#known.set(id, { record, syncedAt: Date.now(), storedAt: record.writtenAt });
  }
}
