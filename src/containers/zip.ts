import { crc32 } from 'node:zlib';
import { TruesizeError } from '../base/errors.ts';

// PKWARE's APPNOTE, 4.3. Images are compressed already, so files are stored, and their bytes are never copied here.

export interface ZipEntry {
  /** In ASCII. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const END_OF_DIRECTORY = 0x06054b50;
const VERSION = 10;
const MADE_ON_UNIX = 3 << 8;
const READABLE_FILE = 0o100644 * 2 ** 16;
/** 1 January 1980, the earliest date, so that equal sets give equal archives. */
const DATE = (1 << 5) | 1;
const MOST_BYTES = 2 ** 32 - 2 ** 20;

type Field = readonly [length: 2 | 4, value: number];

function record(fields: readonly Field[], name = ''): Buffer {
  const parts = fields.map(([length, value]) => {
    const bytes = Buffer.alloc(length);
    bytes.writeUIntLE(value, 0, length);
    return bytes;
  });
  return Buffer.concat([...parts, Buffer.from(name, 'latin1')]);
}

const short = (value: number): Field => [2, value];
const long = (value: number): Field => [4, value];

/** The pieces of an archive, in order. */
export function zipPieces(entries: readonly ZipEntry[]): Uint8Array[] {
  if (entries.reduce((sum, { bytes }) => sum + bytes.length, 0) > MOST_BYTES)
    throw new TruesizeError(
      'too_many_bytes',
      'The files are too large for a ZIP archive, which holds 4 GiB.',
    );
  const pieces: Uint8Array[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const { name, bytes } of entries) {
    // The version, flags, method, time and date; the checksum and both sizes; the lengths of the name and of extras.
    const common = [
      ...[VERSION, 0, 0, 0, DATE].map(short),
      ...[crc32(bytes), bytes.length, bytes.length].map(long),
      ...[name.length, 0].map(short),
    ];
    const header = record([long(LOCAL_HEADER), ...common], name);
    // The comment's length, the disk and the internal attributes are all zero.
    const place = [...[0, 0, 0].map(short), long(READABLE_FILE), long(offset)];
    directory.push(record([long(CENTRAL_HEADER), short(MADE_ON_UNIX | VERSION), ...common, ...place], name));
    pieces.push(header, bytes);
    offset += header.length + bytes.length;
  }
  const listing = Buffer.concat(directory);
  const counts = [0, 0, entries.length, entries.length].map(short);
  const end = record([long(END_OF_DIRECTORY), ...counts, long(listing.length), long(offset), short(0)]);
  return [...pieces, listing, end];
}
