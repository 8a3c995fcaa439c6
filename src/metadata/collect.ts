import { inflateSync } from 'node:zlib';
import { attempt } from '../base/attempt.ts';
import { hasText } from '../bytes/byte-reader.ts';
import { startsLikeTiff } from '../containers/ifd.ts';
import { BLOCK_NAMES, type BlockName, MAX_BLOCK_BYTES, type MetadataBlocks } from './blocks.ts';

/** Hands over a block that a file has. `unwrap` throws, or gives undefined, if the block is damaged. */
export type Offer = (name: BlockName, unwrap: () => Uint8Array | undefined) => void;

/** A file could otherwise have one compressed block after another inflated to the limit. */
const MAX_TRIES = 3;

/** Gathers the first sound block of each kind that `search` offers. If the search fails, what it found stands. */
export function collectBlocks(search: (offer: Offer) => void): MetadataBlocks {
  const found: Partial<Record<BlockName, Uint8Array>> = {};
  const failures = { exif: 0, xmp: 0, iptc: 0, icc: 0 };
  attempt(() =>
    search((name, unwrap) => {
      if (found[name] || failures[name] >= MAX_TRIES) return;
      const block = attempt(unwrap);
      if (!block || block.length > MAX_BLOCK_BYTES) failures[name]++;
      else if (block.length > 0) found[name] = block;
    }),
  );
  const unreadable = BLOCK_NAMES.filter((name) => failures[name] > 0 && !found[name]);
  return unreadable.length > 0 ? { ...found, unreadable } : found;
}

export const inflateBlock = (data: Uint8Array): Buffer =>
  inflateSync(data, { maxOutputLength: MAX_BLOCK_BYTES });

/** Joins a block's pieces. If the block would be past the limit, it gives undefined before copying anything. */
export function joinBlock(parts: readonly Uint8Array[]): Uint8Array | undefined {
  if (parts.length === 1) return parts[0];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return length <= MAX_BLOCK_BYTES ? Buffer.concat(parts) : undefined;
}

export const EXIF_PREFIX = 'Exif\0\0';

/** Writers disagree on whether JPEG's prefix belongs in other containers, and a few write it twice. */
export function withoutExifPrefix(data: Uint8Array): Uint8Array | undefined {
  return [0, 1, 2]
    .filter((times) => times === 0 || hasText(data, 0, 'Exif'))
    .map((times) => data.subarray(times * EXIF_PREFIX.length))
    .find(startsLikeTiff);
}
