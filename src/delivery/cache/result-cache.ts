import { setTimeout as sleep } from 'node:timers/promises';
import { TruesizeError } from '../../base/errors.ts';
import type { Entry, Store } from './store.ts';

export interface CacheSettings {
  /** The time limit for one read. */
  readonly timeoutMs: number;
  onFault(error: unknown): void;
}

/** Nobody waits long for a write, so it may take longer than a read. */
const WRITE_TIMEOUTS = 5;

/** After it has hung once, a store is left alone for this long, so that not every request pays the wait. */
const REST_MS = 5000;

/** A reply waits up to this long for its result to be stored, so that the caller's next request finds it on any replica. */
const WRITE_GRACE_MS = 50;

/** Results that wait for a slow store are held in memory. Past this, new ones are not stored. */
const MOST_PENDING_BYTES = 64 * 2 ** 20;

const PURGE_TIMEOUT_MS = 60_000;

/** The store's own error is not shown to the caller, since it may hold the server's paths. */
export const removalFailure = (cause?: unknown): TruesizeError =>
  new TruesizeError(
    'cache_failed',
    `The cache could not be purged. ${cause instanceof TruesizeError ? cause.message : 'The log has the cause.'}`,
  );

/** Stands between the service and a store, so that the store's faults cost time and nothing else. */
export class ResultCache {
  readonly #store: Store;
  readonly #settings: CacheSettings;
  readonly #pending = new Map<string, { entry: Entry; written: Promise<void> }>();
  #pendingBytes = 0;
  #restsUntil = 0;

  constructor(store: Store, settings: CacheSettings) {
    this.#store = store;
    this.#settings = settings;
  }

  get lasting(): boolean {
    return this.#store.lasting === true;
  }

  /** Gives an entry if that needs no waiting. The caller knows the entry's type from the kind of key. */
  peek<T extends Entry>(key: string): T | undefined {
    return (this.#pending.get(key)?.entry ?? this.#store.peek?.(key)) as T | undefined;
  }

  /** Gives null if the store has no such entry, and undefined if the store failed. */
  async get<T extends Entry>(key: string): Promise<T | null | undefined> {
    const read = async (signal: AbortSignal) => (await this.#store.get(key, signal)) ?? null;
    return (this.peek(key) ?? (await this.#attempt(this.#settings.timeoutMs, read))) as T | null | undefined;
  }

  async put<T extends Entry>(key: string, entry: T, onWritten?: () => void): Promise<void> {
    if (this.#pending.has(key) || this.#pendingBytes > MOST_PENDING_BYTES) return;
    const write = (signal: AbortSignal) => this.#store.put(key, entry, signal).then(onWritten);
    const written = this.#attempt(WRITE_TIMEOUTS * this.#settings.timeoutMs, write).then(() => {
      this.#pending.delete(key);
      this.#pendingBytes -= entry.bytes.length;
    });
    this.#pending.set(key, { entry, written });
    this.#pendingBytes += entry.bytes.length;
    await Promise.race([written, sleep(WRITE_GRACE_MS, undefined, { ref: false })]);
  }

  /** Unlike the other methods this throws on failure, since its caller is about to report that the entries are gone. */
  async remove(prefixes: readonly string[]): Promise<void> {
    await Promise.all([...this.#pending.values()].map(({ written }) => written));
    const signal = AbortSignal.timeout(PURGE_TIMEOUT_MS);
    try {
      for (const prefix of prefixes) await this.#store.remove(prefix, signal);
    } catch (cause) {
      this.#settings.onFault(cause);
      throw removalFailure(cause);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#pending.values()].map(({ written }) => written));
    await this.#store.close?.();
  }

  async #attempt<T>(timeoutMs: number, work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    if (performance.now() < this.#restsUntil) return undefined;
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // A signal is not enough, because a call into a hung file system ignores it. So the call also races a timer.
    const overdue = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => {
        this.#restsUntil = performance.now() + REST_MS;
        reject(new Error(`It did not answer within ${timeoutMs / 1000} seconds.`));
        controller.abort();
      }, timeoutMs);
    });
    try {
      return await Promise.race([work(controller.signal), overdue]);
    } catch (error) {
      this.#settings.onFault(error);
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }
}
