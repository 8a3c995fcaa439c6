import type { HeifMeta } from '../../containers/heif-items.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import { DESCRIBES } from '../../metadata/containers/heif.ts';
import { APPLE_GAIN_MAP } from '../../metadata/gain-map/apple.ts';
import type { SourceGainMap, SourceImage } from '../reader.ts';
import { openGainMap } from './gain-map.ts';
import { alternateProfile, auxiliaryOf, topLevelImages } from './heif-images.ts';

type OpenItem = (id: number) => Promise<SourceImage>;

/** The standard's form is a `tmap` item that is derived from the picture and its map. Apple's is an auxiliary image. */
async function findGainMap(
  meta: HeifMeta,
  id: number,
  photo: MetadataBlocks,
  open: OpenItem,
): Promise<SourceGainMap | undefined> {
  const { items, references, extents } = meta;
  const dataOf = (item?: number) => (item === undefined ? undefined : extents.get(item)?.at(0));
  const mapped = new Set(items.filter(({ type }) => type === 'tmap').map((item) => item.id));
  const link = references.find(
    ({ type, from, to }) => type === 'dimg' && mapped.has(from) && to[0] === id && to.length === 2,
  );
  // The item starts with a version of its own.
  const standard =
    link &&
    (await openGainMap(
      { iso: dataOf(link.from)?.subarray(1), icc: alternateProfile(meta, link.from) },
      photo,
      () => open(link.to[1]),
    ));
  const apple = auxiliaryOf(meta, id, [APPLE_GAIN_MAP]);
  if (standard || apple === undefined) return standard;
  const description = references.find(({ type, to }) => type === DESCRIBES && to.includes(apple));
  return openGainMap({ xmp: dataOf(description?.from), isApple: true }, photo, () => open(apple));
}

/** Each top-level image is a page. */
export async function openHeifPage(meta: HeifMeta, page: number, open: OpenItem): Promise<SourceImage> {
  const images = topLevelImages(meta);
  const id = images[page] ?? meta.primary;
  const image = await open(id);
  return {
    ...image,
    header: { ...image.header, frames: images.length },
    gainMap: () => findGainMap(meta, id, image.metadata(), open),
  };
}
