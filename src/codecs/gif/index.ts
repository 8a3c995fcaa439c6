import { hasText } from '../../bytes/byte-reader.ts';
import { embedInGif } from '../../metadata/containers/gif.ts';
import { defineCodec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { withPalette } from '../shared/stored-palette.ts';
import { gifPalette } from './palette.ts';
import { openGif } from './read.ts';
import { encodeGif } from './write.ts';

export const gif = defineCodec({
  name: 'gif',
  title: 'GIF',
  mediaType: 'image/gif',
  extensions: ['gif'],
  web: { usualFor: 'animation' },
  reader: withPalette(
    {
      recognises: (bytes) => hasText(bytes, 0, 'GIF87a') || hasText(bytes, 0, 'GIF89a'),
      open: openGif,
    },
    gifPalette,
  ),
  writer: {
    bits: { 8: 'index8' },
    paletteAlpha: 'binary',
    maxSize: square(65535),
    sRgbOnly: true,
    cost: () => ({ nanosecondsPerPixel: 10 }),
    encode: async (raster, settings) => encodeGif([raster], settings),
    encodeFrames: async ({ frames, animation }, { progressive }) =>
      encodeGif(frames, { animation, progressive }),
    embed: embedInGif,
  },
});
