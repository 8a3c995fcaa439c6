import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { FORMAT, looksLikeTarga } from './header.ts';
import { openTarga } from './read.ts';
import { writeTarga } from './write.ts';

export const tga = defineCodec({
  name: 'tga',
  title: FORMAT,
  mediaType: 'image/x-tga',
  extensions: ['tga', 'tpic', 'targa'],
  reader: { recognises: looksLikeTarga, guesses: true, open: openTarga },
  writer: {
    bits: { 8: 'index8', 16: 'rgb555', 24: 'rgb8', 32: 'rgba8' },
    greys: ['grey8'],
    maxSize: square(65535),
    encode: async (raster, settings) => writeTarga(raster, settings),
  },
});
