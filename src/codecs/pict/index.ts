import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { FORMAT, looksLikePict } from './header.ts';
import { openPict } from './read.ts';
import { embedInPict, LARGEST_COORDINATE, writePict } from './write.ts';

export const pict = defineCodec({
  name: 'pict',
  title: FORMAT,
  mediaType: 'image/x-pict',
  extensions: ['pict', 'pct', 'pic'],
  reader: { usesSystemFonts: true, recognises: looksLikePict, guesses: true, open: openPict },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    maxSize: square(LARGEST_COORDINATE),
    encode: async (raster, { density }) => writePict(raster, density),
    embed: embedInPict,
  },
});
