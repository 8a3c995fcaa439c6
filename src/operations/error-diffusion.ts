import type { Size } from '../base/raster.ts';

/**
 * The errors of one channel under Floyd–Steinberg diffusion, on a serpentine path.
 * At the picture's edges the neighbours that exist share the whole error, so none is lost.
 */
export class ErrorRows {
  readonly #width: number;
  #rowsLeft: number;
  /** Both rows have a spare cell at each end. */
  #current: Float64Array;
  #next: Float64Array;
  #direction = -1;

  constructor({ width, height }: Size) {
    this.#width = width;
    this.#rowsLeft = height;
    this.#current = new Float64Array(width + 2);
    this.#next = new Float64Array(width + 2);
  }

  /** Moves to the next row, the first included. Even rows are walked rightwards, odd ones leftwards. */
  nextRow(): void {
    [this.#current, this.#next] = [this.#next, this.#current.fill(0)];
    this.#direction = -this.#direction;
    this.#rowsLeft--;
  }

  owedAt(x: number): number {
    return this.#current[x + 1];
  }

  spread(x: number, error: number): void {
    const step = this.#direction;
    const at = x + 1;
    if (this.#rowsLeft === 0) {
      this.#current[at + step] += error;
      return;
    }
    const ahead = x + step >= 0 && x + step < this.#width;
    const behind = x - step >= 0 && x - step < this.#width;
    const share = ahead && behind ? error / 16 : error / (5 + (ahead ? 8 : 0) + (behind ? 3 : 0));
    this.#current[at + step] += 7 * share;
    this.#next[at - step] += 3 * share;
    this.#next[at] += 5 * share;
    this.#next[at + step] += share;
  }
}

/** The column that the serpentine path visits at this step of row `y`. */
export const serpentine = (step: number, y: number, width: number): number =>
  y & 1 ? width - 1 - step : step;
