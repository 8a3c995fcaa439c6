import { setTimeout as sleep } from 'node:timers/promises';
import { keptBytes } from './kept.ts';

/*
 * Jobs leave memory behind in a worker: libraries and their compiled code, WebAssembly heaps, and pages that the
 * allocator holds on to. None of it can be unloaded, so the worker measures it, and the pool counts it or replaces the
 * worker.
 */

/** V8 frees the memory of dead buffers on another thread, just after a collection. */
const SWEEP_MS = 10;

/** Leftovers that have been counted are measured again only once they seem to have changed by this much. */
const TOLERANCE_BYTES = 16 * 2 ** 20;

let freshBytes = 0;
let measured = 0;

export function noteFreshSize(): void {
  freshBytes = process.memoryUsage.rss();
}

/** Garbage counts too, until it has been collected. */
const leftoverBytes = (): number => process.memoryUsage.rss() - freshBytes - keptBytes();

/** Whether the pool's count may be wrong. It does not count the bytes that are `allowed`. */
export const needsMeasuring = (allowed: number): boolean =>
  measured > allowed ? Math.abs(leftoverBytes() - measured) > TOLERANCE_BYTES : leftoverBytes() > allowed;

export async function measureLeftovers(): Promise<number> {
  globalThis.gc?.();
  await sleep(SWEEP_MS);
  measured = leftoverBytes();
  return measured;
}
