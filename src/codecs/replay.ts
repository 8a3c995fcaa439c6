import { TruesizeError } from '../base/errors.ts';
import type { Size } from '../base/raster.ts';

const MAX_REPLAYED_PIXELS = 2 ** 30;

/** What even the smallest frame costs to set up, in pixels. */
const FRAME_OVERHEAD = 2 ** 14;

/**
 * A frame that is stored as a change needs those before it decoded too. The pixel limit counts only the
 * frames that are asked for, so the rest of the work is bounded here.
 */
export function checkReplay(format: string, { width, height }: Size, extraFrames: number): void {
  if (extraFrames * (width * height + FRAME_OVERHEAD) <= MAX_REPLAYED_PIXELS) return;
  const advice = 'Ask for one frame near its start with "page".';
  throw new TruesizeError('too_costly', `The ${format} animation is too long to decode this far. ${advice}`);
}
