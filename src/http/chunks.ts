import type { Readable } from 'node:stream';
import { free } from '../base/free.ts';

/** Chunks are freed about this many bytes at a time. */
const FREED_BYTES = 2 ** 20;

/**
 * A request's chunks, each of which lasts only until the next is asked for. Left to the collector, their memory would
 * set off a full collection every few uploads. Destroying the request would close the connection before a refusal is sent.
 */
export async function* chunksOf(request: Readable): AsyncGenerator<Uint8Array> {
  let [used, bytes]: [Uint8Array[], number] = [[], 0];
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    yield chunk;
    used.push(chunk);
    bytes += chunk.length;
    if (bytes < FREED_BYTES) continue;
    free(used);
    [used, bytes] = [[], 0];
  }
  free(used);
}
