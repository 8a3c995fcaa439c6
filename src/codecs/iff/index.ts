import { hasText } from '../../bytes/byte-reader.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { FORMAT } from './format.ts';
import { openIff } from './read.ts';
import { writeIff } from './write.ts';

export const iff = defineCodec({
  name: 'iff',
  title: FORMAT,
  mediaType: 'image/x-maya-iff',
  extensions: ['iff'],
  aliases: ['miff'],
  reader: { recognises: (bytes) => hasText(bytes, 0, 'FOR4') && hasText(bytes, 8, 'CIMG'), open: openIff },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    maxSize: square(65535),
    encode: async (raster) => writeIff(raster),
  },
});
