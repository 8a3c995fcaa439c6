import type { WorkerPool } from '../workers/pool.ts';

/** While the queue is full, a source is still read in case its result is cached, but only this many at once. */
const MOST_READS_WHEN_FULL = 32;

/** What is known of a request's need for a job, before its sources are asked. */
export type Prospect = 'has a result' | 'may need a job' | 'needs a job';

/** Turns a request away while the queue is full, before its download and not after it. */
export class Admission {
  readonly #pool: WorkerPool;
  #reading = 0;

  constructor(pool: WorkerPool) {
    this.#pool = pool;
  }

  /** Runs `read`, or throws `queue_full`. */
  async admit<T>(prospect: Prospect, read: () => Promise<T>): Promise<T> {
    const isCrowded = this.#reading >= MOST_READS_WHEN_FULL;
    if (prospect === 'needs a job' || (prospect === 'may need a job' && isCrowded)) this.#pool.checkRoom();
    this.#reading++;
    try {
      return await read();
    } finally {
      this.#reading--;
    }
  }
}
