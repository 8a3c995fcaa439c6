import { hasText } from '../binary/byte-reader.ts';
import { embedInWebp, extractFromWebp } from '../metadata/containers/webp.ts';
import type { Codec } from './codec.ts';
import { openWithSharp } from './sharp/read.ts';
import { framesToSharp, square, timingOf } from './sharp/write.ts';

export const webp: Codec = {
  name: 'webp',
  title: 'WebP',
  mediaType: 'image/webp',
  extensions: ['webp'],
  web: true,
  reader: {
    recognises: (bytes) => hasText(bytes, 0, 'RIFF') && hasText(bytes, 8, 'WEBP'),
    open: (bytes, page) => openWithSharp('WebP', bytes, page, () => extractFromWebp(bytes)),
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    maxSize: square(16383),
    lossy: true,
    animates: true,
    encode: (frames, { quality, lossless = false, subsampling, animation }) =>
      framesToSharp(frames)
        .webp({
          // In lossless mode the encoder takes quality for effort, which must not change the file.
          ...(lossless ? { lossless, exact: true } : { quality }),
          // Lossy WebP is always 4:2:0. This is the most that it can do for sharp colour edges.
          smartSubsample: subsampling === '4:4:4',
          ...timingOf(animation),
        })
        .toBuffer(),
    embed: embedInWebp,
  },
};
