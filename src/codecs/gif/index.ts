import { hasText } from '../../binary/byte-reader.ts';
import { embedInGif, extractFromGif } from '../../metadata/containers/gif.ts';
import { withChannels } from '../../operations/convert.ts';
import { fromPalette } from '../../operations/to-palette.ts';
import type { Codec } from '../codec.ts';
import { openWithSharp } from '../sharp/read.ts';
import { framesToSharp, square, timingOf } from '../sharp/write.ts';

/** The frames already have their palettes, so sharp's own quantiser must find nothing to change. */
const EXACT = { dither: 0, effort: 1, reuse: false, interPaletteMaxError: 0, keepDuplicateFrames: true };

export const gif: Codec = {
  name: 'gif',
  title: 'GIF',
  mediaType: 'image/gif',
  extensions: ['gif'],
  web: true,
  reader: {
    recognises: (bytes) => hasText(bytes, 0, 'GIF87a') || hasText(bytes, 0, 'GIF89a'),
    open: (bytes, page) => openWithSharp('GIF', bytes, page, () => extractFromGif(bytes)),
  },
  writer: {
    bits: { 8: 'index8' },
    paletteAlpha: 'binary',
    maxSize: square(65535),
    animates: true,
    sRgbOnly: true,
    encode: (frames, { progressive, animation }) =>
      framesToSharp(frames.map((frame) => withChannels(fromPalette(frame), 4)))
        .gif({ ...EXACT, progressive, ...timingOf(animation) })
        .toBuffer(),
    embed: embedInGif,
  },
};
