import { bytesOf } from '../../base/raster.ts';
import { type Box, findBox, readBoxes, writeBox } from '../../containers/iso-boxes.ts';
import type { Embedded, MetadataBlocks } from '../../metadata/blocks.ts';
import { collectBlocks, withoutExifPrefix } from '../../metadata/collect.ts';
import { offerResources, readResources } from '../../metadata/photoshop-resources.ts';
import { findProfile, profileBox } from './boxes.ts';

/** The identifiers of each block's `uuid` box. The first is the one that most readers know. */
const UUIDS = {
  exif: ['4a706754696666457869662d3e4a5032', '0537cdab9d0c4431a72afa561f2a113e'],
  iptc: ['33c7a4d2b81d4723a0baf1a3e097ad38', '09a14e97c0b442e0bebf36df6f0ce36f'],
  xmp: ['be7acfcb97a942e89c71999491e3afac'],
};
const UUID_BLOCKS = ['exif', 'iptc', 'xmp'] as const;
const PHOTOSHOP_UUID = '2c4c0100850440b9a03e562148d6dfeb';
const UUID_BYTES = 16;

export const headerBoxes = (boxes: readonly Box[]): Box[] =>
  readBoxes(findBox(boxes, 'jp2h') ?? Buffer.alloc(0));

export const extractFromJp2 = (boxes: readonly Box[]): MetadataBlocks =>
  collectBlocks((offer) => {
    const profile = findProfile(headerBoxes(boxes));
    if (profile) offer('icc', () => profile);
    for (const { type, data } of boxes) {
      if (type === 'xml ' && data.includes('<x:xmpmeta')) offer('xmp', () => data);
      if (type !== 'uuid') continue;
      const uuid = data.toString('hex', 0, UUID_BYTES);
      const block = data.subarray(UUID_BYTES);
      const name = UUID_BLOCKS.find((candidate) => UUIDS[candidate].includes(uuid));
      if (name) offer(name, () => (name === 'exif' ? withoutExifPrefix(block) : block));
      if (uuid === PHOTOSHOP_UUID) offerResources(readResources(block), offer);
    }
  });

export function embedInJp2(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  const added = UUID_BLOCKS.flatMap((name) => {
    const block = blocks[name];
    return block ? [writeBox('uuid', Buffer.from(UUIDS[name][0], 'hex'), block)] : [];
  });
  const rewrite = ({ type, data }: Box): Buffer[] => {
    if (type === 'colr' && blocks.icc) return [profileBox(blocks.icc)];
    if (type === 'jp2h') return [writeBox(type, ...readBoxes(data).flatMap(rewrite)), ...added];
    return [writeBox(type, data)];
  };
  return { bytes: Buffer.concat(readBoxes(bytesOf(file)).flatMap(rewrite)), dropped: [] };
}
