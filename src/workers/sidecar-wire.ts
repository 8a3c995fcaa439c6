import type { Readable } from 'node:stream';
import type { Size } from '../base/raster.ts';
import type { SharpOrder } from '../codecs/shared/sharp-apart.ts';

// Messages go by Node's channel. The bytes that they announce go by a pipe, which takes them without a large copy.

export const PIPE_DESCRIPTOR = 4;

export type ToSidecar = Omit<SharpOrder, 'input'> & { readonly length: number };

export type FromSidecar =
  /** Resident memory beyond what it had when the order came. */
  | { readonly type: 'grown'; readonly bytes: number }
  | ({ readonly type: 'done'; readonly length: number } & Size)
  | { readonly type: 'failed'; readonly message: string };

/** The other end sends nothing more until it has had an answer. */
export function readAnnounced(pipe: Readable, length: number): Promise<Uint8Array<ArrayBuffer>> {
  const bytes = new Uint8Array(length);
  let filled = 0;
  return new Promise((resolve) => {
    if (length === 0) return resolve(bytes);
    pipe
      .on('data', function store(chunk: Buffer) {
        bytes.set(chunk, filled);
        filled += chunk.length;
        if (filled < length) return;
        pipe.pause().off('data', store);
        resolve(bytes);
      })
      .resume();
  });
}
