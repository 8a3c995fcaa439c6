import { startsLikeTiff } from '../../containers/ifd.ts';
import { embedInTiff } from '../../metadata/containers/tiff.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { withPalette } from '../shared/stored-palette.ts';
import { tiffPalette } from './palette.ts';
import { openTiff } from './read/index.ts';
import { encodeTiff } from './write.ts';

export const tiff = defineCodec({
  name: 'tiff',
  title: 'TIFF',
  mediaType: 'image/tiff',
  extensions: ['tif', 'tiff'],
  reader: withPalette({ recognises: startsLikeTiff, open: openTiff }, tiffPalette),
  writer: {
    bits: {
      1: 'index1',
      4: 'index4',
      8: 'index8',
      24: 'rgb8',
      32: 'rgba8',
      48: 'rgb16',
      64: 'rgba16',
      96: 'rgbFloat',
      128: 'rgbaFloat',
    },
    // Most programs show a float TIFF wrongly, or not at all.
    onRequest: ['index4', 'rgbFloat', 'rgbaFloat'],
    greys: ['grey8', 'grey16', 'greyAlpha8', 'greyAlpha16'],
    maxSize: square(2 ** 32 - 1),
    needsDensity: true,
    cost: () => ({ nanosecondsPerPixel: 50 }),
    encode: encodeTiff,
    embed: embedInTiff,
  },
});
