import { hasText } from '../../bytes/byte-reader.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { FORMAT, SIGNATURE } from './document.ts';
import { openPsd } from './read.ts';
import { embedInPsd, writePsd } from './write.ts';

export const psd = defineCodec({
  name: 'psd',
  title: FORMAT,
  mediaType: 'image/vnd.adobe.photoshop',
  extensions: ['psd'],
  otherExtensions: ['psb'],
  aliases: ['8bps'],
  reader: {
    recognises: (bytes) => ['\0\x01', '\0\x02'].some((version) => hasText(bytes, 0, SIGNATURE + version)),
    open: openPsd,
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8', 48: 'rgb16', 64: 'rgba16' },
    // Other programs misread the composite of grey with alpha, so that is written as RGBA.
    greys: ['grey8', 'grey16'],
    maxSize: square(30_000),
    encode: async (raster, { density }) => writePsd(raster, density),
    embed: embedInPsd,
  },
});
