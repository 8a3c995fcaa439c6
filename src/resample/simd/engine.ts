import { wasmModule } from '../../base/wasm.ts';
import type { Engine, Loops } from '../engine.ts';

const openArena = wasmModule<Loops>(new URL('./loops.wasm', import.meta.url));

export const simdEngine: Engine = (bytes) => {
  const arena = openArena();
  const start = arena.allocate(bytes);
  return { loops: arena.loops, memory: arena.bytes.buffer, start };
};
