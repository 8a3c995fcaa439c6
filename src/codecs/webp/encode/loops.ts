import type { Address, Arena } from '../../../base/wasm.ts';
import { wasmModule } from '../../../base/wasm.ts';

/** A table in the module's own memory. */
interface Table {
  readonly value: Address;
}

/** The index of each 32-bit field in `SEARCH`. */
export const SEARCH_FIELD = {
  /** How many modes of each subblock are tried in full. At 0 there is no search, and every macroblock takes the mean. */
  candidates: 0,
  /** A float that multiplies the cost of every mode. */
  modeWeight: 1,
} as const;

/** Floats for each macroblock, as `measureActivity` gives them. */
export const ACTIVITY_FIELDS = 3;

export interface EncoderLoops {
  // The decoder's trees of modes, and their fixed probabilities.
  readonly LUMA_TREE: Table;
  readonly CHROMA_TREE: Table;
  readonly SUBBLOCK_TREE: Table;
  readonly SEGMENT_TREE: Table;
  readonly LUMA_PROBABILITIES: Table;
  readonly CHROMA_PROBABILITIES: Table;

  // These are described in assembly/tokens.ts.
  readonly PROBABILITIES: Table;
  readonly COUNTS: Table;
  readonly COSTS: Table;
  readonly CODES: Table;
  readonly BAND_BASES: Table;
  readonly ZIGZAG: Table;

  readonly SEARCH: Table;

  /**
   * Measures a row of macroblocks. Each gets the harmonic and the arithmetic mean of its sixteen blocks' standard
   * deviations, to each of which `floor` is added, and then its mean level.
   */
  measureActivity(luma: Address, pitch: number, count: number, floor: number, to: Address): void;
  /** Makes the search's tables from `COSTS` and `SEARCH`. */
  refreshRates(): void;
  /**
   * Encodes a row of macroblocks, and replaces their samples with those that a decoder makes before its loop filter.
   * Chroma has half the pitch. It records tokens at `modes` and at `tokens`, and gives the end of the second.
   *
   * `records` carry what each row needs of the one above, and have one more before the first. `segments` has a byte for
   * each macroblock, and is 0 if the frame has no segments. `weights` has two floats for each, which turn a squared
   * error in luma and in chroma into 256ths of a bit. With `marksEmpty`, a flag stands for a macroblock with no tokens.
   */
  encodeMacroblocks(
    records: Address,
    count: number,
    segments: Address,
    weights: Address,
    quantisers: Address,
    luma: Address,
    blues: Address,
    reds: Address,
    pitch: number,
    hasAbove: boolean,
    marksEmpty: boolean,
    modes: Address,
    tokens: Address,
  ): Address;
  /** The end of the tokens that the last row recorded at `modes`. */
  modesEnd(): Address;
  /** Adds tokens to `COUNTS`. */
  countTokens(from: Address, end: Address): void;

  // These write one partition, with `PROBABILITIES`. The last two give the end of what has been written.
  startBits(): void;
  writeBits(tokens: Address, end: Address, to: Address): Address;
  finishBits(to: Address): Address;
}

export type EncoderArena = Arena<EncoderLoops>;

export const openEncoderArena = wasmModule<EncoderLoops>(new URL('./loops.wasm', import.meta.url));
