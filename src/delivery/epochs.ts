import { crc32 } from 'node:zlib';
import type { Source } from '../sources/source.ts';

const COUNTERS = 2 ** 16;

/**
 * Counts each source's purges, so that work which began before one leaves nothing behind. Sources share counters by a
 * hash, which bounds the memory. One that shares with a purged source only loses the cache writes of its work in flight.
 */
export class Epochs {
  readonly #counts = new Uint32Array(COUNTERS);

  /** It grows whenever one of these sources is purged. */
  of(...sources: readonly Source[]): number {
    return sources.reduce((sum, { id }) => sum + this.#counts[crc32(id) % COUNTERS], 0);
  }

  advance({ id }: Source): void {
    this.#counts[crc32(id) % COUNTERS]++;
  }
}
