import { hasText } from '../../bytes/byte-reader.ts';
import { embedInWebp } from '../../metadata/containers/webp.ts';
import { defineCodec } from '../codec.ts';
import { qualityScale } from '../shared/looks.ts';
import { square } from '../shared/sizes.ts';
import { openWebp } from './read.ts';
import { cost, encodeAnimation, encodeWebp, planes } from './write.ts';

export const webp = defineCodec({
  name: 'webp',
  title: 'WebP',
  mediaType: 'image/webp',
  extensions: ['webp'],
  web: { rank: 2 },
  reader: {
    recognises: (bytes) => hasText(bytes, 0, 'RIFF') && hasText(bytes, 8, 'WEBP'),
    open: openWebp,
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    maxSize: square(16383),
    qualityFor: qualityScale('webp'),
    suitsDrawings: true,
    densityInExif: true,
    cost,
    encode: encodeWebp,
    encodeFrames: encodeAnimation,
    planes,
    embed: embedInWebp,
  },
});
