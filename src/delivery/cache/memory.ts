import { LRUCache } from 'lru-cache';
import type { Result, Store } from './store.ts';

/** The key, the facts and the objects that hold them. */
const OVERHEAD_BYTES = 512;

/** A view would keep the whole of a larger buffer alive, unaccounted for. */
const compact = (bytes: Uint8Array): Uint8Array =>
  bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);

export function memoryStore(maxBytes: number): Store {
  const results = new LRUCache<string, Result>({ maxSize: maxBytes });
  return {
    get: async (key) => results.get(key),
    async put(key, result) {
      const size = result.bytes.length + OVERHEAD_BYTES;
      if (size <= maxBytes) results.set(key, { ...result, bytes: compact(result.bytes) }, { size });
    },
  };
}
