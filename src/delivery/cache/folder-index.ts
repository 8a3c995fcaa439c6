/*
 * What a folder cache holds, in a tenth of the memory that a map of strings would take. An entry is a record of
 *   its key's hash, 32 bytes | 1 if the key is a source's | blocks on the disk, 4 bytes | time of last use, a double
 * Records lie in buckets by their hash, each of them short enough to search from end to end.
 */
const NAME_BYTES = 33;
const BLOCKS_AT = 33;
const USED_AT = 37;
const RECORD_BYTES = 45;

const BUCKETS = 1024;
/** A bucket has room for this much more than its share of the entries, and grows by as much if that fills. */
const GROWTH = 1 / 8;

export const BYTES_PER_ENTRY = Math.ceil(RECORD_BYTES * (1 + GROWTH));

const SOURCE_SUFFIX = '.source';

/** A file takes whole blocks on the disk. */
const BLOCK_BYTES = 4096;

export const onDisk = (length: number): number => Math.max(1, Math.ceil(length / BLOCK_BYTES)) * BLOCK_BYTES;

/** The most memory that the index of a cache of this size can take. */
export const indexBytesFor = (cacheBytes: number): number =>
  Math.ceil(cacheBytes / BLOCK_BYTES) * BYTES_PER_ENTRY;

interface Bucket {
  records: Buffer;
  /** The bytes of `records` that are in use. */
  length: number;
  /** No record was last used before this. */
  oldestAt: number;
}

export class FolderIndex {
  count = 0;
  /** What the entries take on the disk. */
  bytes = 0;
  readonly #buckets: Bucket[] = Array.from({ length: BUCKETS }, () => ({
    records: Buffer.alloc(0),
    length: 0,
    oldestAt: Infinity,
  }));
  readonly #share: number;
  #latestUse = 0;

  /** Buckets start at their full size, since growing would leave the allocator full of holes. Untouched pages cost nothing. */
  constructor(mostEntries = 0) {
    this.#share = mostEntries / BUCKETS;
  }

  has(key: string): boolean {
    return this.#find(key).at >= 0;
  }

  set(key: string, length: number, usedAt = this.#now()): void {
    const { bucket, name, at: earlier } = this.#find(key);
    if (earlier >= 0) this.#removeAt(bucket, earlier);
    const at = bucket.length;
    if (at === bucket.records.length) {
      const room = 1 + Math.floor((1 + GROWTH) * Math.max(this.#share, at / RECORD_BYTES));
      const larger = Buffer.allocUnsafeSlow(room * RECORD_BYTES);
      bucket.records.copy(larger);
      bucket.records = larger;
    }
    name.copy(bucket.records, at);
    bucket.records.writeUInt32LE(onDisk(length) / BLOCK_BYTES, at + BLOCKS_AT);
    bucket.records.writeDoubleLE(usedAt, at + USED_AT);
    bucket.length += RECORD_BYTES;
    bucket.oldestAt = Math.min(bucket.oldestAt, usedAt);
    this.bytes += onDisk(length);
    this.count++;
  }

  delete(key: string): void {
    const { bucket, at } = this.#find(key);
    if (at >= 0) this.#removeAt(bucket, at);
  }

  /** Removes the least recently used entry, and gives its key. There must be one. */
  takeOldest(): string {
    for (;;) {
      const bucket = this.#buckets.reduce((first, other) =>
        other.oldestAt < first.oldestAt ? other : first,
      );
      const { records, length, oldestAt } = bucket;
      let oldest = 0;
      bucket.oldestAt = Infinity;
      for (let at = 0; at < length; at += RECORD_BYTES) {
        const usedAt = records.readDoubleLE(at + USED_AT);
        if (usedAt >= bucket.oldestAt) continue;
        bucket.oldestAt = usedAt;
        oldest = at;
      }
      // The bucket's oldest record had been used again or removed, so another bucket may now come first.
      if (bucket.oldestAt !== oldestAt) continue;
      const suffix = records[oldest + NAME_BYTES - 1] ? SOURCE_SUFFIX : '';
      const key = records.toString('hex', oldest, oldest + NAME_BYTES - 1) + suffix;
      this.#removeAt(bucket, oldest);
      return key;
    }
  }

  /** Uses within one millisecond keep their order. */
  #now(): number {
    this.#latestUse = Math.max(Date.now(), this.#latestUse + 0.001);
    return this.#latestUse;
  }

  /** `at` is negative if there is no such record. */
  #find(key: string): { bucket: Bucket; name: Buffer; at: number } {
    const name = Buffer.from(key.slice(0, 64) + (key.endsWith(SOURCE_SUFFIX) ? '01' : '00'), 'hex');
    // The results of one source share the start of their keys, so the end decides.
    const bucket = this.#buckets[name.readUInt16LE(NAME_BYTES - 3) % BUCKETS];
    const records = bucket.records.subarray(0, bucket.length);
    let at = records.indexOf(name);
    while (at > 0 && at % RECORD_BYTES !== 0) at = records.indexOf(name, at + 1);
    return { bucket, name, at };
  }

  #removeAt(bucket: Bucket, at: number): void {
    this.bytes -= BLOCK_BYTES * bucket.records.readUInt32LE(at + BLOCKS_AT);
    this.count--;
    bucket.length -= RECORD_BYTES;
    bucket.records.copyWithin(at, bucket.length, bucket.length + RECORD_BYTES);
  }
}
