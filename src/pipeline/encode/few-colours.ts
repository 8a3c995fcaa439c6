import type { Raster } from '../../base/raster.ts';
import type { Writer } from '../../codecs/codec.ts';
import { usualDistanceAt } from '../../codecs/shared/looks.ts';
import { toLeanPalette } from '../../operations/palette/lean.ts';
import { MOST_COLOURS } from '../../options/colour.ts';
import { AUTO_DISTANCES } from '../../options/quality.ts';
import { storesPalettes } from '../plan/colours.ts';
import type { Job } from '../stage.ts';

/** Perceptual distances: one that cannot be seen, one that is hard to see, and one at which bands start to show. */
const [CRISP, CLOSE, BANDING] = [0.4, 1.1, 1.5];

const STILL_COUNTS = [MOST_COLOURS, 64, 16];

/** One index is left for "as in the frame before". */
const ANIMATION_COUNTS = [MOST_COLOURS - 1, 31];

/** With `codec=auto`, a palette looks no worse than the quality that is asked for. */
function askedDistance({ options: { codec, quality } }: Job): number {
  if (codec !== 'auto' || quality === undefined) return Infinity;
  return typeof quality === 'number' ? usualDistanceAt(quality) : AUTO_DISTANCES[quality];
}

/** The frames in one palette that the writer can store. Undefined where it would show. */
export function inFewColours(job: Job, frames: readonly Raster[], writer: Writer): Raster[] | undefined {
  const { animation, keepsPalette } = job.plan;
  const alpha = storesPalettes(writer) ? (writer.paletteAlpha ?? 'none') : 'full';
  if (job.options.lossless) return toLeanPalette(frames, { alpha, counts: [], tolerance: 0 });
  const asked = askedDistance(job);
  // Soft edges would make a drawn animation several times as large.
  const hardEdges = animation !== undefined && asked >= CLOSE;
  return toLeanPalette(frames, {
    alpha,
    source: job.sourceColours && { colours: job.sourceColours, tolerance: Math.min(asked, CLOSE), hardEdges },
    counts: animation ? ANIMATION_COUNTS.slice(0, keepsPalette ? undefined : 1) : STILL_COUNTS,
    // An animation can fall back on a palette for each frame.
    tolerance: Math.min(asked, keepsPalette && !animation ? BANDING : CRISP),
  });
}
