import { codesByLength, symbolsByCount } from '../../shared/huffman.ts';

const LONGEST_CODE = 16;

export interface HuffmanTable {
  /** How many codes there are of each length, from 1 to 16. */
  readonly counts: readonly number[];
  /** In the order of their codes. */
  readonly symbols: readonly number[];
}

/** The best table for symbols that occur this often. */
export function optimalTable(occurrences: Uint32Array): HuffmanTable {
  const symbols = symbolsByCount(occurrences);
  // No code may be all ones, so the last is given to a symbol that never occurs.
  const counts = codesByLength([0, ...symbols.map((symbol) => occurrences[symbol]).reverse()], LONGEST_CODE);
  counts[counts.findLastIndex(Boolean)]--;
  return { counts: counts.slice(1, LONGEST_CODE + 1), symbols };
}
