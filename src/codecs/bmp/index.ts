import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { FORMAT, isBitmap } from './header.ts';
import { openBmp } from './read.ts';
import { embedInBmp, writeBmp } from './write.ts';

export const bmp = defineCodec({
  name: 'bmp',
  title: FORMAT,
  mediaType: 'image/bmp',
  extensions: ['bmp', 'dib'],
  aliases: ['bmpf', 'bmpp'],
  reader: { recognises: isBitmap, open: openBmp },
  writer: {
    bits: { 1: 'index1', 4: 'index4', 8: 'index8', 15: 'rgb555', 16: 'rgb565', 24: 'rgb8', 32: 'rgba8' },
    greys: ['grey8'],
    maxSize: square(2 ** 31 - 1),
    rgbProfileOnly: true,
    encode: async (raster, settings) => writeBmp(raster, settings),
    embed: embedInBmp,
  },
});
