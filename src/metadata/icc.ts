import { bytesOf } from '../base/raster.ts';
import { hasText } from '../bytes/byte-reader.ts';

const TAG_TABLE = 128;
const TAG_ENTRY_SIZE = 12;
/** The limit of Little CMS, which most programs read profiles with. */
const MAX_TAGS = 100;

/** The data of a profile's tags. Undefined if it is not a profile, or is cut short. */
export function profileTags(icc: Uint8Array): Buffer[] | undefined {
  const profile = bytesOf(icc);
  if (profile.length < TAG_TABLE + 4 || !hasText(profile, 36, 'acsp')) return undefined;
  const count = profile.readUInt32BE(TAG_TABLE);
  if (count > MAX_TAGS || TAG_TABLE + 4 + count * TAG_ENTRY_SIZE > profile.length) return undefined;
  const tags: Buffer[] = [];
  for (let at = TAG_TABLE + 4; tags.length < count; at += TAG_ENTRY_SIZE) {
    const offset = profile.readUInt32BE(at + 4);
    const length = profile.readUInt32BE(at + 8);
    if (offset + length > profile.length) return undefined;
    tags.push(profile.subarray(offset, offset + length));
  }
  return tags;
}
