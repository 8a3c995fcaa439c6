import { latin1, uint16s, uint32s } from '../bytes/big-endian.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { BLOCK_NAMES, type MetadataBlocks } from './blocks.ts';
import { collectBlocks, type Offer, withoutExifPrefix } from './collect.ts';

/** One of Photoshop's image resources, as PSD, JPEG's APP13 and TIFF's tag 34377 hold them. */
export interface Resource {
  readonly id: number;
  readonly data: Uint8Array;
}

const SIGNATURE = '8BIM';
/** Other programs' resources have the same layout, and numbers of their own. */
const FOREIGN_SIGNATURES = ['MeSa', 'PHUT', 'AgHg', 'DCSR'];
const SMALLEST_RESOURCE = 12;
const MAX_RESOURCES = 0x10000;

const BLOCK_IDS = { iptc: 0x0404, icc: 0x040f, exif: 0x0422, xmp: 0x0424 } as const;

/** The resources as far as they are sound. One that is cut short gives what there is of it. Never throws. */
export function readResources(bytes: Uint8Array): Resource[] {
  const reader = new ByteReader(bytes, 'Photoshop');
  const resources: Resource[] = [];
  for (let left = MAX_RESOURCES; left > 0 && reader.remaining >= SMALLEST_RESOURCE; left--) {
    const [signature, id] = [reader.latin1(4), reader.u16()];
    // The name and its length byte are padded to an even size.
    const nameSize = reader.u8() | 1;
    const known = signature === SIGNATURE || FOREIGN_SIGNATURES.includes(signature);
    if (!known || nameSize + 4 > reader.remaining) break;
    const length = reader.skip(nameSize).u32();
    const data = reader.bytes(Math.min(length, reader.remaining));
    if (signature === SIGNATURE) resources.push({ id, data });
    // Some writers leave out the padding after the data.
    if (length % 2 === 1 && bytes[reader.position] === 0) reader.skip(1);
  }
  return resources;
}

export const writeResources = (resources: readonly Resource[]): Buffer =>
  Buffer.concat(
    resources.flatMap(({ id, data }) => [
      latin1(SIGNATURE),
      uint16s(id, 0),
      uint32s(data.length),
      data,
      Buffer.alloc(data.length % 2),
    ]),
  );

export function offerResources(resources: readonly Resource[], offer: Offer): void {
  for (const { id, data } of resources) {
    const name = BLOCK_NAMES.find((candidate) => BLOCK_IDS[candidate] === id);
    if (name) offer(name, () => (name === 'exif' ? withoutExifPrefix(data) : data));
  }
}

export const blocksFromResources = (resources: readonly Resource[]): MetadataBlocks =>
  collectBlocks((offer) => offerResources(resources, offer));

export const resourcesFromBlocks = (blocks: MetadataBlocks): Resource[] =>
  BLOCK_NAMES.flatMap((name) => {
    const data = blocks[name];
    return data ? [{ id: BLOCK_IDS[name], data }] : [];
  }).sort((a, b) => a.id - b.id);
