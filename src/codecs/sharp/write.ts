import type { Sharp } from 'sharp';
import { createRaster, type Raster, sampleTypeOf } from '../../base/raster.ts';
import { toSharp } from '../../colour/sharp-pixels.ts';
import type { Animation } from '../codec.ts';

/** sharp takes an animation as its frames stacked from top to bottom. */
export function framesToSharp(frames: readonly Raster[]): Sharp {
  const [first] = frames;
  if (frames.length === 1) return toSharp(first);
  const size = { width: first.width, height: first.height * frames.length };
  const stack = createRaster(size, first.channels, sampleTypeOf(first.data));
  for (const [i, { data }] of frames.entries()) stack.data.set(data, i * data.length);
  return toSharp(stack, first.height);
}

const LARGEST_FIELD = 65535;

export const timingOf = (animation?: Animation): { delay?: number[]; loop?: number } =>
  animation
    ? {
        delay: animation.delays.map((delay) => Math.min(LARGEST_FIELD, Math.round(delay))),
        loop: Math.min(LARGEST_FIELD, animation.loop),
      }
    : {};

export const square = (side: number) => ({ width: side, height: side });
