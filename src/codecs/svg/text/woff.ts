import { inflateSync } from 'node:zlib';
import { uint16s, uint32s } from '../../../bytes/big-endian.ts';
import { ByteReader, hasText } from '../../../bytes/byte-reader.ts';
import { checkCount } from '../../../bytes/count.ts';

const MOST_FONT_BYTES = 64 << 20;

const UNPACKED_SIZE_AT = 16;
const DIRECTORY_AT = 44;

/** The first WOFF is a font whose tables are each deflated, where that makes them shorter. */
function fromWoff(file: Buffer): Buffer {
  const reader = new ByteReader(file, 'WOFF');
  const [flavour, count] = [reader.seek(4).u32(), reader.seek(12).u16()];
  const directory = [uint32s(flavour), uint16s(count, 0, 0, 0)];
  const tables: Buffer[] = [];
  reader.seek(DIRECTORY_AT);
  for (let end = 12 + 16 * count; tables.length < count; ) {
    const [tag, start, storedLength, length, checksum] = Array.from({ length: 5 }, () => reader.u32());
    checkCount('WOFF', end + length, MOST_FONT_BYTES, 'bytes');
    const stored = file.subarray(start, start + storedLength);
    const table = storedLength < length ? inflateSync(stored, { maxOutputLength: length }) : stored;
    directory.push(uint32s(tag, checksum, end, length));
    const paddedLength = 4 * Math.ceil(length / 4);
    tables.push(Buffer.concat([table], paddedLength));
    end += paddedLength;
  }
  return Buffer.concat([...directory, ...tables]);
}

/** A web font as the OpenType file that HarfBuzz reads. It throws if the font is damaged. */
export async function unpackedFont(file: Buffer): Promise<Uint8Array> {
  if (hasText(file, 0, 'wOFF')) return fromWoff(file);
  if (!hasText(file, 0, 'wOF2')) return file;
  checkCount('WOFF', file.readUInt32BE(UNPACKED_SIZE_AT), MOST_FONT_BYTES, 'bytes');
  return (await import('woff2-encoder/decompress')).default(file);
}
