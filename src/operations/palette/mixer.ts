import { luma } from '../convert.ts';
import type { Matcher } from './matcher.ts';
import { keyAt, readPoint, slotOf } from './points.ts';

const CACHE_BITS = 15;

/**
 * Ordered dithering for a palette of any shape: a colour becomes a list of entries whose mean is that
 * colour, dark to light, and the screen's threshold picks one of them.
 */
export class Mixer {
  readonly #matcher: Matcher;
  readonly #lightness: Float64Array;
  readonly #parts: number;
  /** The lists of recent colours, and the colour of each. */
  readonly #lists: Uint8Array;
  readonly #keys = new Float64Array(1 << CACHE_BITS).fill(Number.NaN);
  readonly #colour = new Float64Array(4);
  readonly #wanted = new Float64Array(4);

  /** `cells` is the number of thresholds in the screen. */
  constructor(matcher: Matcher, cells: number) {
    this.#matcher = matcher;
    const { entries } = matcher;
    const count = entries.length / 4;
    this.#lightness = new Float64Array(count).map((_, i) =>
      luma(entries[4 * i], entries[4 * i + 1], entries[4 * i + 2]),
    );
    // A small palette has wide gaps, and needs a longer list to bridge them.
    this.#parts = Math.min(cells, count > 16 ? 8 : count > 4 ? 16 : 64);
    this.#lists = new Uint8Array(this.#parts << CACHE_BITS);
  }

  pick(rgba: Uint8Array, offset: number, threshold: number): number {
    const key = keyAt(rgba, offset);
    const slot = slotOf(key, CACHE_BITS);
    if (this.#keys[slot] !== key) {
      this.#keys[slot] = key;
      readPoint(rgba, offset, this.#colour);
      this.#mix(slot * this.#parts);
    }
    return this.#lists[slot * this.#parts + Math.floor(threshold * this.#parts)];
  }

  /** Each entry in the mixture makes up for the error of those before it, except in a clear pixel. */
  #mix(start: number): void {
    const lists = this.#lists;
    const colour = this.#colour;
    const wanted = this.#wanted;
    const lightness = this.#lightness;
    const { entries } = this.#matcher;
    const axes = colour[3] > 0 ? 4 : 0;
    wanted.set(colour);
    for (let end = start; end < start + this.#parts; end++) {
      const index = this.#matcher.match(wanted, 0, colour[3]);
      for (let axis = 0; axis < axes; axis++) wanted[axis] += colour[axis] - entries[index * 4 + axis];
      let place = end;
      for (; place > start && lightness[lists[place - 1]] > lightness[index]; place--) {
        lists[place] = lists[place - 1];
      }
      lists[place] = index;
    }
  }
}
