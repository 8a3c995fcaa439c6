import { hasText } from '../../binary/byte-reader.ts';
import { writeJpegSegment } from '../../binary/jpeg-segments.ts';
import { toSharp } from '../../colour/sharp-pixels.ts';
import type { Density } from '../../metadata/blocks.ts';
import { embedInJpeg } from '../../metadata/containers/jpeg.ts';
import type { Codec } from '../codec.ts';
import { square } from '../sharp/write.ts';
import { openJpeg } from './read.ts';

const APP0 = 0xe0;
const DOTS_PER_INCH = 1;

/** sharp would state the density in an EXIF block of its own, which `metadata=none` must not have. */
function withJfif(file: Buffer, { x, y }: Density): Buffer {
  const fields = Buffer.from([...Buffer.from('JFIF\0'), 1, 2, DOTS_PER_INCH, 0, 0, 0, 0, 0, 0]);
  for (const [i, dots] of [x, y].entries()) {
    fields.writeUInt16BE(Math.min(65535, Math.max(1, Math.round(dots))), 8 + 2 * i);
  }
  return Buffer.concat([file.subarray(0, 2), writeJpegSegment(APP0, fields), file.subarray(2)]);
}

export const jpeg: Codec = {
  name: 'jpeg',
  title: 'JPEG',
  mediaType: 'image/jpeg',
  extensions: ['jpg', 'jpeg', 'jpe', 'jfif'],
  web: true,
  reader: { recognises: (bytes) => hasText(bytes, 0, '\xff\xd8\xff'), open: openJpeg },
  writer: {
    bits: { 8: 'grey8', 24: 'rgb8' },
    maxSize: square(65500),
    lossy: true,
    async encode([frame], { quality, progressive, subsampling, density }) {
      const file = await toSharp(frame)
        .jpeg({ quality, progressive, chromaSubsampling: subsampling })
        .toBuffer();
      return density ? withJfif(file, density) : file;
    },
    embed: embedInJpeg,
  },
};
