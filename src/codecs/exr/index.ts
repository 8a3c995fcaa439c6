import { hasText } from '../../bytes/byte-reader.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { FORMAT, SIGNATURE } from './header.ts';
import { openExr } from './read.ts';
import { writeExr } from './write.ts';

// Written here because the packages that read it each lack tiles, some compressions or several parts, and need a
// later Node than truesize does.
export const exr = defineCodec({
  name: 'exr',
  title: FORMAT,
  mediaType: 'image/x-exr',
  extensions: ['exr'],
  aliases: ['openexr'],
  reader: { recognises: (bytes) => hasText(bytes, 0, SIGNATURE), nanosecondsPerPixel: 25, open: openExr },
  writer: {
    bits: { 96: 'rgbFloat', 128: 'rgbaFloat' },
    greys: ['greyFloat'],
    maxSize: square(2 ** 30),
    linearLight: true,
    cost: () => ({ nanosecondsPerPixel: 100 }),
    encode: async (raster) => writeExr(raster),
  },
});
