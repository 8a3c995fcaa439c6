import { clamp } from '../../../base/clamp.ts';
import type { Size } from '../../../base/raster.ts';
import { bitsOfModes } from './statistics.ts';

// The modes of all macroblocks go in the frame's first partition, whose length has only 19 bits.

export const MOST_PARTITION_BYTES = 2 ** 19 - 1;
/** The frame's header shares the partition, and the arithmetic coder wastes a little. */
const MOST_BITS = 0.98 * 8 * (MOST_PARTITION_BYTES - 2500);

/** The mean's modes for luma and chroma take this many bits. The largest frame has room for hardly more. */
const LEAST_BITS = 3.45;
/** A segment and the flag for an empty macroblock take at most this many more. */
const EXTRA_BITS = 3;
/** No macroblock's modes take more than this. */
const MOST_MACROBLOCK_BITS = 450;
const MOST_MODE_WEIGHT = 1000;

/** Keeps the modes of a large frame inside their partition, by making them dearer as it fills. */
export class ModeBudget {
  /** Whether there is room for segments, and for flags that mark empty macroblocks. */
  readonly allowsExtras: boolean;
  /** Multiplies the cost of every mode in the search. */
  modeWeight = 1;
  readonly #across: number;
  readonly #leastRowBits: number;
  #rowsLeft: number;
  /** The bits that would be left over if every remaining row took the least. */
  #spare: number;

  constructor({ width: across, height: down }: Size) {
    this.allowsExtras = across * down * (LEAST_BITS + EXTRA_BITS) < MOST_BITS / 2;
    this.#across = across;
    this.#rowsLeft = down;
    this.#leastRowBits = across * (LEAST_BITS + (this.allowsExtras ? EXTRA_BITS : 0));
    this.#spare = MOST_BITS - down * this.#leastRowBits;
  }

  /** Whether the next row may choose its modes. If not, it must take the mean everywhere. */
  get allowsSearch(): boolean {
    return this.#spare >= this.#across * MOST_MACROBLOCK_BITS;
  }

  /** Counts the tokens of a row's modes, unless the rest of the frame is sure to fit. */
  spend(tokens: Uint16Array): void {
    if (this.#spare >= this.#rowsLeft * this.#across * MOST_MACROBLOCK_BITS && this.modeWeight === 1) return;
    const excess = bitsOfModes(tokens) - this.#leastRowBits;
    this.#spare -= excess;
    const share = (this.#spare - this.#across * MOST_MACROBLOCK_BITS) / Math.max(1, --this.#rowsLeft);
    this.modeWeight = clamp(this.modeWeight * (excess > share ? 1.25 : 0.8), 1, MOST_MODE_WEIGHT);
  }
}
