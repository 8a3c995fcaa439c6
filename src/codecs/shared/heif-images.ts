import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { ByteReader, hasText } from '../../bytes/byte-reader.ts';
import { profileForCicp } from '../../colour/cicp-profile.ts';
import { type HeifMeta, propertiesOf } from '../../containers/heif-items.ts';
import { type Box, findBox } from '../../containers/iso-boxes.ts';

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

/** The pictures that stand for themselves, the primary one first: no tiles, thumbnails, masks or gain maps. */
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

/** An image, then the first one that it is derived from, and so on: a grid leaves some facts to its tiles. */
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

export function alphaOf(meta: HeifMeta, id: number): 'none' | 'straight' | 'premultiplied' {
  const ids = lineage(meta, id);
  const isAlpha = (item: number) => {
    const name = findBox(propertiesOf(meta, item), 'auxC');
    return name && ALPHA_NAMES.some((urn) => hasText(name, 4, urn));
  };
  const { references } = meta;
  if (
    !references.some(
      ({ type, from, to }) => type === 'auxl' && to.some((at) => ids.includes(at)) && isAlpha(from),
    )
  ) {
    return 'none';
  }
  return references.some(({ type, from }) => type === 'prem' && ids.includes(from))
    ? 'premultiplied'
    : 'straight';
}

/** After the crop and the quarter turns that the image's properties call for, in their order. */
export function shownSize(meta: HeifMeta, id: number, format: string): Size {
  const properties = propertiesOf(meta, id);
  const extent = findBox(properties, 'ispe');
  if (!extent) throw damaged(format, 'it does not give its size');
  const reader = new ByteReader(extent, format).skip(4);
  let [width, height] = [reader.u32(), reader.u32()];
  for (const { type, data } of properties) {
    if (type === 'irot' && data[0] & 1) [width, height] = [height, width];
    if (type !== 'clap') continue;
    const crop = new ByteReader(data, format);
    [width, height] = [width, height].map((side) => Math.min(side, Math.round(crop.u32() / crop.u32()) || 0));
  }
  return { width, height };
}
