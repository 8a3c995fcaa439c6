import type { Colour, Raster } from '../../base/raster.ts';
import { perceptualDistance } from '../perceptual/distance.ts';
import { ALPHA_RULES, fromPalette } from '../to-palette.ts';
import { banding } from './banding.ts';
import { coloursIn } from './census.ts';
import { choosePalette } from './choose.ts';
import { type AlphaRule, type Rgba, remapFrames, sampleOf, toRgba } from './frames.ts';

export interface LeanSettings {
  readonly alpha: AlphaRule;
  /** The colours that the picture had before it was resampled, which are tried first. */
  readonly source?: {
    readonly colours: readonly Colour[];
    readonly tolerance: number;
    /** They serve unless they band or lose a line, however hard they leave the edges. */
    readonly hardEdges?: boolean;
  };
  /** The sizes of new palettes to try, largest first. */
  readonly counts: readonly number[];
  /** Like the source's, the perceptual distance that a palette may cause. */
  readonly tolerance: number;
}

const MOST_BANDING = 4.5;

/**
 * A palette of a quarter of the size has at least twice the error, so it is tried only if the error is below this share
 * of the tolerance.
 */
const ROOM_FOR_FEWER = 1 / 3;

/** How much of its tolerance a palette uses up on a frame. */
type Judge = (frame: Rgba, indexed: Raster) => number;

const byDistance =
  (tolerance: number): Judge =>
  (frame, indexed) =>
    perceptualDistance(frame, fromPalette(indexed)) / tolerance;

const byBanding: Judge = (frame, indexed) => banding(frame, indexed) / MOST_BANDING;

/** Gives the frames in one palette, if `judge` accepts both the first frame and the one with the largest error. */
function remapAll(
  frames: readonly Rgba[],
  palette: readonly Colour[],
  judge: Judge,
): { results: Raster[]; share: number } | undefined {
  const results: Raster[] = [];
  let [share, worst] = [0, { frame: 0, error: 0 }];
  for (const { indexed, error } of remapFrames(frames, palette)) {
    if (results.length === 0 && error > 0) share = judge(frames[0], indexed);
    if (share > 1) return undefined;
    if (error > worst.error) worst = { frame: results.length, error };
    results.push(indexed);
  }
  if (worst.frame > 0) share = Math.max(share, judge(frames[worst.frame], results[worst.frame]));
  return share > 1 ? undefined : { results, share };
}

/** The frames in one palette of all their colours, unless there are more than `limit`. */
export function inOwnColours(frames: readonly Rgba[], limit = 256): Raster[] | undefined {
  const colours = coloursIn(frames, limit);
  return colours && [...remapFrames(frames, colours)].map(({ indexed }) => indexed);
}

/** 8-bit frames in few colours, which they all share. Undefined where even the most would show. */
export function toLeanPalette(
  rasters: readonly Raster[],
  { alpha, source, counts, tolerance }: LeanSettings,
): Raster[] | undefined {
  const frames = rasters.map((raster) => toRgba(raster, alpha));
  const exact = inOwnColours(frames, source?.colours.length);
  if (exact) return exact;
  if (source?.colours.every((colour) => ALPHA_RULES[alpha](colour[3]) === colour[3])) {
    const judge = source.hardEdges ? byBanding : byDistance(source.tolerance);
    const kept = remapAll(frames, source.colours, judge);
    if (kept) return kept.results;
  }
  const sample = sampleOf(frames);
  let best: Raster[] | undefined;
  for (const count of counts) {
    const remapped = remapAll(frames, choosePalette(sample, count, 'wu'), byDistance(tolerance));
    best = remapped?.results ?? best;
    if (!remapped || remapped.share > ROOM_FOR_FEWER) break;
  }
  return best;
}
