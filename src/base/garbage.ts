import { MessageChannel, type MessagePort } from 'node:worker_threads';

let closedPort: MessagePort | undefined;

const pinned = new WeakSet<ArrayBufferLike>();

/** Marks bytes that have several users, so that `free` leaves them to the collector. */
export const pin = ({ buffer }: Uint8Array): void => void pinned.add(buffer);

/**
 * Frees the memory under these arrays at once, by transferring it to a closed port. The arrays are empty afterwards.
 * Node's small buffers share one slab of memory, so those are left alone.
 */
export function free(arrays: readonly Uint8Array[]): void {
  const own = arrays.flatMap(({ buffer }) =>
    buffer instanceof ArrayBuffer && buffer.byteLength > Buffer.poolSize && !pinned.has(buffer)
      ? [buffer]
      : [],
  );
  if (own.length === 0) return;
  if (!closedPort) {
    closedPort = new MessageChannel().port1;
    closedPort.close();
  }
  closedPort.postMessage(null, [...new Set(own)]);
}

/** A minor collection takes a third of a millisecond and a full one takes ten, so each waits for this much garbage. */
const MINOR_BYTES = 8 * 2 ** 20;
const FULL_BYTES = 64 * 2 ** 20;

let uncollected = 0;

/**
 * Counts bytes that are no longer needed, and collects garbage once there are many. V8 sees large buffers as a few
 * small objects and would keep them for long, although the memory budget counts them as free. Does nothing in a process
 * that we did not start, since that has no `gc`.
 */
export function collectGarbage(bytes: number, areOld = false): void {
  uncollected += bytes;
  if (uncollected < MINOR_BYTES) return;
  uncollected = 0;
  if (areOld || bytes >= FULL_BYTES) globalThis.gc?.();
  else globalThis.gc?.({ type: 'minor' });
}
