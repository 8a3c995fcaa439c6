import type { Address } from '../../../base/wasm.ts';
import {
  BANDS,
  CONTEXTS,
  EXTRA_BITS,
  MODE_PROBABILITIES,
  NODES,
  TOKEN_PROBABILITIES,
  ZIGZAG,
} from '../tables.ts';
import type { EncoderArena, EncoderLoops } from './loops.ts';

/*
 * A frame is first recorded as tokens, and written once their statistics are known. A token is one bit for the
 * arithmetic coder: twice the index of the bit's probability, plus the bit. A code is the run of tokens that stands for
 * a mode or for a magnitude. assembly/tokens.ts has the same numbers.
 */

/** Where each group of probabilities starts. Those of the coefficients come first, in the frame header's order. */
export const FIRST_PROBABILITY = {
  subblockModes: TOKEN_PROBABILITIES.length,
  empty: TOKEN_PROBABILITIES.length + MODE_PROBABILITIES.length,
  segments: TOKEN_PROBABILITIES.length + MODE_PROBABILITIES.length + 1,
  /** Each value from 0 to 255, for bits whose probability is fixed. */
  fixed: 2048,
} as const;
export const PROBABILITY_COUNT = FIRST_PROBABILITY.fixed + 256;

const FIRST_CODE = {
  subblockModes: 0,
  lumaModes: 16,
  chromaModes: 32,
  segments: 48,
  magnitudes: 64,
} as const;
const MAGNITUDES = 2048;
/** A code has room for this many 16-bit fields. The last is its length. */
const CODE_FIELDS = 24;

export const fixedToken = (probability: number, bit: number | boolean): number =>
  2 * (FIRST_PROBABILITY.fixed + probability) + Number(bit);

/** RFC 6386, section 13.2: the nodes and bits that lead to each magnitude up to 4, and to each range of larger ones. */
// biome-ignore format: a line for each path
const MAGNITUDE_PATHS = [
  [[1, 0]],
  [[1, 1], [2, 0]],
  [[1, 1], [2, 1], [3, 0], [4, 0]],
  [[1, 1], [2, 1], [3, 0], [4, 1], [5, 0]],
  [[1, 1], [2, 1], [3, 0], [4, 1], [5, 1]],
  [[1, 1], [2, 1], [3, 1], [6, 0], [7, 0]],
  [[1, 1], [2, 1], [3, 1], [6, 0], [7, 1]],
  [[1, 1], [2, 1], [3, 1], [6, 1], [8, 0], [9, 0]],
  [[1, 1], [2, 1], [3, 1], [6, 1], [8, 0], [9, 1]],
  [[1, 1], [2, 1], [3, 1], [6, 1], [8, 1], [10, 0]],
  [[1, 1], [2, 1], [3, 1], [6, 1], [8, 1], [10, 1]],
];

function* magnitudeCodes(): Generator<number[]> {
  for (const [i, path] of MAGNITUDE_PATHS.entries()) {
    const start = path.map(([node, bit]) => 2 * node + bit);
    const extra = EXTRA_BITS[i - (MAGNITUDE_PATHS.length - EXTRA_BITS.length)] ?? [];
    for (let value = 0; value < 2 ** extra.length; value++)
      yield start.concat(
        extra.map((probability, k) => fixedToken(probability, (value >> (extra.length - 1 - k)) & 1)),
      );
  }
}

/** Each leaf of one of the decoder's trees, with the code that leads to it. */
function leavesOf(
  tree: Int8Array,
  tokenAt: (node: number, bit: number) => number,
  at = 0,
): [number, number[]][] {
  return [0, 1].flatMap((bit) => {
    const next = tree[at + bit];
    const below: [number, number[]][] = next > 0 ? leavesOf(tree, tokenAt, next) : [[-next, []]];
    return below.map(([leaf, code]): [number, number[]] => [leaf, [tokenAt(at / 2, bit), ...code]]);
  });
}

const prepared = new WeakSet<EncoderLoops>();

/** Fills the tables that are the same for every frame, once for each instance of the module. */
export function prepareCodes({ loops, bytes }: EncoderArena): void {
  if (prepared.has(loops)) return;
  prepared.add(loops);
  const codes = new Uint16Array(bytes.buffer, loops.CODES.value);
  function store(index: number, code: readonly number[]): void {
    codes.set(code, index * CODE_FIELDS);
    codes[(index + 1) * CODE_FIELDS - 1] = code.length;
  }
  function storeTree(first: number, tree: Address, tokenAt: (node: number, bit: number) => number): void {
    for (const [leaf, code] of leavesOf(new Int8Array(bytes.buffer, tree), tokenAt))
      store(first + leaf, code);
  }
  const fixedBy = (probabilities: Address) => (node: number, bit: number) =>
    fixedToken(bytes[probabilities + node], bit);
  storeTree(FIRST_CODE.subblockModes, loops.SUBBLOCK_TREE.value, (node, bit) => 2 * node + bit);
  storeTree(FIRST_CODE.lumaModes, loops.LUMA_TREE.value, fixedBy(loops.LUMA_PROBABILITIES.value));
  storeTree(FIRST_CODE.chromaModes, loops.CHROMA_TREE.value, fixedBy(loops.CHROMA_PROBABILITIES.value));
  storeTree(
    FIRST_CODE.segments,
    loops.SEGMENT_TREE.value,
    (node, bit) => 2 * (FIRST_PROBABILITY.segments + node) + bit,
  );
  let magnitude = 0;
  for (const code of magnitudeCodes())
    if (magnitude < MAGNITUDES) store(FIRST_CODE.magnitudes + magnitude++, code);
  new Uint16Array(bytes.buffer, loops.BAND_BASES.value).set(BANDS.map((band) => 2 * band * CONTEXTS * NODES));
  bytes.set(ZIGZAG, loops.ZIGZAG.value);
}
