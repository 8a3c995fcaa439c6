// AssemblyScript. The loop serves ../held.ts.
export { freeMemoryStart } from '../../../base/assembly/memory';

/**
 * Moves each block's coefficients in one line to their place in another. `moves` holds two byte offsets for each block,
 * in ascending order. All eight slots are copied, and the next block overwrites those that are not wanted.
 */
export function pickBlocks(from: usize, moves: usize, end: usize, to: usize): void {
  for (; moves < end; moves += 8) {
    const source = from + load<u32>(moves);
    const target = to + load<u32>(moves, 4);
    v128.store(target, v128.load(source));
    v128.store(target, v128.load(source, 16), 16);
  }
}
