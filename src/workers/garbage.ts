/** A minor collection takes a third of a millisecond and a full one ten, which only jobs of these sizes outweigh. */
const [MEDIUM_JOB_BYTES, LARGE_JOB_BYTES] = [8 * 2 ** 20, 64 * 2 ** 20];

let uncollected = 0;

/**
 * Frees finished jobs' pixels now. They are a few small objects to V8, which would leave them for many jobs,
 * while the memory budget counted them as free and the next decode had to fault in fresh pages.
 */
export function collectGarbage(jobBytes: number): void {
  uncollected += jobBytes;
  if (uncollected < MEDIUM_JOB_BYTES) return;
  uncollected = 0;
  if (jobBytes >= LARGE_JOB_BYTES) globalThis.gc?.();
  else globalThis.gc?.({ type: 'minor' });
}
