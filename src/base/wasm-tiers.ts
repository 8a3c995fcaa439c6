import { setFlagsFromString } from 'node:v8';

let isSparing = false;

/** V8's settings are process-wide, and so only a worker may call this. */
export function spareCompilerMemory(): void {
  isSparing = true;
  // Without this, a module that has no dynamic tiering would be optimised whole. It does not affect other modules.
  setFlagsFromString('--no-wasm-tier-up');
}

/**
 * Starts a library whose functions are so large that optimising them takes V8 over 100 MiB. Where memory is spared, the
 * library stays as V8's first compiler leaves it, at about half the speed. V8 settles that as it creates a module.
 */
export async function startLargeLibrary<T>(start: () => Promise<T>): Promise<T> {
  if (!isSparing) return start();
  setFlagsFromString('--no-wasm-dynamic-tiering');
  try {
    return await start();
  } finally {
    setFlagsFromString('--wasm-dynamic-tiering');
  }
}
