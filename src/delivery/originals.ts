import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { TruesizeError } from '../base/errors.ts';
import { collectGarbage, pin } from '../base/garbage.ts';
import { type Content, isStored, retainAll } from '../base/stored-file.ts';
import { cachePolicyOf } from '../sources/cache-policy.ts';
import { unlessStalled } from '../sources/intake.ts';
import { Outage } from '../sources/outage.ts';
import { inSlices } from '../sources/slices.ts';
import { asSamples, type ReadContext, type Source } from '../sources/source.ts';
import type { SentInput } from '../workers/inputs.ts';
import type { WorkerPool } from '../workers/pool.ts';
import { OVERHEAD_BYTES } from './cache/memory.ts';
import type { ResultCache } from './cache/result-cache.ts';
import { Coalescer } from './coalescer.ts';
import { Epochs } from './epochs.ts';
import { keyPrefix } from './etag.ts';
import { type FreshnessSettings, isTrusted, mayBeStale, mayBeStored } from './freshness.ts';
import { checkIsImage } from './image-check.ts';
import { type Version, Versions } from './versions.ts';

/** A source as it is now, as far as anyone can tell. */
export interface Original {
  readonly version: Version;
  /** Always present where they were asked for. */
  readonly bytes?: Content;
  /** The origin failed, and this is what it last gave. */
  readonly stale?: boolean;
}

export interface OriginalsSettings extends FreshnessSettings {
  readonly pool: WorkerPool;
  readonly cache?: ResultCache;
  /** The room for keeping the files of remote sources. */
  readonly keptBytes: number;
  onStale(outage: Outage): void;
}

/**
 * A missing source is remembered this long. That spares the origin a burst, and still finds an image that is just being
 * uploaded.
 */
const MISSING_SECONDS = 5;
/** A source that has timed out is left alone for this long, so that not every request pays the wait. */
const REST_SECONDS = 10;

const MOST_REMEMBERED = 10_000;

/** A download that is kept in a file holds a descriptor. */
const MOST_KEPT_FILES = 2048;

/** V8 is slow to collect buffers that have grown old, so it is asked to once this many bytes of them are dropped. */
const MOST_DROPPED_BYTES = 32 * 2 ** 20;

/** Whether the source itself said that the image is missing or forbidden, as opposed to failing. */
const isRefusal = (error: unknown): error is TruesizeError =>
  error instanceof TruesizeError && !(error instanceof Outage) && error.code !== 'queue_full';

/** Stands between requests and their sources: it asks each as seldom as it may, and downloads it once for all. */
export class Originals {
  readonly versions: Versions;
  readonly epochs = new Epochs();
  readonly #settings: OriginalsSettings;
  /** The kept files, by the digest of their bytes. */
  readonly #kept?: LRUCache<string, { bytes: Content; release(): void }>;
  readonly #missing?: LRUCache<string, TruesizeError>;
  readonly #resting = new LRUCache<string, Outage>({ max: MOST_REMEMBERED, ttl: REST_SECONDS * 1000 });
  readonly #reads = new Coalescer<Original & { takers: number }>();
  #droppedBytes = 0;

