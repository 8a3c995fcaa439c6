import type { Raster } from '../../base/raster.ts';
import { createRaster, hasAlpha, sampleTypeOf } from '../../base/raster.ts';
import { encodeWithSharp } from '../../sharp/encode.ts';
import type { Animation } from '../reader.ts';
import { ticksFor } from '../shared/delays.ts';
import { MOST_LOOPS } from './container.ts';
import { libwebpMethod } from './method.ts';

/** sharp takes an animation as its frames stacked from top to bottom. */
function stackOf(frames: readonly Raster[]): Raster {
  const [first] = frames;
  if (frames.length === 1) return first;
  const size = { width: first.width, height: first.height * frames.length };
  const stack = createRaster(size, first.channels, sampleTypeOf(first.data));
  for (const [i, { data }] of frames.entries()) stack.data.set(data, i * data.length);
  return stack;
}

/** sharp takes no longer delay. */
const LONGEST_DELAY = 65535;

export function encodeLossless(
  frames: readonly Raster[],
  effort: number,
  animation?: Animation,
): Promise<Uint8Array> {
  const timing = animation && {
    delay: animation.delays.map((delay) => Math.min(LONGEST_DELAY, ticksFor(delay, 1))),
    loop: Math.min(MOST_LOOPS, animation.loop),
  };
  const method = libwebpMethod(effort, !!animation || hasAlpha(frames[0].channels));
  const pageHeight = frames.length > 1 ? frames[0].height : undefined;
  // libwebp would take a quality for a further effort, which must not change the file.
  return encodeWithSharp(
    stackOf(frames),
    'webp',
    { lossless: true, exact: true, effort: method, ...timing },
    pageHeight,
  );
}

/**
 * Lossy WebP always halves its chroma. For a drawing, libwebp's search for the samples that enlarge best keeps coloured
 * edges in fewer bytes than our encoder does.
 */
export const encodeWithBestChroma = (raster: Raster, quality: number, effort: number): Promise<Uint8Array> =>
  encodeWithSharp(raster, 'webp', {
    quality,
    effort: libwebpMethod(effort, hasAlpha(raster.channels)),
    smartSubsample: true,
  });
