import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');
const collect: (options?: { type: 'minor' }) => void = runInNewContext('gc');

/** A full collection takes some ten milliseconds, which only a job of this size outweighs. */
const LARGE_JOB_BYTES = 64 * 2 ** 20;

/**
 * Frees a finished job's pixels now. They are a few small objects to V8, which would leave them for many jobs,
 * while the memory budget counted them as free and the next decode had to fault in fresh pages.
 */
export function collectGarbage(reservedBytes: number): void {
  if (reservedBytes >= LARGE_JOB_BYTES) collect();
  else collect({ type: 'minor' });
}
