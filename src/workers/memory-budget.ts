import { mebibytes, TruesizeError } from '../base/errors.ts';

interface Claim {
  readonly bytes: number;
  readonly grant: () => void;
}

type Release = () => void;

/** Memory that is held only in case it is of use. */
export interface Spare {
  readonly bytes: number;
  /** Asks for it to be released. It may be asked more than once. */
  evict(): void;
}

/** Shares of the total memory. Replies up to the first share delay no job, so one slow reader cannot stall the queue. */
const UNCOUNTED_REPLIES = 1 / 8;
const MOST_REPLIES = 1 / 2;

/** Hands out memory in order of asking, so that a large job is never starved by small ones. */
export class MemoryBudget {
  readonly total: number;
  #jobs = 0;
  #replies = 0;
  #waiting: Claim[] = [];
  /** The least recently used first. */
  readonly #spares = new Set<Spare>();
  #spareBytes = 0;

  constructor(total: number) {
    this.total = total;
  }

  get used(): number {
    return this.#jobs + this.#replies + this.#spareBytes;
  }

  get hasWaiting(): boolean {
    return this.#waiting.length > 0;
  }

  /** Calls `grant` once the bytes are free. Gives the function that returns them, or withdraws the claim. */
  claim(bytes: number, grant: () => void): Release {
    if (bytes > this.total) {
      const detail = `The job needs about ${mebibytes(bytes)} of memory; the limit is ${mebibytes(this.total)}.`;
      throw new TruesizeError('too_costly', detail);
    }
    const claim = { bytes, grant };
    this.#waiting.push(claim);
    this.#serve();
    return () => {
      if (this.#waiting.includes(claim)) this.#waiting = this.#waiting.filter((other) => other !== claim);
      else this.#jobs -= bytes;
      this.#serve();
    };
  }

  /** Gives more to a running job that has outgrown its claim and cannot wait. Gives undefined if the bytes are not free. */
  extend(bytes: number): Release | undefined {
    if (!this.#fits(bytes)) return undefined;
    this.#jobs += bytes;
    return () => {
      this.#jobs -= bytes;
      this.#serve();
    };
  }

  /** Counts a finished image until its client has read it. */
  holdReply(bytes: number): Release {
    if (this.#replies > 0 && this.#replies + bytes > MOST_REPLIES * this.total) {
      const detail = `The service is busy: ${mebibytes(this.#replies)} of replies are waiting to be read.`;
      throw new TruesizeError('queue_full', detail);
    }
    this.#replies += bytes;
    return () => {
      this.#replies -= bytes;
      this.#serve();
    };
  }

  /** Counts a kept item, or notes that it has just been used. It is evicted for any job that would otherwise wait. */
  keep(spare: Spare): void {
    if (!this.#spares.delete(spare)) this.#spareBytes += spare.bytes;
    this.#spares.add(spare);
  }

  drop(spare: Spare): void {
    if (this.#spares.delete(spare)) this.#spareBytes -= spare.bytes;
    this.#serve();
  }

  #fits(bytes: number): boolean {
    return (
      this.#jobs + this.#spareBytes + Math.max(0, this.#replies - UNCOUNTED_REPLIES * this.total) + bytes <=
      this.total
    );
  }

  #serve(): void {
    while (this.#waiting.length > 0 && this.#fits(this.#waiting[0].bytes)) {
      const [{ bytes, grant }] = this.#waiting.splice(0, 1);
      this.#jobs += bytes;
      grant();
    }
    // Nothing is evicted for a job that has to wait for other jobs anyway.
    let needed = this.#waiting[0]?.bytes;
    if (needed === undefined || !this.#fits(needed - this.#spareBytes)) return;
    for (const spare of this.#spares) {
      if (this.#fits(needed)) return;
      spare.evict();
      needed -= spare.bytes;
    }
  }
}
