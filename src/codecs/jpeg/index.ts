import { startsLikeJpeg } from '../../containers/jpeg-segments.ts';
import { embedInJpeg } from '../../metadata/containers/jpeg.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { embedWithGainMap } from './gain-map.ts';
import { openJpeg } from './read.ts';
import { cost, encodeJpeg, planes } from './write.ts';

export const jpeg = defineCodec({
  name: 'jpeg',
  title: 'JPEG',
  mediaType: 'image/jpeg',
  extensions: ['jpg', 'jpeg', 'jpe', 'jfif'],
  otherExtensions: ['mpo'],
  web: { usualFor: 'opaque' },
  reader: { recognises: startsLikeJpeg, open: openJpeg },
  writer: {
    bits: { 8: 'grey8', 24: 'rgb8' },
    maxSize: square(65500),
    qualityFor: (look) => look,
    alwaysLossy: true,
    cost,
    planes,
    encode: encodeJpeg,
    embed: embedInJpeg,
    embedWithGainMap,
  },
});
