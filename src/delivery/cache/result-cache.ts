import { setTimeout as sleep } from 'node:timers/promises';
import type { Result, Store } from './store.ts';

export interface CacheSettings {
  /** For one read. */
  readonly timeoutMs: number;
  onFault(error: unknown): void;
}

/** Nobody waits long for a write, so it may take longer than a read. */
const WRITE_TIMEOUTS = 5;

/** After it has hung once, a store is left alone for this long, so that not every request pays the wait. */
const REST_MS = 5000;

/** A reply waits this long for its write: enough that the caller's next request finds it, on any replica. */
const WRITE_GRACE_MS = 50;

/** Results that wait for a slow store are held in memory. Past this, new ones are not stored. */
const MOST_PENDING_BYTES = 64 * 2 ** 20;

/** Stands between the service and a store, so that the store's faults cost time and nothing else. */
export class ResultCache {
  readonly #store: Store;
  readonly #settings: CacheSettings;
  readonly #pending = new Map<string, { result: Result; written: Promise<void> }>();
  #pendingBytes = 0;
  #restsUntil = 0;

  constructor(store: Store, settings: CacheSettings) {
    this.#store = store;
    this.#settings = settings;
  }

  async get(key: string): Promise<Result | undefined> {
    const { timeoutMs } = this.#settings;
    return (
      this.#pending.get(key)?.result ?? this.#attempt(timeoutMs, (signal) => this.#store.get(key, signal))
    );
  }

  async put(key: string, result: Result): Promise<void> {
    if (this.#pending.has(key) || this.#pendingBytes > MOST_PENDING_BYTES) return;
    const timeoutMs = WRITE_TIMEOUTS * this.#settings.timeoutMs;
    const written = this.#attempt(timeoutMs, (signal) => this.#store.put(key, result, signal)).then(() => {
      this.#pending.delete(key);
      this.#pendingBytes -= result.bytes.length;
    });
    this.#pending.set(key, { result, written });
    this.#pendingBytes += result.bytes.length;
    await Promise.race([written, sleep(WRITE_GRACE_MS, undefined, { ref: false })]);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#pending.values()].map(({ written }) => written));
    await this.#store.close?.();
  }

  async #attempt<T>(timeoutMs: number, work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    if (performance.now() < this.#restsUntil) return undefined;
    const controller = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    // A race and not only a signal: a call into a hung file system does not heed one.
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
