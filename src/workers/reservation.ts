import { mebibytes, TruesizeError } from '../base/errors.ts';
import type { MemoryBudget } from './memory-budget.ts';

/** Fonts, a parsed drawing or a library that loads on first use take this much whatever the picture's size. */
const UNCOUNTED_BYTES = 32 * 2 ** 20;

/**
 * A claim is only an estimate, and garbage waits to be collected. So a job may always grow by this factor, plus these
 * bytes.
 */
const USUAL_GROWTH = 2;
const USUAL_EXTRA_BYTES = 96 * 2 ** 20;

/** However much memory is free, a job may not outgrow its claim by more than these. */
const MOST_GROWTH = 8;
const MOST_EXTRA_BYTES = 2 ** 30;

/** All the memory that one job holds. */
export class Reservation {
  /** The job has taken far more than its header foretold. */
  ranAway = false;
  readonly #budget: MemoryBudget;
  readonly #releases: (() => void)[] = [];
  readonly #leftovers: number;
  #claimed = 0;
  #held = 0;

  /** A job answers for the leftovers in its worker too, since they cannot be evicted while it runs. */
  constructor(budget: MemoryBudget, leftovers = 0) {
    this.#budget = budget;
    this.#leftovers = leftovers;
  }

  /** Takes these bytes if they are free and no job is waiting. Gives what it took. */
  advance(bytes: number): number {
    if (!this.#budget.hasWaiting && this.#extend(bytes + this.#leftovers)) this.#claimed = this.#held = bytes;
    return this.#claimed;
  }

  /** Replaces what is held so far, so that two jobs never wait for each other's advance. */
  claim(bytes: number, grant: () => void, isQuick = false): void {
    const withLeftovers = Math.max(bytes, Math.min(bytes + this.#leftovers, this.#budget.total));
    this.release();
    this.#releases.push(this.#budget.claim(withLeftovers, grant, isQuick));
    this.#claimed = this.#held = bytes;
  }

  /**
   * Follows the measured growth of work whose need no header tells, such as an SVG's filters. Throws if the job may not
   * have that much.
   */
  growTo(measured: number): void {
    const bytes = measured - UNCOUNTED_BYTES;
    if (bytes <= this.#held) return;
    if (bytes <= USUAL_GROWTH * this.#claimed + USUAL_EXTRA_BYTES)
      return void this.#extend(bytes - this.#held, true);
    this.ranAway = true;
    const most = Math.min(
      this.#budget.total - this.#leftovers,
      MOST_GROWTH * this.#claimed + MOST_EXTRA_BYTES,
    );
    if (bytes > most)
      throw new TruesizeError(
        'too_costly',
        `The image took more memory than its limit of ${mebibytes(most)}.`,
      );
    if (!this.#extend(bytes - this.#held, true))
      throw new TruesizeError(
        'queue_full',
        'The service is busy: this image needs more memory than is free.',
      );
  }

  release(): void {
    for (const release of this.#releases.splice(0)) release();
    this.#held = 0;
  }

  #extend(bytes: number, needs = false): boolean {
    const release = this.#budget.extend(bytes, needs);
    if (!release) return false;
    this.#releases.push(release);
    this.#held += bytes;
    return true;
  }
}
