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

/** With memory of its own, for work that runs the first engine in the middle of its own. */
export const outerSimdEngine = createEngine();
