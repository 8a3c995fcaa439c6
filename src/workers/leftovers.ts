import { setTimeout as sleep } from 'node:timers/promises';
import { keptBytes } from './kept.ts';

/*
 * Jobs leave memory behind in a worker: libraries and their compiled code, WebAssembly heaps, and pages that the
 * allocator holds on to. None of it can be unloaded, so the worker measures it, and the pool counts it or replaces the
 * worker.
 */

/** V8 frees the memory of dead buffers on another thread, just after a collection. */
const SWEEP_MS = 10;

let freshBytes = 0;

export function noteFreshSize(): void {
  freshBytes = process.memoryUsage.rss();
}

/** Garbage counts too, until it has been collected. */
export const leftoverBytes = (): number => process.memoryUsage.rss() - freshBytes - keptBytes();

export async function collectLeftovers(): Promise<void> {
  globalThis.gc?.();
  await sleep(SWEEP_MS);
}
