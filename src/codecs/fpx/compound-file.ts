import { damaged } from '../../base/errors.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';

// Microsoft's Compound File Binary format, [MS-CFB]: a small FAT file system inside one file.
// The cfb package throws on the directories that Kodak's DC260 cameras wrote, and copies every stream on opening.

export const COMPOUND_SIGNATURE = '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1';

/** Sector numbers from here up are marks, such as "end of chain" and "free". */
const FIRST_MARK = 0xfffffffa;
const HEADER_FAT_SECTORS = 109;
const MINI_SECTOR_BYTES = 64;
const MINI_STREAM_CUTOFF = 4096;
const ENTRY_BYTES = 128;

/** A stream or a storage (a folder). `left`, `right` and `child` link each storage's entries in a tree. */
export interface Entry {
  readonly name: string;
  readonly left: number;
  readonly right: number;
  readonly child: number;
  readonly start: number;
  readonly size: number;
}

/** Equal sectors, and the table that gives the next one of each. */
interface Volume {
  readonly data: Buffer;
  readonly sectorBytes: number;
  readonly table: Buffer;
}

const broken = (reason: string) => damaged('FlashPix', reason);
const readerOf = (bytes: Uint8Array) => new ByteReader(bytes, 'FlashPix', 'little');

/** The last sector of a file is often left short, so the length is checked on what is finally needed. */
function sector({ data, sectorBytes }: Omit<Volume, 'table'>, number: number): Buffer {
  if (number * sectorBytes >= data.length) throw broken('it is cut short');
  return data.subarray(number * sectorBytes, (number + 1) * sectorBytes);
}

/** Follows a chain for `size` bytes, or to its end. */
function readChain(volume: Volume, start: number, size?: number): Buffer {
  const table = readerOf(volume.table);
  const parts: Buffer[] = [];
  let length = 0;
  for (let at = start; at < FIRST_MARK && length < (size ?? Infinity); at = table.seek(at * 4).u32()) {
    if (parts.length * volume.sectorBytes > volume.data.length) throw broken('a chain of sectors loops');
    const part = sector(volume, at);
    parts.push(part);
    length += part.length;
    if (part.length < volume.sectorBytes) break;
  }
  if (length < (size ?? 0)) throw broken('it is cut short');
  return Buffer.concat(parts, size);
}

function readVolume(bytes: Buffer): Volume {
  const header = readerOf(bytes);
  const shift = header.seek(30).u16();
  if (shift !== 9 && shift !== 12) throw broken('its sector size is impossible');
  const sectors = { data: bytes.subarray(2 ** shift), sectorBytes: 2 ** shift };
  const count = header.seek(44).u32();
  if (count * sectors.sectorBytes > bytes.length) throw broken('it is cut short');
  let nextList = header.seek(68).u32();
  let list = header.seek(76).section(HEADER_FAT_SECTORS * 4);
  const parts = Array.from({ length: count }, () => {
    if (list.remaining === 0) {
      const more = readerOf(sector(sectors, nextList));
      list = more.section(sectors.sectorBytes - 4);
      nextList = more.u32();
    }
    return sector(sectors, list.u32());
  });
  return { ...sectors, table: Buffer.concat(parts) };
}

export class CompoundFile {
  readonly root: Entry;
  readonly #volume: Volume;
  readonly #directory: ByteReader;
  readonly #miniTableStart: number;
  #mini: Volume | undefined;

  constructor(bytes: Buffer) {
    const header = readerOf(bytes);
    this.#volume = readVolume(bytes);
    this.#directory = readerOf(readChain(this.#volume, header.seek(48).u32()));
    this.#miniTableStart = header.seek(60).u32();
    this.root = this.#entry(0);
  }

  children(storage: Entry): Entry[] {
    const entries: Entry[] = [];
    // A set visits what is added during the loop, and nothing twice.
    const links = new Set([storage.child]);
    for (const link of links) {
      if (link >= FIRST_MARK) continue;
      const entry = this.#entry(link);
      entries.push(entry);
      links.add(entry.left).add(entry.right);
    }
    return entries;
  }

  /** Names are compared without case, as the format asks. */
  find(storage: Entry, name: string): Entry | undefined {
    return this.children(storage).find((entry) => entry.name.toLowerCase() === name.toLowerCase());
  }

  read({ start, size }: Entry): Buffer {
    if (size >= MINI_STREAM_CUTOFF) return readChain(this.#volume, start, size);
    this.#mini ??= {
      data: readChain(this.#volume, this.root.start),
      sectorBytes: MINI_SECTOR_BYTES,
      table: readChain(this.#volume, this.#miniTableStart),
    };
    return readChain(this.#mini, start, size);
  }

  #entry(index: number): Entry {
    const fields = this.#directory.seek(index * ENTRY_BYTES).section(ENTRY_BYTES);
    const [name] = fields.bytes(64).toString('utf16le').split('\0');
    const left = fields.seek(68).u32();
    const right = fields.u32();
    const child = fields.u32();
    return { name, left, right, child, start: fields.seek(116).u32(), size: fields.u32() };
  }
}
