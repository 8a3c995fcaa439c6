import { damaged } from '../base/errors.ts';
import { uint16s, uint32s } from '../bytes/big-endian.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { type Box, findBox, readBoxes, requireBox, rewritten, writeBox, writeFullBox } from './iso-boxes.ts';

export interface HeifItem {
  readonly id: number;
  readonly type: string;
  /** A view of its three bytes of flags. */
  readonly flags: Buffer;
  /** The media type and the compression of a `mime` item. */
  readonly contentType?: string;
  readonly contentEncoding?: string;
}

interface HeifReference {
  readonly type: string;
  readonly from: number;
  readonly to: readonly number[];
}

interface HeifAssociation {
  /** Into `properties`, from 1. */
  readonly index: number;
  readonly essential: boolean;
}

/** The `meta` box of a HEIC or AVIF file (ISO/IEC 23008-12). */
export interface HeifMeta {
  readonly boxes: readonly Box[];
  readonly primary: number;
  readonly items: readonly HeifItem[];
  readonly references: readonly HeifReference[];
  readonly properties: readonly Box[];
  readonly associations: ReadonlyMap<number, readonly HeifAssociation[]>;
  /** Each item's data, as views of the file. An item that lies outside the file has no entry. */
  readonly extents: ReadonlyMap<number, readonly Buffer[]>;
}

/**
 * The limit is far above what a gigapixel grid needs. An extent can take no bytes, so the file's size does not limit
 * their count.
 */
const MAX_ENTRIES = 0x40000;

function openFullBox(data: Buffer): { reader: ByteReader; version: number; flags: number } {
  const reader = new ByteReader(data, 'HEIF');
  const word = reader.u32();
  return { reader, version: word >>> 24, flags: word & 0xffffff };
}

const readId = (reader: ByteReader, wide: boolean): number => (wide ? reader.u32() : reader.u16());

function readSized(reader: ByteReader, size: number): number {
  if (size === 0) return 0;
  return size === 8 ? reader.u64() : reader.u32();
}

function checked(count: number): number {
  if (count > MAX_ENTRIES) throw damaged('HEIF', 'it lists too many items');
  return count;
}

function readItems(iinf: Buffer): HeifItem[] {
  return readBoxes(iinf.subarray(iinf[0] === 0 ? 6 : 8)).map(({ data }) => {
    const { reader, version } = openFullBox(data);
    const id = readId(reader, version > 2);
    const type = version < 2 ? '' : reader.skip(2).latin1(4);
    const [, contentType, contentEncoding] = reader.latin1(Math.min(reader.remaining, 1024)).split('\0');
    return { id, type, flags: data.subarray(1, 4), contentType, contentEncoding };
  });
}

function readReferences(iref: Buffer | undefined): HeifReference[] {
  if (!iref) return [];
  const wide = iref[0] > 0;
  let total = 0;
  return readBoxes(iref.subarray(4)).map(({ type, data }) => {
    const reader = new ByteReader(data, 'HEIF');
    const [from, length] = [readId(reader, wide), reader.u16()];
    total = checked(total + length);
    return { type, from, to: Array.from({ length }, () => readId(reader, wide)) };
  });
}

function readAssociations(boxes: readonly Box[]): Map<number, HeifAssociation[]> {
  const associations = new Map<number, HeifAssociation[]>();
  let total = 0;
  for (const { data } of boxes.filter(({ type }) => type === 'ipma')) {
    const { reader, version, flags } = openFullBox(data);
    const essentialBit = flags & 1 ? 0x8000 : 0x80;
    for (let left = reader.u32(); left > 0; left--) {
      const [id, length] = [readId(reader, version > 0), reader.u8()];
      total = checked(total + length + 1);
      const words = Array.from({ length }, () => (flags & 1 ? reader.u16() : reader.u8()));
      associations.set(
        id,
        words.map((word) => ({ index: word % essentialBit, essential: word >= essentialBit })),
      );
    }
  }
  return associations;
}

/** `stores` holds what each construction method counts its offsets in: the file, then the `idat` box. */
function readExtents(iloc: Buffer, stores: readonly (Buffer | undefined)[]): Map<number, Buffer[]> {
  const { reader, version } = openFullBox(iloc);
  const sizes = reader.u16();
  const offsetSize = sizes >> 12;
  const lengthSize = (sizes >> 8) & 15;
  const baseSize = (sizes >> 4) & 15;
  const indexSize = version > 0 ? sizes & 15 : 0;
  const extents = new Map<number, Buffer[]>();
  let total = 0;
  for (let left = readId(reader, version > 1); left > 0; left--) {
    const id = readId(reader, version > 1);
    const store = stores[version > 0 ? reader.u16() & 15 : 0];
    const external = reader.u16();
    const base = readSized(reader, baseSize);
    const count = reader.u16();
    total = checked(total + count + 1);
    const parts = Array.from({ length: count }, () => {
      const start = base + readSized(reader.skip(indexSize), offsetSize);
      const length = readSized(reader, lengthSize);
      if (!store || external || start + length > store.length) return undefined;
      return store.subarray(start, length === 0 ? undefined : start + length);
    });
    if (parts.every((part) => part !== undefined)) extents.set(id, parts);
  }
  return extents;
}

export function readHeifMeta(file: Buffer): HeifMeta {
  const boxes = readBoxes(requireBox(readBoxes(file), 'meta').subarray(4));
  const propertyBoxes = readBoxes(requireBox(boxes, 'iprp'));
  const pitm = openFullBox(requireBox(boxes, 'pitm'));
  return {
    boxes,
    primary: readId(pitm.reader, pitm.version > 0),
    items: readItems(requireBox(boxes, 'iinf')),
    references: readReferences(findBox(boxes, 'iref')),
    properties: readBoxes(requireBox(propertyBoxes, 'ipco')),
    associations: readAssociations(propertyBoxes),
    extents: readExtents(requireBox(boxes, 'iloc'), [file, findBox(boxes, 'idat')]),
  };
}

export const propertiesOf = ({ properties, associations }: HeifMeta, id: number): Box[] =>
  (associations.get(id) ?? []).flatMap(({ index }) => properties[index - 1] ?? []);

/** The `iprp` box. */
export function writeProperties({ properties, associations }: HeifMeta): Buffer {
  const wide = [...associations.keys()].some((id) => id > 0xffff);
  const entries = [...associations].flatMap(([id, own]) => {
    const words = own.map(({ index, essential }) => index + (essential ? 0x8000 : 0));
    return [wide ? uint32s(id) : uint16s(id), Uint8Array.of(own.length), uint16s(...words)];
  });
  return writeBox(
    'iprp',
    writeBox('ipco', Buffer.concat(properties.map(rewritten))),
    writeFullBox('ipma', Number(wide), 1, uint32s(associations.size), Buffer.concat(entries)),
  );
}
