import { toSharp } from '../../colour/sharp-pixels.ts';
import { embedInAvif } from '../../metadata/containers/heif.ts';
import type { Codec } from '../codec.ts';
import { isAvif } from '../shared/heif-images.ts';
import { square } from '../shared/sizes.ts';
import { openAvif } from './read.ts';

export const avif: Codec = {
  name: 'avif',
  title: 'AVIF',
  mediaType: 'image/avif',
  extensions: ['avif'],
  web: true,
  reader: { recognises: isAvif, open: openAvif },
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
