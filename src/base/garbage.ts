import { MessageChannel, type MessagePort } from 'node:worker_threads';

let closedPort: MessagePort | undefined;

const pinned = new WeakSet<ArrayBufferLike>();

/** Marks bytes that have several users, so that `free` leaves them to the collector. */
export const pin = ({ buffer }: Uint8Array): void => void pinned.add(buffer);

/**
 * Frees the memory under these arrays now, and leaves them empty: what is transferred to a closed port is dropped.
 * Node's small buffers are slices of a shared slab, which has to stay.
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

/** A minor collection takes a third of a millisecond and a full one ten, which only this many bytes outweigh. */
const [MINOR_BYTES, FULL_BYTES] = [8 * 2 ** 20, 64 * 2 ** 20];

let uncollected = 0;

/**
 * Notes bytes that are no longer needed, and collects once they are many. They are a few small objects to V8, which
 * would leave them for long, while the budgets counted them as free and the next image had to fault in fresh pages.
 * It does nothing in a process that is not ours, which has no `gc`.
 */
export function collectGarbage(bytes: number, areOld = false): void {
  uncollected += bytes;
  if (uncollected < MINOR_BYTES) return;
  uncollected = 0;
  if (areOld || bytes >= FULL_BYTES) globalThis.gc?.();
  else globalThis.gc?.({ type: 'minor' });
}
