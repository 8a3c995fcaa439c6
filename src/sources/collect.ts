import { TruesizeError } from '../base/errors.ts';
import { collectGarbage } from '../base/garbage.ts';
import type { Lease } from './intake.ts';
import { inSlices } from './slices.ts';

const FIRST_CAPACITY = 64 * 1024;

/** Past this size, the chunks that have been copied would pile up to a second copy of the file. */
const LARGE_BYTES = 8 * 2 ** 20;

/** The limits on one transfer. */
export interface Allowance {
  readonly maxBytes: number;
  /** Absent where the bytes are few or are bounded elsewhere. */
  readonly lease?: Lease;
}

export const tooManyBytes = (what: string, maxBytes: number): TruesizeError =>
  new TruesizeError('too_many_bytes', `The ${what} is larger than the limit of ${maxBytes} bytes.`);

/**
 * Reads a stream into memory of its own, which can be moved to a worker. Chunks are copied as they come, so the
 * event loop never stalls over one large join. `expected` is only a hint: untouched pages cost nothing.
 */
export async function collect(
  chunks: AsyncIterable<Uint8Array>,
  what: string,
  { maxBytes, lease }: Allowance,
  expected = 0,
): Promise<Buffer> {
  let store = Buffer.allocUnsafeSlow(Math.min(maxBytes, expected || FIRST_CAPACITY));
  let length = 0;
  for await (const chunk of chunks) {
    const needed = length + chunk.length;
    if (needed > maxBytes) throw tooManyBytes(what, maxBytes);
    const room = lease?.take(chunk.length);
    if (room) await room;
    if (needed > store.length) {
      const larger = Buffer.allocUnsafeSlow(Math.min(maxBytes, 4 * needed));
      await inSlices(store.subarray(0, length), (slice, at) => larger.set(slice, at));
      store = larger;
    }
    store.set(chunk, length);
    length = needed;
    if (length > LARGE_BYTES) collectGarbage(chunk.length);
  }
  return store.subarray(0, length);
}
