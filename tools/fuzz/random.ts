import { createHash } from 'node:crypto';
import { seededRandom } from '../../test/support/images.ts';

/** Choices that follow from a label alone, so that any round can be run again without those before it. */
export class Random {
  readonly fraction: () => number;

  constructor(label: string) {
    this.fraction = seededRandom(createHash('sha256').update(label).digest().readUInt32BE());
  }

  below(limit: number): number {
    return Math.floor(this.fraction() * limit);
  }

  /** From 0 up to `limit`, with each order of magnitude about as likely as the next. */
  skewed(limit: number): number {
    return Math.floor((limit + 1) ** this.fraction()) - 1;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}
