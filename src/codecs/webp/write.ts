import { createRaster, hasAlpha, type Raster, sampleTypeOf } from '../../base/raster.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { Animation } from '../reader.ts';
import { ticksFor } from '../shared/delays.ts';
import type { EncodeSettings } from '../writer.ts';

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
        delay: animation.delays.map((delay) => Math.min(LARGEST_FIELD, ticksFor(delay, 1))),
        loop: Math.min(LARGEST_FIELD, animation.loop),
      }
    : {};

/** libwebp's method, by effort. */
const METHODS = [0, 1, 2, 3, 4, 4, 5, 5, 6, 6];
const USUAL_EFFORT = 4;

/** The last method takes twenty times as long over alpha, which an animation's encoder also makes, and gains 3%. */
const MOST_METHOD_WITH_ALPHA = 5;

export function encodeWebp(
  frames: readonly Raster[],
  { quality, effort = USUAL_EFFORT, lossless = false, subsampling }: EncodeSettings,
  animation?: Animation,
): Promise<Uint8Array> {
  const settings = {
    // In lossless mode the encoder takes quality for effort, which must not change the file.
    ...(lossless ? { lossless, exact: true } : { quality }),
    effort: Math.min(
      METHODS[effort],
      animation || hasAlpha(frames[0].channels) ? MOST_METHOD_WITH_ALPHA : Infinity,
    ),
    // Lossy WebP is always 4:2:0. This is the most that it can do for sharp colour edges.
    smartSubsample: subsampling === '4:4:4',
    ...timingOf(animation),
  };
  const pageHeight = frames.length > 1 ? frames[0].height : undefined;
  return encodeWithSharp(stackOf(frames), 'webp', settings, pageHeight);
}
