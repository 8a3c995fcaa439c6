import { hasText } from '../../bytes/byte-reader.ts';
import { JPEG_SIGNATURE } from '../../containers/jpeg-segments.ts';
import { embedInJpeg } from '../../metadata/containers/jpeg.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { Codec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { jfifSegment } from './jfif.ts';
import { openJpeg } from './read.ts';

export const jpeg: Codec = {
  name: 'jpeg',
  title: 'JPEG',
  mediaType: 'image/jpeg',
  extensions: ['jpg', 'jpeg', 'jpe', 'jfif'],
  web: { usualFor: 'opaque' },
  reader: { recognises: (bytes) => hasText(bytes, 0, JPEG_SIGNATURE), open: openJpeg },
  writer: {
    bits: { 8: 'grey8', 24: 'rgb8' },
    maxSize: square(65500),
    lossy: true,
    alwaysLossy: true,
    async encode([frame], { quality, progressive, subsampling, density }) {
      const file = await encodeWithSharp(frame, 'jpeg', {
        quality,
        progressive,
        chromaSubsampling: subsampling,
      });
      // sharp would state the density in an EXIF block of its own, which `metadata=none` must not have.
      return density ? Buffer.concat([file.subarray(0, 2), jfifSegment(density), file.subarray(2)]) : file;
    },
    embed: embedInJpeg,
  },
};
