import { bytesOf } from '../../base/raster.ts';
import { type RiffChunk, riffChunks, writeRiff } from '../../containers/riff-chunks.ts';
import { ALPHA_FLAG, extendedHeader } from '../../containers/webp-header.ts';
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
function headerFor({ type, data }: RiffChunk): Buffer {
  if (type === 'VP8X') return Buffer.from(data);
  const lossless = type === 'VP8L';
  const word = data.readUInt32LE(lossless ? 1 : 6);
  // Both have 14 bits a side. VP8L stores each side less one.
  if (!lossless) return extendedHeader({ width: word & 0x3fff, height: (word >> 16) & 0x3fff }, 0);
  const size = { width: (word & 0x3fff) + 1, height: ((word >> 14) & 0x3fff) + 1 };
  return extendedHeader(size, (word >> 28) & 1 ? ALPHA_FLAG : 0);
}

/** The format fixes the order: header, profile, picture, EXIF, XMP. It has no place for IPTC. */
export function embedInWebp(file: Uint8Array, given: MetadataBlocks): Embedded {
  const blocks = { ...given, xmp: xmpWithIptc(given) };
  const existing = [...riffChunks(file)];
  const header = headerFor(existing[0]);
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
