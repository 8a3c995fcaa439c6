import { isOpaque } from '../../base/opacity.ts';
import type { Raster } from '../../base/raster.ts';
import { usualDistanceAt } from '../../codecs/shared/looks.ts';
import type { Writer } from '../../codecs/writer.ts';
import { isDrawing } from '../../operations/drawing.ts';
import { toRgba } from '../../operations/palette/frames.ts';
import { inOwnColours, toLeanPalette } from '../../operations/palette/lean.ts';
import { MOST_COLOURS } from '../../options/colour.ts';
import type { Options } from '../../options/options.ts';
import { AUTO_DISTANCES } from '../../options/quality.ts';
import { storesPalettes } from '../plan/colours.ts';
import type { Rendered } from './rendered.ts';

/** A perceptual distance that cannot be seen. */
const CRISP = 0.4;
/** One that is hard to see. */
const CLOSE = 1.1;
/** One at which bands start to show. */
const BANDING = 1.5;
const STILL_COUNTS = [MOST_COLOURS, 64, 16];

/** An animation leaves one index for "as in the frame before". */
const ANIMATION_COUNTS = [MOST_COLOURS - 1, 31, 15, 7];

/** With `codec=auto`, a palette looks no worse than the quality that is asked for. */
function askedDistance({ codec, quality }: Options): number | undefined {
  if (codec !== 'auto' || quality === undefined) return undefined;
  return typeof quality === 'number' ? usualDistanceAt(quality) : AUTO_DISTANCES[quality];
}

/** The frames in one palette that the writer can store. Undefined where it would show. */
export function inFewColours(
  { plan, sourceColours }: Rendered,
  frames: readonly Raster[],
  writer: Writer,
): Raster[] | undefined {
  const { options } = plan;
  const alpha = storesPalettes(writer) ? (writer.paletteAlpha ?? 'none') : 'full';
  // A palette has one clear entry, and would lose the colours that lie under clear pixels.
  if (options.lossless)
    return frames.every((frame) => isOpaque(frame))
      ? inOwnColours(frames.map((frame) => toRgba(frame, alpha)))
      : undefined;
  const limit = askedDistance(options) ?? BANDING;
  const source = sourceColours && { colours: sourceColours, tolerance: Math.min(limit, CLOSE) };
  const loose = Math.min(limit, BANDING);
  const crisp = Math.min(limit, CRISP);
  if (!plan.animation)
    return toLeanPalette(frames, {
      alpha,
      source,
      counts: STILL_COUNTS,
      tolerance: plan.keepsPalette ? loose : crisp,
    });
  if (!plan.keepsPalette)
    return toLeanPalette(frames, { alpha, counts: [MOST_COLOURS - 1], tolerance: crisp });
  // Soft edges make a drawn animation several times as large. Footage does better with a palette for each frame
  // than with a shared one that shows.
  const hardEdges = limit >= CLOSE && isDrawing(frames[0]);
  return toLeanPalette(frames, {
    alpha,
    source: source && { ...source, hardEdges },
    counts: ANIMATION_COUNTS,
    tolerance: hardEdges ? loose : crisp,
  });
}
