import { hasText } from '../../binary/byte-reader.ts';
import { toSharp } from '../../colour/sharp-pixels.ts';
import { embedInAvif, extractFromHeif } from '../../metadata/containers/heif.ts';
import type { Codec } from '../codec.ts';
import { openWithSharp } from '../sharp/read.ts';
import { square } from '../sharp/write.ts';

const MOST_BRAND_BYTES = 256;

function recognises(bytes: Buffer): boolean {
  if (!hasText(bytes, 4, 'ftyp')) return false;
  const brands = bytes.toString('latin1', 8, Math.min(bytes.readUInt32BE(0), MOST_BRAND_BYTES));
  return /^(.{4})*avi[fs]/s.test(brands);
}

export const avif: Codec = {
  name: 'avif',
  title: 'AVIF',
  mediaType: 'image/avif',
  extensions: ['avif'],
  web: true,
  reader: {
    recognises,
    open: (bytes, page) => openWithSharp('AVIF', bytes, page, () => extractFromHeif(bytes)),
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    maxSize: square(16384),
    lossy: true,
    encode: ([frame], { quality, lossless, subsampling }) =>
      toSharp(frame)
        .avif({ quality, lossless, chromaSubsampling: lossless ? '4:4:4' : subsampling })
        .toBuffer(),
    embed: embedInAvif,
  },
};
