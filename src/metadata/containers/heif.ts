import { inflateRawSync } from 'node:zlib';
import { attempt } from '../../base/attempt.ts';
import { bytesOf } from '../../base/raster.ts';
import { latin1, uint16s, uint32s } from '../../bytes/big-endian.ts';
import { type HeifItem, type HeifMeta, readHeifMeta, writeProperties } from '../../containers/heif-items.ts';
import { type StoredItem, writeLocations } from '../../containers/heif-locations.ts';
import { readBoxes, requireBox, rewritten, writeBox, writeFullBox } from '../../containers/iso-boxes.ts';
import { type Embedded, MAX_BLOCK_BYTES, type MetadataBlocks } from '../blocks.ts';
import { collectBlocks, inflateBlock, joinBlock, withoutExifPrefix } from '../collect.ts';
import { xmpWithIptc } from '../iptc-to-xmp.ts';

const XMP_TYPE = 'application/rdf+xml';
/** The reference from a metadata item to the image that it describes. */
export const DESCRIBES = 'cdsc';

/** A phone's file also has XMP for its depth map and gain map, which says nothing of the picture. */
function itemsAboutPrimary({ items, references, primary }: HeifMeta): HeifItem[] {
  const descriptions = references.filter(({ type }) => type === DESCRIBES);
  const attached = new Set(descriptions.map(({ from }) => from));
  const own = new Set(descriptions.filter(({ to }) => to.includes(primary)).map(({ from }) => from));
  return [...items.filter(({ id }) => own.has(id)), ...items.filter(({ id }) => !attached.has(id))];
}

/** The item starts with the offset of its TIFF header, which some writers get wrong or leave out. */
export const exifOfItem = (item: Uint8Array): Uint8Array | undefined =>
  [4 + bytesOf(item).readUInt32BE(0), 4, 0]
    .map((start) => withoutExifPrefix(item.subarray(start)))
    .find(Boolean);

/** The standard means HTTP's "deflate", which has a zlib header, but libheif writes it without one. */
function xmpOf(item: Uint8Array, encoding: string | undefined): Uint8Array {
  if (!encoding) return item;
  return attempt(() => inflateBlock(item)) ?? inflateRawSync(item, { maxOutputLength: MAX_BLOCK_BYTES });
}

/** For AVIF and HEIC alike: the primary image's EXIF and XMP. The codecs read each page's own profile. */
export function extractFromHeif(file: Uint8Array): MetadataBlocks {
  return collectBlocks((offer) => {
    const meta = readHeifMeta(bytesOf(file));
    for (const { id, type, contentType, contentEncoding } of itemsAboutPrimary(meta)) {
      if (type !== 'Exif' && !(type === 'mime' && contentType === XMP_TYPE)) continue;
      offer(type === 'Exif' ? 'exif' : 'xmp', () => {
        const extents = meta.extents.get(id);
        const item = extents && joinBlock(extents);
        return item && (type === 'Exif' ? exifOfItem(item) : xmpOf(item, contentEncoding));
      });
    }
  });
}

interface NewItem extends StoredItem {
  /** The item's type, then its name and media type, each ending in a zero. */
  readonly info: string;
}

function writeItemInfo({ boxes, items }: HeifMeta, added: readonly NewItem[]): Buffer {
  const iinf = requireBox(boxes, 'iinf');
  const entries = added.map(({ id, info }) => writeFullBox('infe', 2, 0, uint16s(id, 0), latin1(info)));
  return writeFullBox(
    'iinf',
    0,
    0,
    uint16s(items.length + added.length),
    iinf.subarray(iinf[0] === 0 ? 6 : 8),
    ...entries,
  );
}

function writeReferences({ references, primary }: HeifMeta, added: readonly NewItem[]): Buffer[] {
  const all = [...references, ...added.map(({ id }) => ({ type: DESCRIBES, from: id, to: [primary] }))];
  const entries = all.map(({ type, from, to }) => writeBox(type, uint16s(from, to.length, ...to)));
  return all.length > 0 ? [writeFullBox('iref', 0, 0, ...entries)] : [];
}

/** Descriptive properties must precede transformative ones, so the profile goes first. */
function withProfile(meta: HeifMeta, icc: Uint8Array | undefined): HeifMeta {
  if (!icc) return meta;
  const { properties, associations, primary } = meta;
  const link = { index: properties.length + 1, essential: false };
  return {
    ...meta,
    properties: [...properties, { type: 'colr', data: Buffer.concat([latin1('prof'), icc]) }],
    associations: new Map(associations).set(primary, [link, ...(associations.get(primary) ?? [])]),
  };
}

const REBUILT_BOXES = ['iloc', 'iinf', 'iref', 'iprp', 'idat'];

/** Adds items to a still AVIF, leaving its coded pictures as they are. The format has no place for IPTC. */
export function embedInAvif(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const { exif, icc, iptc } = blocks;
  const xmp = xmpWithIptc(blocks);
  const meta = readHeifMeta(bytesOf(file));
  const firstId = Math.max(...meta.items.map(({ id }) => id)) + 1;
  const added = [
    ...(exif ? [{ info: 'Exif\0', data: Buffer.concat([uint32s(0), exif]) }] : []),
    ...(xmp ? [{ info: `mime\0${XMP_TYPE}\0`, data: xmp }] : []),
  ].map((item, i) => ({ ...item, id: firstId + i }));
  const items = [...[...meta.extents].map(([id, parts]) => ({ id, data: Buffer.concat(parts) })), ...added];
  const tables = [
    writeItemInfo(meta, added),
    ...writeReferences(meta, added),
    writeProperties(withProfile(meta, icc)),
  ];
  const kept = meta.boxes.filter(({ type }) => !REBUILT_BOXES.includes(type)).map(rewritten);
  const head = (dataStart: number) =>
    Buffer.concat([
      writeBox('ftyp', requireBox(readBoxes(file), 'ftyp')),
      writeFullBox('meta', 0, 0, ...kept, writeLocations(items, dataStart), ...tables),
    ]);
  const dataStart = head(0).length + writeBox('mdat').length;
  const bytes = Buffer.concat([head(dataStart), writeBox('mdat', ...items.map(({ data }) => data))]);
  return { bytes, dropped: iptc ? ['iptc'] : [] };
}
