import { crc32 } from 'node:zlib';
import { inSlices } from '../../sources/slices.ts';
import type { Entry } from './store.ts';

/*
 * A stored entry is
 *   "TSZC" | format version | CRC-32 of all that follows | length of the JSON | JSON | the image file
 * with each number in four bytes, big-endian.
 */
const MAGIC = 'TSZC';
const FORMAT_VERSION = 1;
const VERSION_AT = 4;
const CRC_AT = 8;
const LENGTH_AT = 12;
const JSON_AT = 16;

async function checksumOf(entry: Buffer): Promise<number> {
  let sum = 0;
  await inSlices(entry.subarray(LENGTH_AT), (slice) => {
    sum = crc32(slice, sum);
  });
  return sum;
}

export async function encodeEntry(key: string, { bytes, ...facts }: Entry): Promise<Buffer> {
  const json = Buffer.from(JSON.stringify({ key, facts }));
  const fileAt = JSON_AT + json.length;
  const entry = Buffer.allocUnsafe(fileAt + bytes.length);
  entry.set(json, JSON_AT);
  await inSlices(bytes, (slice, at) => entry.set(slice, fileAt + at));
  entry.write(MAGIC, 'latin1');
  entry.writeUInt32BE(FORMAT_VERSION, VERSION_AT);
  entry.writeUInt32BE(json.length, LENGTH_AT);
  entry.writeUInt32BE(await checksumOf(entry), CRC_AT);
  return entry;
}

/** Undefined for an entry that is damaged, of another version, or made for another key. */
export async function decodeEntry(key: string, entry: Buffer): Promise<Entry | undefined> {
  const sound =
    entry.length > JSON_AT &&
    entry.toString('latin1', 0, VERSION_AT) === MAGIC &&
    entry.readUInt32BE(VERSION_AT) === FORMAT_VERSION &&
    entry.readUInt32BE(CRC_AT) === (await checksumOf(entry));
  if (!sound) return undefined;
  const fileAt = JSON_AT + entry.readUInt32BE(LENGTH_AT);
  const stored = JSON.parse(entry.toString('utf8', JSON_AT, fileAt));
  return stored.key === key ? { ...stored.facts, bytes: entry.subarray(fileAt) } : undefined;
}
