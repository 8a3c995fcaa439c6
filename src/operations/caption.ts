import type { Colour, Size } from '../base/raster.ts';
import type { Anchor } from '../geometry/alignment.ts';
import { alignWithMargin } from '../geometry/alignment.ts';
import type { Length } from '../geometry/length.ts';
import { pixelsOf } from '../geometry/length.ts';
import { isNeutral, luma, withChannels } from './convert.ts';
import { layerStep } from './layer.ts';
import type { Operation } from './operation.ts';
import { frameBytes } from './operation.ts';
import type { RoundOptions } from './round.ts';
import { radiusOf } from './round.ts';

export interface CaptionOptions extends RoundOptions {
  readonly textSize?: Length;
  readonly textColor?: Colour;
  readonly textBackground?: Colour;
  readonly textAt: Anchor;
  readonly textMargin: Length;
}

const USUAL_SIZE = { percent: 5 };
const LEAST_USUAL_PIXELS = 12;
const LEAST_LEGIBLE_PIXELS = 6;

const WHITE: Colour = [255, 255, 255, 255];
const BLACK: Colour = [0, 0, 0, 255];
// White letters on the first, and black on the second, have a contrast above WCAG's 4.5 over any picture.
const DARK_BOX: Colour = [0, 0, 0, 160];
const LIGHT_BOX: Colour = [255, 255, 255, 200];

/** A caption is held by the drawing library twice, and then by us. */
const CAPTION_COPIES = 4;

const isLight = ([red, green, blue]: Colour): boolean => luma(red, green, blue) >= 128;

/** A colour that is not given stands out from the one that is. */
function coloursOf({ textColor, textBackground }: CaptionOptions): { colour: Colour; background: Colour } {
  const onLight = textBackground && textBackground[3] >= 128 && isLight(textBackground);
  const colour = textColor ?? (onLight ? BLACK : WHITE);
  return { colour, background: textBackground ?? (isLight(colour) ? DARK_BOX : LIGHT_BOX) };
}

function marginOf(options: CaptionOptions, picture: Size, dpr: number): number {
  // From this far in, a rectangle's corners are clear of the rounded ones.
  const clearOfCorners = radiusOf(options, picture, dpr) * (1 - Math.SQRT1_2);
  return Math.max(pixelsOf(options.textMargin, picture, dpr), clearOfCorners);
}

export const captioning: Operation<CaptionOptions> = (input, options, scene) => {
  const { caption, dpr } = scene;
  if (!caption) return undefined;
  const { textSize, textAt } = options;
  const { colour, background } = coloursOf(options);
  const size = textSize
    ? pixelsOf(textSize, input, dpr)
    : Math.max(pixelsOf(USUAL_SIZE, input, dpr), LEAST_USUAL_PIXELS * dpr);
  const asked = marginOf(options, input, dpr);
  const shorter = Math.min(input.width, input.height);
  // A margin that would leave less than a fifth of a thin picture gives way.
  const margin = Math.min(asked, 0.4 * shorter);
  const room = { width: input.width - 2 * margin, height: input.height - 2 * margin };
  const block = caption.fit(room, { size, alignment: textAt.x, colour, background });
  const { x, y } = alignWithMargin(input, block, textAt, margin);
  const channels = isNeutral(colour) && isNeutral(background) && !caption.hasOwnColours ? 2 : 4;
  const draw = async () => ({
    top: withChannels(await block.draw(), channels),
    x: x - block.bleed,
    y: y - block.bleed,
  });
  const warnings = [...caption.warnings];
  if (margin < asked)
    warnings.push('textMargin leaves no room for the text, and was reduced: give a smaller one.');
  if (block.size < Math.min(size, LEAST_LEGIBLE_PIXELS))
    warnings.push(
      `The text had to shrink to ${block.size.toFixed(1)} pixels, which is too small to read: shorten it, or ask for a larger picture.`,
    );
  return {
    ...layerStep(input, scene, { channels, draw }),
    bytes: CAPTION_COPIES * frameBytes({ ...block, channels: 4, type: 'uint8' }),
    warnings,
  };
};
