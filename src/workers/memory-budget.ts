import { mebibytes, TruesizeError } from '../base/errors.ts';

interface Claim {
  readonly bytes: number;
  readonly grant: () => void;
  readonly isQuick: boolean;
  /** It was granted ahead of an earlier claim. */
  hasPassed?: boolean;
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

/** A spare that has been used within this time is likely to be used again. */
const ACTIVE_MS = 30_000;

/**
 * Hands out memory in order of asking, so that a large job is never starved by small ones. A quick job may go ahead, but
 * only of one that has to wait for other jobs anyway.
 */
export class MemoryBudget {
  readonly total: number;
  /** Slow jobs leave this much free for quick ones, unless one runs alone. */
  readonly quickBytes: number;
  #jobs = 0;
  /** The part of `#jobs` that was granted out of order. */
  #passed = 0;
  #replies = 0;
  #waiting: Claim[] = [];
  /** The oldest first, each with the time of its last use. */
  readonly #spares = new Map<Spare, number>();
  #spareBytes = 0;

  constructor(total: number, quickBytes = 0) {
    this.total = total;
    this.quickBytes = quickBytes;
  }

  get used(): number {
    return this.#jobs + this.#replies + this.#spareBytes;
  }

  get hasWaiting(): boolean {
    return this.#waiting.length > 0;
  }

  /** Calls `grant` once the bytes are free. Gives the function that returns them, or withdraws the claim. */
  claim(bytes: number, grant: () => void, isQuick = false): Release {
    if (bytes > this.total) {
      const detail = `The job needs about ${mebibytes(bytes)} of memory; the limit is ${mebibytes(this.total)}.`;
      throw new TruesizeError('too_costly', detail);
    }
    const claim: Claim = { bytes, grant, isQuick };
    this.#waiting.push(claim);
    this.#serve();
    return () => {
      if (this.#waiting.includes(claim)) this.#waiting = this.#waiting.filter((other) => other !== claim);
      else this.#jobs -= bytes;
      if (claim.hasPassed) this.#passed -= bytes;
      this.#serve();
    };
  }

  /**
   * Gives bytes to a running job that cannot wait, or undefined if they are not free. A job that `needs` them has spares
   * evicted, and goes on without waiting for that.
   */
  extend(bytes: number, needs = false): Release | undefined {
    if (!this.#fits(needs ? bytes - this.#spareBytes : bytes)) return undefined;
    this.#evictFor(bytes);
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
    if (!this.#spares.has(spare)) this.#spareBytes += spare.bytes;
    this.#spares.set(spare, performance.now());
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

  /** The memory that must be free for a claim, while other jobs hold these bytes. */
  #needOf({ bytes, isQuick }: Claim, others = this.#jobs): number {
    return isQuick || others === 0 ? bytes : bytes + this.quickBytes;
  }

  /** The first claim, or else a quick one if the first is held up by more than spares and the jobs that passed it. */
  #next(): Claim | undefined {
    const [first] = this.#waiting;
    if (!first) return undefined;
    const need = this.#needOf(first, this.#jobs - this.#passed);
    if (this.#fits(need - this.#spareBytes - this.#passed)) return first;
    return this.#waiting.find(({ isQuick, bytes }) => isQuick && this.#fits(bytes - this.#spareBytes));
  }

  #serve(): void {
    for (let claim = this.#next(); claim; claim = this.#next()) {
      if (!this.#fits(this.#needOf(claim))) {
        this.#evictFor(this.#needOf(claim));
        return;
      }
      claim.hasPassed = claim !== this.#waiting[0];
      this.#waiting.splice(this.#waiting.indexOf(claim), 1);
      this.#jobs += claim.bytes;
      if (claim.hasPassed) this.#passed += claim.bytes;
      claim.grant();
    }
  }

  /**
   * Spares that are out of use go first, and then the newest. If the least recently used went, spares that take turns in
   * too little room would each be gone just before their turn.
   */
  #evictFor(bytes: number): void {
    // Nothing is evicted for a job that has to wait for other jobs anyway.
    if (!this.#fits(bytes - this.#spareBytes)) return;
    const spares = [...this.#spares];
    const isActive = ([, usedAt]: [Spare, number]) => performance.now() - usedAt < ACTIVE_MS;
    let needed = bytes;
    for (const [spare] of [
      ...spares.filter((entry) => !isActive(entry)),
      ...spares.filter(isActive).reverse(),
    ]) {
      if (this.#fits(needed)) return;
      spare.evict();
      needed -= spare.bytes;
    }
  }
}
