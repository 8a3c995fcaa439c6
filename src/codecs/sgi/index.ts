import { hasText } from '../../bytes/byte-reader.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { FORMAT, MAGIC, STORAGE } from './format.ts';
import { openSgi } from './read.ts';
import { writeSgi } from './write.ts';

export const sgi = defineCodec({
  name: 'sgi',
  title: FORMAT,
  mediaType: 'image/x-sgi',
  extensions: ['sgi', 'rgb', 'rgba', 'bw'],
  aliases: ['.sgi'],
  reader: {
    recognises: (bytes) =>
      hasText(bytes, 0, MAGIC) && bytes[2] <= STORAGE.runLength && [1, 2].includes(bytes[3]),
    open: openSgi,
  },
  writer: {
    bits: { 8: 'grey8', 24: 'rgb8', 32: 'rgba8', 48: 'rgb16', 64: 'rgba16' },
    greys: ['grey16'],
    maxSize: square(65535),
    encode: async (raster) => writeSgi(raster),
  },
});
