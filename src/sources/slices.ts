import { setImmediate as nextTurn } from 'node:timers/promises';

/** A millisecond or two of hashing or copying. */
const SLICE_BYTES = 2 ** 20;

let latestTurn: Promise<void> = Promise.resolve();

/**
 * Works through large bytes on the event loop. It does one slice in each turn of the loop, however many callers there
 * are.
 */
export async function inSlices(
  bytes: Uint8Array,
  use: (slice: Uint8Array, at: number) => void,
): Promise<void> {
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    if (at > 0) {
      latestTurn = latestTurn.then(() => nextTurn());
      await latestTurn;
    }
    use(bytes.subarray(at, at + SLICE_BYTES), at);
  }
}
