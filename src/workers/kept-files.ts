import { LRUCache } from 'lru-cache';
import { SharedFile } from '../base/stored-file.ts';
import type { KeptFile, KeptLayout } from './messages.ts';

const IDLE_MS = 600_000;

/** Each holds a descriptor. */
const MOST_FILES = 256;

/** One job's use of a file. */
export interface Loan {
  readonly file: KeptFile;
  /** The job has filled the file. */
  fill(bytes: number, layout: KeptLayout): void;
  end(): void;
}

/**
 * The temporary files that hold what jobs have kept. Any worker can read one, and it outlasts both the worker that
 * wrote it and that worker's memory.
 */
export class KeptFiles {
  readonly #files: LRUCache<string, { file: SharedFile; layout: KeptLayout; release(): void }>;

  constructor(maxBytes: number) {
    this.#files = new LRUCache({
      max: MOST_FILES,
      maxSize: maxBytes,
      ttl: IDLE_MS,
      ttlAutopurge: true,
      updateAgeOnGet: true,
      dispose: ({ release }) => release(),
    });
  }

  has(key: string): boolean {
    return this.#files.has(key);
  }

  /** Lends the key's file, or else an empty one to fill. Gives undefined where no file can be made. */
  lend(key: string): Loan | undefined {
    const { file = SharedFile.open(), layout } = this.#files.get(key) ?? {};
    return (
      file && {
        file: { path: file.path, layout, room: layout ? 0 : this.#files.maxSize },
        fill: (size, filled) =>
          this.#files.set(key, { file, layout: filled, release: file.retain() }, { size }),
        end: file.retain(),
      }
    );
  }

  clear(): void {
    this.#files.clear();
  }
}
