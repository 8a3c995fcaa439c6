import { TruesizeError } from '../../base/errors.ts';
import { bytesOf } from '../../base/raster.ts';
import type { Bucket } from '../../sources/bucket.ts';
import { decodeEntry, encodeEntry } from './entry.ts';
import type { Store } from './store.ts';

/** A larger result would not arrive within the cache's time limit. */
const MOST_ENTRY_BYTES = 64 * 2 ** 20;

function unlessMissing(error: unknown): undefined {
  if (!(error instanceof TruesizeError && error.code === 'not_found')) throw error;
}

/** An object for each result. Nothing is ever deleted: that is for the bucket's lifecycle rule. */
export const bucketStore = (bucket: Bucket): Store => ({
  async get(key, signal) {
    const object = await bucket.get(key, { maxBytes: MOST_ENTRY_BYTES }, signal).catch(unlessMissing);
    return object && decodeEntry(key, bytesOf(object.bytes));
  },
  async put(key, result, signal) {
    const entry = await encodeEntry(key, result);
    if (entry.length <= MOST_ENTRY_BYTES) await bucket.put(key, entry, signal);
  },
  close: () => bucket.close(),
});
