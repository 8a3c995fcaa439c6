import { clamp } from '../../../base/clamp.ts';
import { EVEN, MODE_PROBABILITIES, SEGMENTS, TOKEN_PROBABILITIES, UPDATE_PROBABILITIES } from '../tables.ts';
import { FIRST_PROBABILITY, PROBABILITY_COUNT } from './codes.ts';
import type { EncoderArena } from './loops.ts';

/** The cost of a bit whose probability is `i` in 256, in 256ths of a bit. */
const COST_AT = Uint16Array.from({ length: 257 }, (_, i) =>
  Math.round(-256 * Math.log2(Math.max(1, i) / 256)),
);
const BYTE_COST = 8 * 256;

/** While a frame is searched, the standard's probabilities count as this many tokens. */
const PRIOR_TOKENS = 8;

const START = new Uint8Array(PROBABILITY_COUNT).fill(EVEN);
START.set(TOKEN_PROBABILITIES);
START.set(MODE_PROBABILITIES, FIRST_PROBABILITY.subblockModes);
START.set(
  Uint8Array.from({ length: 256 }, (_, i) => i),
  FIRST_PROBABILITY.fixed,
);
const START_COSTS = Uint16Array.from({ length: 2 * PROBABILITY_COUNT }, (_, token) =>
  token % 2 ? COST_AT[256 - START[token >> 1]] : COST_AT[START[token >> 1]],
);

const probabilityOf = (zeros: number, ones: number): number =>
  clamp(Math.round((256 * zeros) / (zeros + ones || 1)), 1, 255);

const costWith = (probability: number, zeros: number, ones: number): number =>
  zeros * COST_AT[probability] + ones * COST_AT[256 - probability];

/** The most bits that tokens of the first partition take. Those of segments and flags may turn out cheaper. */
export function bitsOfModes(tokens: Uint16Array): number {
  let cost = 0;
  for (let i = 0; i < tokens.length; i++) cost += START_COSTS[tokens[i]];
  return cost / 256;
}

/** Counts a frame's tokens, and derives their costs for the search and their probabilities for the file. */
export class Statistics {
  readonly #arena: EncoderArena;

  constructor(arena: EncoderArena) {
    this.#arena = arena;
    this.#counts.fill(0);
    this.#costs.set(START_COSTS);
  }

  /** Brings the search's rates up to date with the tokens so far. */
  adapt(): void {
    const counts = this.#counts;
    const costs = this.#costs;
    for (let i = 0; i < TOKEN_PROBABILITIES.length; i++) {
      const prior = (PRIOR_TOKENS * START[i]) / 256;
      const probability = probabilityOf(counts[2 * i] + prior, counts[2 * i + 1] + PRIOR_TOKENS - prior);
      costs[2 * i] = COST_AT[probability];
      costs[2 * i + 1] = COST_AT[256 - probability];
    }
    this.#arena.loops.refreshRates();
  }

  /** Settles the probabilities that the file is written with. One of a coefficient changes only if that saves bits. */
  settle(): Uint8Array {
    const counts = this.#counts;
    const probabilities = START.slice();
    for (let i = 0; i < TOKEN_PROBABILITIES.length; i++) {
      const zeros = counts[2 * i];
      const ones = counts[2 * i + 1];
      const own = probabilityOf(zeros, ones);
      const kept = costWith(START[i], zeros, ones) + costWith(UPDATE_PROBABILITIES[i], 1, 0);
      if (costWith(own, zeros, ones) + costWith(UPDATE_PROBABILITIES[i], 0, 1) + BYTE_COST < kept)
        probabilities[i] = own;
    }
    for (let i = FIRST_PROBABILITY.empty; i < FIRST_PROBABILITY.segments + SEGMENTS - 1; i++)
      probabilities[i] = probabilityOf(counts[2 * i], counts[2 * i + 1]);
    this.#arena.bytes.set(probabilities, this.#arena.loops.PROBABILITIES.value);
    return probabilities;
  }

  get #counts(): Uint32Array {
    return new Uint32Array(this.#arena.bytes.buffer, this.#arena.loops.COUNTS.value, 2 * PROBABILITY_COUNT);
  }

  get #costs(): Uint16Array {
    return new Uint16Array(this.#arena.bytes.buffer, this.#arena.loops.COSTS.value, 2 * PROBABILITY_COUNT);
  }
}
