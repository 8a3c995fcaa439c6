import { bytesOf } from '../../base/raster.ts';
import { type RiffChunk, riffChunks, writeRiff } from '../../containers/riff-chunks.ts';
import type { Embedded, MetadataBlocks } from '../blocks.ts';
import { collectBlocks, withoutExifPrefix } from '../collect.ts';
import { withAdobeRgb } from '../exif/adobe-rgb.ts';
import { xmpWithIptc } from '../iptc-to-xmp.ts';

/** Each block's chunk, and its bit in the VP8X chunk. */
const CHUNKS = {
  icc: { type: 'ICCP', flag: 0x20 },
  exif: { type: 'EXIF', flag: 0x08 },
  xmp: { type: 'XMP ', flag: 0x04 },
} as const;

const ALPHA_FLAG = 0x10;

export function extractFromWebp(file: Uint8Array): MetadataBlocks {
  const blocks = collectBlocks((offer) => {
    for (const { type, data } of riffChunks(file)) {
      if (type === CHUNKS.icc.type) offer('icc', () => data);
      else if (type === CHUNKS.exif.type) offer('exif', () => withoutExifPrefix(data));
      else if (type === CHUNKS.xmp.type) offer('xmp', () => data);
    }
  });
  return withAdobeRgb(blocks);
}

/** A simple file has no VP8X chunk, so one is made from the header of its lossy or lossless bitstream. */
function extendedHeader({ type, data }: RiffChunk): Buffer {
  if (type === 'VP8X') return Buffer.from(data);
  const header = Buffer.alloc(10);
  const lossless = type === 'VP8L';
  const word = data.readUInt32LE(lossless ? 1 : 6);
  // Both have 14 bits a side. VP8L stores each side less one, as VP8X does.
  header.writeUIntLE(lossless ? word & 0x3fff : (word & 0x3fff) - 1, 4, 3);
  header.writeUIntLE(lossless ? (word >> 14) & 0x3fff : ((word >> 16) & 0x3fff) - 1, 7, 3);
  if (lossless && (word >> 28) & 1) header[0] = ALPHA_FLAG;
  return header;
}

/** The format fixes the order: header, profile, picture, EXIF, XMP. It has no place for IPTC. */
export function embedInWebp(file: Uint8Array, given: MetadataBlocks): Embedded {
  const blocks = { ...given, xmp: xmpWithIptc(given) };
  const existing = [...riffChunks(file)];
  const header = extendedHeader(existing[0]);
  const added = (name: keyof typeof CHUNKS): RiffChunk[] => {
    const block = blocks[name];
    const { type, flag } = CHUNKS[name];
    if (!block) return existing.filter((chunk) => chunk.type === type);
    header[0] |= flag;
    return [{ type, data: bytesOf(block) }];
  };
  const notPicture = ['VP8X', ...Object.values(CHUNKS).map(({ type }) => type)];
  const picture = existing.filter(({ type }) => !notPicture.includes(type));
  const chunks = [
    { type: 'VP8X', data: header },
    ...added('icc'),
    ...picture,
    ...added('exif'),
    ...added('xmp'),
  ];
  return { bytes: writeRiff('WEBP', chunks), dropped: blocks.iptc ? ['iptc'] : [] };
}
