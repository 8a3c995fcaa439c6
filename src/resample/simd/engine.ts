import { wasmModule } from '../../base/wasm.ts';
import type { Engine, Loops } from '../engine.ts';

function createEngine(): Engine {
  const openArena = wasmModule<Loops>(new URL('./loops.wasm', import.meta.url));
  return (bytes) => {
    const arena = openArena();
    const start = arena.allocate(bytes);
    return { loops: arena.loops, memory: arena.bytes.buffer, start };
  };
}

export const simdEngine = createEngine();

/** An engine with memory of its own, for work that calls the first engine while it is running. */
export const outerSimdEngine = createEngine();
