import { readFileSync } from 'node:fs';
import type { Engine, Loops } from '../engine.ts';

interface Exports extends Loops {
  readonly memory: WebAssembly.Memory;
  freeMemoryStart(): number;
}

const PAGE = 65536;

/** WebAssembly memory never shrinks, so an instance that one outsized job has swollen is not kept. */
const LARGEST_KEPT = 32 * 2 ** 20;

let compiled: WebAssembly.Module | undefined;
let kept: Exports | undefined;

function instantiate(): Exports {
  compiled ??= new WebAssembly.Module(readFileSync(new URL('./loops.wasm', import.meta.url)));
  return new WebAssembly.Instance(compiled).exports as unknown as Exports;
}

export const simdEngine: Engine = (bytes) => {
  const loops = bytes > LARGEST_KEPT ? instantiate() : (kept ?? instantiate());
  if (bytes <= LARGEST_KEPT) kept = loops;
  const start = loops.freeMemoryStart();
  const missing = start + bytes - loops.memory.buffer.byteLength;
  if (missing > 0) loops.memory.grow(Math.ceil(missing / PAGE));
  // Loops run into the padding, where an earlier job's integers would read as slow denormal floats.
  new Uint8Array(loops.memory.buffer, start, bytes).fill(0);
  return { loops, memory: loops.memory.buffer, start };
};
