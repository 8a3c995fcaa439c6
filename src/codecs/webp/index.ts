import { createRaster, type Raster, sampleTypeOf } from '../../base/raster.ts';
import { hasText } from '../../bytes/byte-reader.ts';
import { embedInWebp } from '../../metadata/containers/webp.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { Animation, Codec } from '../codec.ts';
import { square } from '../shared/sizes.ts';
import { openWebp } from './read.ts';

/** sharp takes an animation as its frames stacked from top to bottom. */
function stackOf(frames: readonly Raster[]): Raster {
  const [first] = frames;
  if (frames.length === 1) return first;
  const size = { width: first.width, height: first.height * frames.length };
  const stack = createRaster(size, first.channels, sampleTypeOf(first.data));
  for (const [i, { data }] of frames.entries()) stack.data.set(data, i * data.length);
  return stack;
}

const LARGEST_FIELD = 65535;

const timingOf = (animation?: Animation): { delay?: number[]; loop?: number } =>
  animation
    ? {
        delay: animation.delays.map((delay) => Math.min(LARGEST_FIELD, Math.round(delay))),
        loop: Math.min(LARGEST_FIELD, animation.loop),
      }
    : {};

export const webp: Codec = {
  name: 'webp',
  title: 'WebP',
  mediaType: 'image/webp',
  extensions: ['webp'],
  web: { rank: 2 },
  reader: {
    recognises: (bytes) => hasText(bytes, 0, 'RIFF') && hasText(bytes, 8, 'WEBP'),
    open: openWebp,
  },
  writer: {
    bits: { 24: 'rgb8', 32: 'rgba8' },
    maxSize: square(16383),
    lossy: true,
    densityInExif: true,
    animates: true,
    cost: ({ width, height }, { lossless }) =>
      lossless ? { nanosecondsPerPixel: 600, bytes: 32 * width * height } : { nanosecondsPerPixel: 40 },
    encode(frames, { quality, lossless = false, subsampling, animation }) {
      const settings = {
        // In lossless mode the encoder takes quality for effort, which must not change the file.
        ...(lossless ? { lossless, exact: true } : { quality }),
        // Lossy WebP is always 4:2:0. This is the most that it can do for sharp colour edges.
        smartSubsample: subsampling === '4:4:4',
        ...timingOf(animation),
      };
      const pageHeight = frames.length > 1 ? frames[0].height : undefined;
      return encodeWithSharp(stackOf(frames), 'webp', settings, pageHeight);
    },
    embed: embedInWebp,
  },
};
