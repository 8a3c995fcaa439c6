import { TruesizeError } from '../base/errors.ts';

const mebibytes = (bytes: number): string => `${Math.ceil(bytes / 2 ** 20)} MiB`;

interface Claim {
  readonly bytes: number;
  readonly grant: () => void;
}

/** Hands out memory in order of asking, so that a large job is never starved by small ones. */
export class MemoryBudget {
  readonly total: number;
  #used = 0;
  #waiting: Claim[] = [];

  constructor(total: number) {
    this.total = total;
  }

  get used(): number {
    return this.#used;
  }

  /** Calls `grant` once the bytes are free. Gives the function that returns them, or withdraws the claim. */
  claim(bytes: number, grant: () => void): () => void {
    if (bytes > this.total) {
      const detail = `The job needs about ${mebibytes(bytes)} of memory; the limit is ${mebibytes(this.total)}.`;
      throw new TruesizeError('too_costly', detail);
    }
    const claim = { bytes, grant };
    this.#waiting.push(claim);
    this.#serve();
    return () => {
      if (this.#waiting.includes(claim)) this.#waiting = this.#waiting.filter((other) => other !== claim);
      else this.#used -= bytes;
      this.#serve();
    };
  }

  #serve(): void {
    while (this.#waiting.length > 0 && this.#used + this.#waiting[0].bytes <= this.total) {
      const [{ bytes, grant }] = this.#waiting.splice(0, 1);
      this.#used += bytes;
      grant();
    }
  }
}
