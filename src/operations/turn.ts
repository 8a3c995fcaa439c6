import { type Turn, turnedSize } from '../base/orientation.ts';
import { createRaster, type Raster, sampleTypeOf } from '../base/raster.ts';
import type { Operation } from './operation.ts';

/** A transposition reads down columns. Working in tiles keeps the rows that it crosses in the cache. */
const TILE = 64;

/** Rotates by quarter turns and flips, moving samples without changing any. */
export function turn(raster: Raster, how: Turn): Raster {
  if (!how.transpose && !how.flipX && !how.flipY) return raster;
  const { data: from, channels } = raster;
  const result = createRaster(turnedSize(raster, how), channels, sampleTypeOf(from));
  const { data: to, width, height } = result;
  const row = raster.width * channels;
  const [across, down] = how.transpose ? [row, channels] : [channels, row];
  const origin = (how.flipX ? (width - 1) * across : 0) + (how.flipY ? (height - 1) * down : 0);
  const [stepX, stepY] = [how.flipX ? -across : across, how.flipY ? -down : down];
  const tile = how.transpose ? TILE : width;
  for (let left = 0; left < width; left += tile) {
    const count = Math.min(tile, width - left);
    for (let y = 0; y < height; y++) {
      const start = (y * width + left) * channels;
      const source = origin + y * stepY + left * stepX;
      // A channel at a time leaves the innermost loop nothing to do but move.
      for (let c = 0; c < channels; c++) {
        for (let o = start + c, i = source + c; o < start + count * channels; o += channels, i += stepX)
          to[o] = from[i];
      }
    }
  }
  return result;
}

/** `rotate`, `flip` and an `angle` of whole quarter turns, which the geometry has made into one turn. */
export const turning: Operation<{ rotate: number; flip?: string; angle?: number }> = (
  input,
  { rotate, flip, angle },
  { geometry },
) =>
  rotate || flip || angle
    ? {
        access: 'frame',
        changes: turnedSize(input, geometry.turn),
        keepsColours: true,
        movesPixels: true,
        run: (frame) => turn(frame, geometry.turn),
      }
    : undefined;
