import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import { profileForCicp } from '../../colour/cicp-profile.ts';
import { type HeifMeta, propertiesOf, writeProperties } from '../../containers/heif-items.ts';
import {
  type Box,
  findBox,
  readBoxes,
  requireBox,
  rewritten,
  writeFullBox,
} from '../../containers/iso-boxes.ts';

// What HEIC and AVIF share: how a file lists its pictures and describes them.

const MAX_BRAND_BYTES = 256;

/** The major and compatible brands. Empty for a file of another kind. */
export function brandsOf(bytes: Buffer): string[] {
  if (!hasText(bytes, 4, 'ftyp')) return [];
  return bytes.toString('latin1', 8, Math.min(bytes.readUInt32BE(0), MAX_BRAND_BYTES)).match(/.{4}/gs) ?? [];
}

export const isAvif = (bytes: Buffer): boolean =>
  brandsOf(bytes).some((brand) => brand === 'avif' || brand === 'avis');

/** The profile in one of these `colr` boxes, or else one that says what their code points say. */
export function profileIn(properties: readonly Box[]): Uint8Array | undefined {
  const colours = properties.filter(({ type }) => type === 'colr').map(({ data }) => data);
  const stored = colours.find((data) => hasText(data, 0, 'prof') || hasText(data, 0, 'rICC'));
  const codes = colours.find((data) => hasText(data, 0, 'nclx') && data.length >= 8);
  return stored?.subarray(4) ?? (codes && profileForCicp(codes.readUInt16BE(4), codes.readUInt16BE(6)));
}

const PICTURE_TYPES = ['hvc1', 'av01', 'avc1', 'vvc1', 'jpeg', 'j2k1', 'unci', 'grid', 'iden', 'iovl'];
export const ALPHA_URN = 'urn:mpeg:mpegB:cicp:systems:auxiliary:alpha';
const ALPHA_NAMES = [ALPHA_URN, 'urn:mpeg:hevc:2015:auxid:1'];
const MAX_DERIVATIONS = 4;

/** Lists the file's real pictures, with the primary one first. Tiles, thumbnails, masks and gain maps are left out. */
export function topLevelImages({ items, references, primary }: HeifMeta): number[] {
  const parts = new Set(
    references.flatMap(({ type, from, to }) => {
      if (type === 'dimg') return to;
      return type === 'thmb' || type === 'auxl' ? [from] : [];
    }),
  );
  const others = items.filter(
    ({ id, type }) => id !== primary && PICTURE_TYPES.includes(type) && !parts.has(id),
  );
  return [primary, ...others.map(({ id }) => id)];
}

/** Lists an image, the first image that it is derived from, and so on, because a grid leaves some facts to its tiles. */
function lineage({ references }: HeifMeta, id: number): number[] {
  const ids = [id];
  for (const at of ids) {
    const source = references.find(({ type, from }) => type === 'dimg' && from === at)?.to[0];
    if (source !== undefined && ids.length <= MAX_DERIVATIONS) ids.push(source);
  }
  return ids;
}

export const inheritedProperties = (meta: HeifMeta, id: number): Box[] =>
  lineage(meta, id).flatMap((at) => propertiesOf(meta, at));

/** The auxiliary image of one of these kinds that belongs to an image. */
export function auxiliaryOf(meta: HeifMeta, id: number, kinds: readonly string[]): number | undefined {
  const ids = lineage(meta, id);
  const isWanted = (item: number) => {
    const name = findBox(propertiesOf(meta, item), 'auxC');
    return name && kinds.some((urn) => hasText(name, 4, urn));
  };
  return meta.references.find(
    ({ type, from, to }) => type === 'auxl' && to.some((at) => ids.includes(at)) && isWanted(from),
  )?.from;
}

export const TRANSFORMS = ['clap', 'irot', 'imir'];

/**
 * Older writers attached a crop, a turn or a mirroring to the colour alone, and browsers apply it to the alpha too.
 * This gives a file in which the alpha has them as well. Its new `meta` box goes at the end, so that no offset moves.
 */
export function withAlphaTransformed(file: Buffer, meta: HeifMeta, id: number): Buffer {
  const alpha = auxiliaryOf(meta, id, ALPHA_NAMES);
  const linksOf = (item: number) => meta.associations.get(item) ?? [];
  const transformsOf = (item: number) =>
    linksOf(item).filter(({ index }) => TRANSFORMS.includes(meta.properties[index - 1]?.type));
  if (alpha === undefined || transformsOf(id).length === 0 || transformsOf(alpha).length > 0) return file;
  const associations = new Map(meta.associations).set(alpha, [...linksOf(alpha), ...transformsOf(id)]);
  const boxes = meta.boxes.map((box) =>
    box.type === 'iprp' ? writeProperties({ ...meta, associations }) : rewritten(box),
  );
  const copy = Buffer.concat([file, writeFullBox('meta', 0, 0, Buffer.concat(boxes))]);
  const tops = readBoxes(file);
  const startOf = (data: Buffer) => data.byteOffset - file.byteOffset;
  copy.write('free', startOf(requireBox(tops, 'meta')) - 4, 'latin1');
  // A last box may give its size as "to the end of the file".
  const { data: last } = tops[tops.length - 1];
  if (file.readUInt32BE(startOf(last) - 8) === 0) copy.writeUInt32BE(last.length + 8, startOf(last) - 8);
  return copy;
}

export function alphaOf(meta: HeifMeta, id: number): 'none' | 'straight' | 'premultiplied' {
  if (auxiliaryOf(meta, id, ALPHA_NAMES) === undefined) return 'none';
  const { references } = meta;
  const ids = lineage(meta, id);
  return references.some(({ type, from }) => type === 'prem' && ids.includes(from))
    ? 'premultiplied'
    : 'straight';
}

export function storedSize(meta: HeifMeta, id: number, format: string): Size {
  const extent = findBox(propertiesOf(meta, id), 'ispe');
  if (!extent) throw damaged(format, 'it does not give its size');
  const reader = new ByteReader(extent, format).skip(4);
  return { width: reader.u32(), height: reader.u32() };
}

/** The image's size after the crop and the quarter turns in its properties, applied in their order. */
export function shownSize(meta: HeifMeta, id: number, format: string): Size {
  let { width, height } = storedSize(meta, id, format);
  for (const { type, data } of propertiesOf(meta, id)) {
    if (type === 'irot' && data[0] & 1) [width, height] = [height, width];
    if (type !== 'clap') continue;
    const crop = new ByteReader(data, format);
    [width, height] = [width, height].map((side) => Math.min(side, Math.round(crop.u32() / crop.u32()) || 0));
  }
  return { width, height };
}

/** The profile of the HDR picture that a `tmap` item stands for. */
export const alternateProfile = (meta: HeifMeta, id: number): Uint8Array | undefined =>
  profileIn(propertiesOf(meta, id));