  constructor(settings: OriginalsSettings) {
    const { ttl, keptBytes: maxSize, cache } = settings;
    this.#settings = settings;
    this.versions = new Versions(settings, cache);
    // One file may take half, so that it does not push out all the others.
    if (maxSize > 1)
      this.#kept = new LRUCache({
        maxSize,
        maxEntrySize: Math.floor(maxSize / 2),
        dispose: ({ bytes, release }) => (isStored(bytes) ? release() : this.#noteDropped(bytes)),
      });
    const seconds = ttl === 'origin' ? MISSING_SECONDS : Math.min(ttl, MISSING_SECONDS);
    if (seconds > 0) this.#missing = new LRUCache({ max: MOST_REMEMBERED, ttl: Math.ceil(seconds * 1000) });
  }

  /** Returns the source's version if it is trusted and in memory. */
  trusted(source: Source): Version | undefined {
    const version = this.versions.peek(source);
    return version && isTrusted(version, this.#settings) ? version : undefined;
  }

  /**
   * Gives the source as it is now. A trusted source is not asked. If its bytes are kept or not needed, it is only asked
   * whether they have changed.
   */
  async check(source: Source, context: ReadContext, needsBytes: boolean): Promise<Original> {
    const missing = this.#missing?.get(source.id);
    if (missing) throw missing;
    const version = await this.versions.last(source);
    const bytes = version && this.#kept?.get(version.digest)?.bytes;
    if (bytes) context.lease?.keep(bytes);
    const known = version && (bytes || !needsBytes) ? { version, bytes } : undefined;
    if (known && isTrusted(known.version, this.#settings)) return known;
    const standby = known && mayBeStale(known.version, this.#settings) ? known : undefined;
    const earlier = standby && this.#resting.get(source.id);
    try {
      if (earlier) throw earlier;
      const key = JSON.stringify([
        this.epochs.of(source),
        source.id,
        known?.version.digest,
        known?.version.validator,
        context.copies,
      ]);
      const reading = this.#reads.run(key, context, (signal) =>
        this.#read(source, { ...context, signal, impatient: !!standby }, known?.version, version),
      );
      const read = await (source.remote ? unlessStalled(context.lease, reading) : reading);
      if (read.bytes && !isStored(read.bytes) && ++read.takers > 1) pin(read.bytes);
      return { version: read.version, bytes: read.bytes ?? bytes };
    } catch (error) {
      if (!(error instanceof Outage && standby)) throw error;
      if (!earlier && error.code === 'source_timeout') this.#resting.set(source.id, error);
      this.#settings.onStale(error);
      return { ...standby, stale: true };
    }
  }

  async load(source: Source, context: ReadContext): Promise<SentInput> {
    const { bytes } = await this.check(source, context, true);
    return { bytes: bytes as Content, name: source.name };
  }

  /** Forgets the source, and every result made from it. */
  async purge(source: Source): Promise<void> {
    await this.#forget(source);
    await this.#forget(asSamples(source));
  }

  close(): void {
    this.#kept?.clear();
  }

  async #forget(source: Source): Promise<void> {
    this.epochs.advance(source);
    this.#missing?.delete(source.id);
    this.#resting.delete(source.id);
    const prefixes = await this.versions.purge(source).finally(() => this.epochs.advance(source));
    for (const digest of [...(this.#kept?.keys() ?? [])])
      if (prefixes.includes(keyPrefix(digest))) this.#kept?.delete(digest);
  }

  /** `known` is a version that the caller could do with, and `last` is the latest that was seen. */
  async #read(source: Source, context: ReadContext, known?: Version, last?: Version) {
    const epoch = this.epochs.of(source);
    const isPurged = () => epoch !== this.epochs.of(source);
    const checkedAt = Date.now();
    // A 304 cannot update a policy whose headers were not stored, so such a source is read in full once.
    const condition = known?.policy && !known.policy.stored ? undefined : known?.validator;
    const { bytes, validator, caching } = await source.read(context, condition).catch(async (error) => {
      if (isPurged() || !isRefusal(error)) throw error;
      if (error.code === 'not_found') this.#missing?.set(source.id, error);
      await this.versions.note(source);
      throw error;
    });
    if (bytes && source.remote && !source.holdsSamples) checkIsImage(bytes);
    const isFollowed = caching && this.#settings.ttl === 'origin';
    const version = {
      digest: bytes ? await this.#digestOf(bytes, context, last) : (known as Version).digest,
      validator,
      checkedAt,
      policy: isFollowed ? cachePolicyOf(caching, checkedAt, bytes ? undefined : known?.policy) : undefined,
    };
    if (!isPurged()) {
      if (!mayBeStored(version)) this.#kept?.delete(version.digest);
      else if (bytes && source.remote) this.#keep(version.digest, bytes);
      await this.versions.note(source, version);
    }
    return { version, bytes, takers: 0 };
  }

  /**
   * A download is always hashed, since a server may give other bytes under a validator that it has given before. A
   * worker hashes whatever lies in a file.
   */
  async #digestOf(bytes: Content, { signal }: ReadContext, last?: Version): Promise<string> {
    if (isStored(bytes)) {
      if (bytes.stamp && bytes.stamp === last?.validator) return last.digest;
      return this.#settings.pool.run('digest', { file: bytes }, { signal });
    }
    const hash = createHash('sha256');
    await inSlices(bytes, (slice) => hash.update(slice));
    return hash.digest('hex');
  }

  #noteDropped({ length }: Uint8Array): void {
    this.#droppedBytes += length;
    if (this.#droppedBytes < MOST_DROPPED_BYTES) return;
    setImmediate(collectGarbage, this.#droppedBytes, true);
    this.#droppedBytes = 0;
  }

  #keep(digest: string, bytes: Content): void {
    const kept = this.#kept;
    if (!kept || kept.get(digest)) return;
    // A view keeps the whole of its buffer alive, so that is what counts.
    const size = isStored(bytes)
      ? Math.max(bytes.length, Math.ceil(kept.maxSize / MOST_KEPT_FILES))
      : bytes.buffer.byteLength + OVERHEAD_BYTES;
    if (size > kept.maxEntrySize) return;
    kept.set(digest, { bytes, release: retainAll([bytes]) }, { size });
    if (!isStored(bytes)) pin(bytes);
  }
}
