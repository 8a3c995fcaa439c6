import { hasText } from '../../binary/byte-reader.ts';
import { PNG_SIGNATURE } from '../../binary/png-chunks.ts';
import { embedInPng, extractFromPng } from '../../metadata/containers/png.ts';
import type { Codec } from '../codec.ts';
import { openWithSharp } from '../sharp/read.ts';
import { square } from '../sharp/write.ts';
import { encodePng } from './write.ts';

export const png: Codec = {
  name: 'png',
  title: 'PNG',
  mediaType: 'image/png',
  extensions: ['png'],
  aliases: ['pngf'],
  web: true,
  reader: {
    recognises: (bytes) => hasText(bytes, 0, PNG_SIGNATURE),
    open: (bytes, page) => openWithSharp('PNG', bytes, page, () => extractFromPng(bytes)),
  },
  writer: {
    bits: { 1: 'index1', 4: 'index4', 8: 'index8', 24: 'rgb8', 32: 'rgba8', 48: 'rgb16', 64: 'rgba16' },
    greys: ['grey8', 'grey16', 'greyAlpha8', 'greyAlpha16'],
    paletteAlpha: 'full',
    // libpng refuses anything longer.
    maxSize: square(1_000_000),
    encode: encodePng,
    embed: embedInPng,
  },
};
