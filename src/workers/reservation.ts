import { mebibytes, TruesizeError } from '../base/errors.ts';
import type { MemoryBudget } from './memory-budget.ts';

/** Fonts and a parsed drawing take this much whatever the picture's size. */
const UNCOUNTED_BYTES = 32 * 2 ** 20;

/** However much memory is free, work that outgrows its reservation by these has run away. */
const [MOST_GROWTH, MOST_EXTRA_BYTES] = [8, 2 ** 30];

/** All the memory that one job holds. */
export class Reservation {
  readonly #budget: MemoryBudget;
  readonly #releases: (() => void)[] = [];
  #claimed = 0;
  #held = 0;

  constructor(budget: MemoryBudget) {
    this.#budget = budget;
  }

  claim(bytes: number, grant: () => void): void {
    this.#releases.push(this.#budget.claim(bytes, grant));
    this.#claimed = bytes;
    this.#held += bytes;
  }

  /** For work whose need no header tells, such as an SVG file's filters. Throws if it may not have that much. */
  growTo(measured: number): void {
    const bytes = measured - UNCOUNTED_BYTES;
    if (bytes <= this.#held) return;
    const most = Math.min(this.#budget.total, MOST_GROWTH * this.#claimed + MOST_EXTRA_BYTES);
    if (bytes > most)
      throw new TruesizeError(
        'too_costly',
        `The image took more memory than its limit of ${mebibytes(most)}.`,
      );
    const release = this.#budget.extend(bytes - this.#held);
    if (!release)
      throw new TruesizeError(
        'queue_full',
        'The service is busy: this image needs more memory than is free.',
      );
    this.#releases.push(release);
    this.#held = bytes;
  }

  release(): void {
    for (const release of this.#releases.splice(0)) release();
  }
}
