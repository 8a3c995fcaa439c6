import { codesByLength, symbolsByCount } from '../shared/huffman.ts';

// The Huffman codes of a deflate block, and the header that describes them (RFC 1951, section 3.2).

/** Four codes of this length fit in one store. */
const LONGEST_CODE = 14;
const END_OF_BLOCK = 256;
const LITERAL_SYMBOLS = 286;
const DISTANCE_SYMBOLS = 30;
const LONGEST_MATCH = 258;
const DYNAMIC_BLOCK = 2;

/** The places of the lengths and the distances in the loops' counts, and the number of counts. */
const LENGTHS = 256;
const DISTANCES = LENGTHS + LONGEST_MATCH + 1;
export const COUNTS = DISTANCES + DISTANCE_SYMBOLS;

/** Section 3.2.5: for each length of match from 3 on, its symbol, and the value and the number of its extra bits. */
const LENGTH_CODES = Array.from({ length: LONGEST_MATCH - 2 }, (_, excess) => {
  const length = excess + 3;
  if (length === LONGEST_MATCH) return { length, symbol: LITERAL_SYMBOLS - 1, extra: 0, extraBits: 0 };
  const extraBits = Math.max(0, 29 - Math.clz32(excess));
  return {
    length,
    symbol: END_OF_BLOCK + 1 + 4 * extraBits + (excess >> extraBits),
    extra: excess % 2 ** extraBits,
    extraBits,
  };
});

/** Deflate stores a code from its highest bit on, in a stream that is otherwise read from the lowest. */
function reversed(code: number, length: number): number {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result = (result << 1) | ((code >> bit) & 1);
  return result;
}

interface Code {
  readonly lengths: Uint8Array;
  readonly bits: Uint16Array;
}

/** Section 3.2.2: each symbol's length and bits in the best code for these counts. */
function codeFor(occurrences: Uint32Array, longest: number): Code {
  const symbols = symbolsByCount(occurrences);
  // A complete code has at least two symbols.
  for (let spare = 0; symbols.length < 2; spare++) if (!symbols.includes(spare)) symbols.push(spare);
  const counts = codesByLength(symbols.map((symbol) => occurrences[symbol]).reverse(), longest);
  const lengths = new Uint8Array(occurrences.length);
  const nextCodes: number[] = [];
  for (let length = 1, code = 0, i = 0; length <= longest; code = 2 * (code + counts[length++])) {
    nextCodes[length] = code;
    for (const end = i + counts[length]; i < end; i++) lengths[symbols[i]] = length;
  }
  const bits = new Uint16Array(lengths.length);
  for (let symbol = 0; symbol < lengths.length; symbol++)
    if (lengths[symbol]) bits[symbol] = reversed(nextCodes[lengths[symbol]]++, lengths[symbol]);
  return { lengths, bits };
}

export type Put = (bits: number, length: number) => void;

// Section 3.2.7: the codes' lengths are given in a code of their own, which has three symbols for runs.
const LENGTHS_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const REPEAT = { symbol: 16, least: 3, extraBits: 2 };
const FEW_ZEROS = { symbol: 17, least: 3, extraBits: 3 };
const MANY_ZEROS = { symbol: 18, least: 11, extraBits: 7 };
const LONGEST_LENGTHS_CODE = 7;

function writeLengths(put: Put, lengths: readonly number[]): void {
  const tokens: [symbol: number, extra: number, extraBits: number][] = [];
  for (let i = 0; i < lengths.length; ) {
    let run = 0;
    while (lengths[i + run] === (lengths[i] && lengths[i - 1]) && i + run < lengths.length) run++;
    const { symbol, least, extraBits } = lengths[i]
      ? REPEAT
      : run < MANY_ZEROS.least
        ? FEW_ZEROS
        : MANY_ZEROS;
    run = Math.min(run, least + 2 ** extraBits - 1);
    tokens.push(run < least ? [lengths[i], 0, 0] : [symbol, run - least, extraBits]);
    i += run < least ? 1 : run;
  }
  const occurrences = new Uint32Array(LENGTHS_ORDER.length);
  for (const [symbol] of tokens) occurrences[symbol]++;
  const code = codeFor(occurrences, LONGEST_LENGTHS_CODE);
  const given = 1 + LENGTHS_ORDER.findLastIndex((symbol) => code.lengths[symbol] > 0);
  put(given - 4, 4);
  for (const symbol of LENGTHS_ORDER.slice(0, given)) put(code.lengths[symbol], 3);
  for (const [symbol, extra, extraBits] of tokens)
    put(code.bits[symbol] | (extra << code.lengths[symbol]), code.lengths[symbol] + extraBits);
}

/**
 * Writes the header of a block with these counts, and fills in the loops' codes. With `runs`, each length's code takes in
 * the distance of 1. It gives the code that ends the block.
 */
export function startBlock(
  put: Put,
  counts: Uint32Array,
  codes: Uint32Array,
  { isLast, runs }: { isLast: boolean; runs: boolean },
): Parameters<Put> {
  const occurrences = new Uint32Array(LITERAL_SYMBOLS);
  occurrences.set(counts.subarray(0, LENGTHS));
  occurrences[END_OF_BLOCK] = 1;
  for (const { length, symbol } of LENGTH_CODES) occurrences[symbol] += counts[LENGTHS + length];
  const { lengths, bits } = codeFor(occurrences, LONGEST_CODE);
  const distances = codeFor(counts.subarray(DISTANCES, COUNTS), LONGEST_CODE);
  function setCode(place: number, value: number, length: number): void {
    codes[2 * place] = value;
    codes[2 * place + 1] = length;
  }
  for (let literal = 0; literal < LENGTHS; literal++) setCode(literal, bits[literal], lengths[literal]);
  // Where no distance was counted, the code of the distance 1 is a bit of zero.
  for (const { length, symbol, extra, extraBits } of LENGTH_CODES)
    setCode(
      LENGTHS + length,
      bits[symbol] | (extra << lengths[symbol]),
      lengths[symbol] + extraBits + Number(runs),
    );
  for (let symbol = 0; symbol < DISTANCE_SYMBOLS; symbol++)
    setCode(DISTANCES + symbol, distances.bits[symbol], distances.lengths[symbol]);

  const [first, second] = [lengths, distances.lengths].map((all) =>
    all.subarray(0, 1 + all.findLastIndex(Boolean)),
  );
  put(Number(isLast) | (DYNAMIC_BLOCK << 1), 3);
  put(first.length - 257, 5);
  put(second.length - 1, 5);
  writeLengths(put, [...first, ...second]);
  return [bits[END_OF_BLOCK], lengths[END_OF_BLOCK]];
}
