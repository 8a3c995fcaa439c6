/**
 * What lies past the end of a line. `wrap`: its other end. `pinch`: a pole, beyond which the picture runs
 * backwards, half a turn round the other axis. `none`: nothing.
 */
export type Edge = 'none' | 'wrap' | 'pinch';

export const EDGES: readonly Edge[] = ['none', 'wrap', 'pinch'];

export const modulo = (value: number, period: number): number => ((value % period) + period) % period;

/** Where a slot's pixels are: the line `index` of this axis, moved by `turn` pixels along the other. */
export interface Place {
  readonly index: number;
  readonly turn: number;
}

/**
 * Lays an axis out as an endless run of slots, so that every output pixel's taps are consecutive and the
 * inner loops meet no edge. Inside the image, slot and position are the same.
 *
 * Past a pole, half a turn round an odd length falls between two pixels. Each position there takes two slots,
 * one for either pixel, and they share its weight: the interpolation is then exact for every sample type.
 */
export class Slots {
  /** Slots after which the places repeat. */
  readonly period: number;
  readonly #length: number;
  readonly #pinched: boolean;
  readonly #halfTurn: number;
  readonly #perPolarPosition: number;

  constructor(edge: Edge, length: number, otherLength: number) {
    this.#length = length;
    this.#pinched = edge === 'pinch';
    this.#halfTurn = Math.floor(otherLength / 2);
    this.#perPolarPosition = 1 + (otherLength % 2);
    this.period = this.#pinched ? length * (1 + this.#perPolarPosition) : length;
  }

  /** The position's slots run from this one up to the next position's. */
  firstOf(position: number): number {
    const length = this.#length;
    if (!this.#pinched || (position >= 0 && position <= length)) return position;
    const laps = Math.floor(position / (2 * length));
    const rest = position - laps * 2 * length;
    return laps * this.period + (rest < length ? rest : length + (rest - length) * this.#perPolarPosition);
  }

  isPolar(slot: number): boolean {
    return modulo(slot, this.period) >= this.#length;
  }

  placeOf(slot: number): Place {
    const beyond = modulo(slot, this.period) - this.#length;
    if (beyond < 0) return { index: beyond + this.#length, turn: 0 };
    return {
      index: this.#length - 1 - Math.floor(beyond / this.#perPolarPosition),
      turn: this.#halfTurn + (beyond % this.#perPolarPosition),
    };
  }
}
