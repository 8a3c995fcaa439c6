/**
 * How many codes of each length, up to `longest`, the best prefix code has for two or more ascending weights. This is
 * Huffman's algorithm. Merged nodes also arise in ascending order, so two queues replace a heap.
 */
export function codesByLength(weights: readonly number[], longest: number): number[] {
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
  const counts = Array<number>(weights.length + longest + 1).fill(0);
  for (let node = nodes.length - 2; node >= 0; node--) {
    depths[node] = depths[parents[node]] + 1;
    if (node < weights.length) counts[depths[node]]++;
  }
  limitLengths(counts, longest);
  return counts;
}

/** T.81, figure K.3: two of the longest codes move up, one to their parent's place and one to beside a shorter code. */
function limitLengths(counts: number[], longest: number): void {
  for (let length = counts.length - 1; length > longest; length--) {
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

/** The symbols that occur, the commonest first. */
export function symbolsByCount(occurrences: Uint32Array): number[] {
  // Plain numbers are sorted several times faster than by a function, so each holds a count and then its symbol.
  const { length } = occurrences;
  const keys = new Float64Array(length);
  for (let symbol = 0; symbol < length; symbol++) keys[symbol] = symbol - occurrences[symbol] * length;
  keys.sort();
  const symbols: number[] = [];
  for (let i = 0; keys[i] < 0; i++) symbols.push(keys[i] - length * Math.floor(keys[i] / length));
  return symbols;
}
