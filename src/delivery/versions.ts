import { createHash } from 'node:crypto';
import { setImmediate as yieldTurn } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { Input } from '../pipeline/open.ts';
import type { Loaded, Source } from '../sources/source.ts';

/** What a source held when it was last read, and how to ask whether it still does. */
export interface Version {
  readonly digest: string;
  readonly validator: string;
}

export interface Reading {
  readonly input: Input;
  readonly digest: string;
}

const REMEMBERED_CHARACTERS = 8 * 2 ** 20;
const OVERHEAD_CHARACTERS = 200;

/** A millisecond or two of hashing, after which other requests get their turn. */
const SLICE_BYTES = 2 ** 20;

async function digestOf(bytes: Uint8Array): Promise<string> {
  const hash = createHash('sha256');
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    if (start > 0) await yieldTurn();
    hash.update(bytes.subarray(start, start + SLICE_BYTES));
  }
  return hash.digest('base64url');
}

/**
 * A source's version is the digest of its bytes, so replicas agree on it even when each has its own copy of a
 * folder, and a source with no validator has one too. A validator saves reading and hashing it again.
 */
export class Versions {
  readonly #known = new LRUCache<string, Version>({
    maxSize: REMEMBERED_CHARACTERS,
    sizeCalculation: ({ validator }, id) => id.length + validator.length + OVERHEAD_CHARACTERS,
  });

  last(source: Source): Version | undefined {
    return this.#known.get(source.id);
  }

  async note(source: Source, { validator, ...input }: Loaded): Promise<Reading> {
    const last = this.last(source);
    const digest = last && last.validator === validator ? last.digest : await digestOf(input.bytes);
    if (validator === undefined) this.#known.delete(source.id);
    else this.#known.set(source.id, { digest, validator });
    return { input, digest };
  }
}
