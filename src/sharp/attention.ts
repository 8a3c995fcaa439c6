import type { Raster } from '../base/raster.ts';
import { flatten } from '../operations/flatten.ts';
import { toSharp } from './pixels.ts';

/** The side of the square that `mostStriking` wants. libvips scores a copy of a quarter of that. */
export const ATTENTION_SIDE = 128;

/** The point, in fractions of the sides, with the most edges, saturation and skin tone around it. */
export async function mostStriking(square: Raster): Promise<{ x: number; y: number }> {
  // The score is only reported along with a crop. One column less is a crop that needs no resizing.
  const { info } = await toSharp(flatten(square, [0, 0, 0, 255]))
    .resize(square.width - 1, square.height, { position: 'attention' })
    .raw()
    .toBuffer({ resolveWithObject: true });
  const { attentionX = 0, attentionY = 0 } = info;
  // A picture with nothing striking scores nothing anywhere, which is reported as its first corner.
  if (attentionX === 0 && attentionY === 0) return { x: 0.5, y: 0.5 };
  return { x: attentionX / square.width, y: attentionY / square.height };
}
