import { MessageChannel, type MessagePort } from 'node:worker_threads';

let closedPort: MessagePort | undefined;

/**
 * Frees the memory under these arrays now, and leaves them empty: what is transferred to a closed port is dropped.
 * Node's small buffers are slices of a shared slab, which has to stay.
 */
export function free(arrays: readonly Uint8Array[]): void {
  const own = arrays.flatMap(({ buffer }) =>
    buffer instanceof ArrayBuffer && buffer.byteLength > Buffer.poolSize ? [buffer] : [],
  );
  if (own.length === 0) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(null, [...new Set(own)]);
}

/** A full collection takes some ten milliseconds, which only a job of this size outweighs. */
const LARGE_JOB_BYTES = 64 * 2 ** 20;

/**
 * Frees a finished job's pixels now. They are a few small objects to V8, which would leave them for many jobs,
 * while the memory budget counted them as free and the next decode had to fault in fresh pages.
 */
export function collectGarbage(jobBytes: number): void {
  if (jobBytes >= LARGE_JOB_BYTES) globalThis.gc?.();
  else globalThis.gc?.({ type: 'minor' });
}
