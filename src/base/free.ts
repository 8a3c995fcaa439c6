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
