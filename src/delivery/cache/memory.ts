import { LRUCache } from 'lru-cache';
import type { Entry, Store } from './store.ts';

/** The key, the facts and the objects that hold them. */
export const OVERHEAD_BYTES = 512;

/** A view would keep the whole of a larger buffer alive, unaccounted for. */
const compact = (bytes: Uint8Array): Uint8Array =>
  bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);

export function memoryStore(maxBytes: number): Store {
  const entries = new LRUCache<string, Entry>({ maxSize: maxBytes });
  return {
    peek: (key) => entries.get(key),
    get: async (key) => entries.get(key),
    async put(key, entry) {
      const size = entry.bytes.length + OVERHEAD_BYTES;
      if (size <= maxBytes) entries.set(key, { ...entry, bytes: compact(entry.bytes) }, { size });
    },
    async remove(prefix) {
      for (const key of [...entries.keys()]) if (key.startsWith(prefix)) entries.delete(key);
    },
  };
}
