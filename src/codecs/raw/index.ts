import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { describeRaw, writeRaw } from './write.ts';

export const raw = defineCodec({
  name: 'raw',
  title: 'raw samples',
  mediaType: 'application/octet-stream',
  extensions: ['raw'],
  writer: {
    bits: {
      1: 'index1',
      4: 'index4',
      8: 'grey8',
      15: 'rgb555',
      16: 'rgb565',
      24: 'rgb8',
      32: 'rgba8',
      48: 'rgb16',
      64: 'rgba16',
      96: 'rgbFloat',
      128: 'rgbaFloat',
    },
    greys: ['grey8', 'grey16', 'greyAlpha8', 'greyAlpha16', 'greyFloat'],
    maxSize: square(2 ** 31 - 1),
    describe: describeRaw,
    encode: async (raster, { layout }) => writeRaw(raster, layout),
  },
});
