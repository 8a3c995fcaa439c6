const LONGEST_CODE = 16;

export interface HuffmanTable {
  /** How many codes there are of each length, from 1 to 16. */
  readonly counts: readonly number[];
  /** In the order of their codes. */
  readonly symbols: readonly number[];
}

/** Huffman's algorithm for ascending weights. Merged nodes also arise in ascending order, so two queues replace a heap. */
function codesByLength(weights: readonly number[]): number[] {
  const nodes = [...weights];
  const parents: number[] = [];
  for (let leaf = 0, merged = weights.length; nodes.length < 2 * weights.length - 1; ) {
    let sum = 0;
    for (let child = 0; child < 2; child++) {
      const isLeaf = leaf < weights.length && (merged === nodes.length || nodes[leaf] <= nodes[merged]);
      const node = isLeaf ? leaf++ : merged++;
      parents[node] = nodes.length;
      sum += nodes[node];
    }
    nodes.push(sum);
  }
  const depths = nodes.fill(0);
  const counts = Array<number>(weights.length + LONGEST_CODE + 1).fill(0);
  for (let node = nodes.length - 2; node >= 0; node--) {
    depths[node] = depths[parents[node]] + 1;
    if (node < weights.length) counts[depths[node]]++;
  }
  return counts;
}

/** T.81, figure K.3: two of the longest codes move up, one to their parent's place and one to beside a shorter code. */
function limitLengths(counts: number[]): void {
  for (let length = counts.length - 1; length > LONGEST_CODE; length--) {
    while (counts[length] > 0) {
      let shorter = length - 2;
      while (counts[shorter] === 0) shorter--;
      counts[length] -= 2;
      counts[length - 1]++;
      counts[shorter]--;
      counts[shorter + 1] += 2;
    }
  }
}

/** The best table for symbols that occur this often. */
export function optimalTable(occurrences: Uint32Array): HuffmanTable {
  const symbols: number[] = [];
  for (let symbol = 0; symbol < occurrences.length; symbol++)
    if (occurrences[symbol] > 0) symbols.push(symbol);
  symbols.sort((a, b) => occurrences[b] - occurrences[a]);
  // No code may be all ones, so the last is given to a symbol that never occurs.
  const counts = codesByLength([0, ...symbols.map((symbol) => occurrences[symbol]).reverse()]);
  limitLengths(counts);
  counts[counts.findLastIndex(Boolean)]--;
  return { counts: counts.slice(1, LONGEST_CODE + 1), symbols };
}
