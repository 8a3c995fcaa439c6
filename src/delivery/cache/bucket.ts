import { TruesizeError } from '../../base/errors.ts';
import { loadContent } from '../../base/stored-file.ts';
import type { BucketLocation } from '../../sources/location.ts';
import type { S3Client } from '../../sources/s3/client.ts';
import { decodeEntry, encodeEntry } from './entry.ts';
import type { Store } from './store.ts';

/** A larger result would not arrive within the cache's time limit. */
const MOST_ENTRY_BYTES = 64 * 2 ** 20;

function unlessMissing(error: unknown): undefined {
  if (!(error instanceof TruesizeError && error.code === 'not_found')) throw error;
}

const DELETED_AT_ONCE = 16;

/** Stores each entry as an object. Only a purge deletes any, so the bucket needs a lifecycle rule to bound its size. */
export function bucketStore(s3: S3Client, { bucket, prefix }: BucketLocation): Store {
  const nameOf = (key: string) => ({ bucket, key: prefix + key });
  return {
    lasting: true,
    async get(key, signal) {
      const object = await s3
        .get(nameOf(key), MOST_ENTRY_BYTES, { signal, impatient: true })
        .catch(unlessMissing);
      return object?.bytes && decodeEntry(key, loadContent(object.bytes));
    },
    async put(key, entry, signal) {
      const bytes = await encodeEntry(key, entry);
      if (bytes.length <= MOST_ENTRY_BYTES) await s3.put(nameOf(key), bytes, { signal });
    },
    async remove(start, signal) {
      const list = () => s3.list(nameOf(start), { signal });
      for (let keys = await list(); keys.length > 0; keys = keys.length > 0 ? keys : await list()) {
        const batch = keys.splice(0, DELETED_AT_ONCE);
        await Promise.all(batch.map((key) => s3.delete(nameOf(key), { signal }).catch(unlessMissing)));
      }
    },
  };
}
