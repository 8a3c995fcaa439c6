import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Input } from '../pipeline/open.ts';
import { inSlices } from '../sources/slices.ts';
import type { Loaded, Source } from '../sources/source.ts';

/** What a source held when it was last read, and how to ask whether it still does. */
export interface Version {
  readonly digest: string;
  readonly validator: string;
}

export interface DigestedInput {
  readonly input: Input;
  readonly digest: string;
}

const REMEMBERED_CHARACTERS = 8 * 2 ** 20;
const OVERHEAD_CHARACTERS = 200;

async function digestOf(bytes: Uint8Array): Promise<string> {
  const hash = createHash('sha256');
  await inSlices(bytes, (slice) => hash.update(slice));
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

  async note(source: Source, { validator, ...input }: Loaded): Promise<DigestedInput> {
    const last = this.last(source);
    // A weak entity tag may stay the same while the bytes change.
    const same = last && last.validator === validator && !/(^| )W\//.test(validator);
    const digest = same ? last.digest : await digestOf(input.bytes);
    if (validator === undefined) this.#known.delete(source.id);
    else this.#known.set(source.id, { digest, validator });
    return { input, digest };
  }
}
