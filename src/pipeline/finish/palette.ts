import { LAYOUTS } from '../../base/layout.ts';
import type { Size } from '../../base/raster.ts';
import { type Colour, isGrey, type Raster } from '../../base/raster.ts';
import type { Writer } from '../../codecs/writer.ts';
import { isNeutral, pixelOf, withChannels } from '../../operations/convert.ts';
import { threshold, toGreyRamp } from '../../operations/grey-ramp.ts';
import type { Operation, StepCost } from '../../operations/operation.ts';
import { costPerPixel } from '../../operations/operation.ts';
import { reduceDepth } from '../../operations/reduce-depth.ts';
import { toPalette, withOwnPalette } from '../../operations/to-palette.ts';
import type { Options } from '../../options/options.ts';
import { asksForRamp, colourLimit, storesPalettes } from '../plan/colours.ts';
import type { Target } from './target.ts';

type Reduce = (frame: Raster) => Raster;

/** A quantiser chooses mean colours, which may lie between the levels that `depth` allows. This rounds one to them. */
function onLevels(colour: Colour, bits: number): Colour {
  const [red, green, blue, alpha] = reduceDepth(pixelOf(colour, 4, 'uint8'), {
    type: 'uint8',
    bits,
    dither: 'none',
  }).data;
  return [red, green, blue, alpha];
}

/** Gives a function that indexes each frame in turn. In an animation, a frame's palette starts from the last one's. */
export function quantizing(
  options: Options,
  { layout, writer, animated }: Pick<Target, 'layout' | 'writer' | 'animated'>,
  colours: number,
): Reduce {
  const { quantizer = 'wu', palette, dither, depth = 8 } = options;
  const { indexBits, channels } = LAYOUTS[layout];
  const alpha = indexBits ? (writer.paletteAlpha ?? 'none') : 'full';
  let previous: readonly Colour[] | undefined = animated ? [] : undefined;
  return (frame) => {
    const shown = isGrey(channels) ? withChannels(frame, channels) : frame;
    const indexed = toPalette(reduceDepth(shown, { type: 'uint8', bits: depth, dither }), {
      colours,
      quantizer,
      palette,
      previous,
      dither,
      alpha,
    });
    previous &&= indexed.palette;
    return palette || depth >= 8
      ? indexed
      : { ...indexed, palette: indexed.palette?.map((colour) => onLevels(colour, depth)) };
  };
}

/** One bit is black and white, except that an undithered picture of two colours keeps them. */
function ramping({ grey, dither, depth = 8 }: Options, writer: Writer, bits: number): Reduce {
  const mayKeepColours = bits === 1 && !grey && dither === 'none' && storesPalettes(writer);
  return (frame) => {
    const own = mayKeepColours && !isGrey(frame.channels) ? withOwnPalette(frame, 2) : undefined;
    if (own && !own.palette?.every(isNeutral)) return own;
    const shown =
      depth < bits ? reduceDepth(withChannels(frame, 1), { type: 'uint8', bits: depth, dither }) : frame;
    return toGreyRamp(shown, bits, dither);
  };
}

function reducerFor(options: Options, target: Target): Reduce | undefined {
  const { indexBits } = LAYOUTS[target.layout];
  const { threshold: level } = options;
  const limit = colourLimit(options);
  if (level !== undefined) return (frame) => threshold(frame, level);
  if (target.sharesPalette) return undefined;
  if (!indexBits) return limit ? quantizing(options, target, limit) : undefined;
  if (asksForRamp(options) || !storesPalettes(target.writer))
    return ramping(options, target.writer, indexBits);
  return quantizing(options, target, Math.min(limit ?? Infinity, 2 ** indexBits));
}

const QUANTIZING_NANOSECONDS = 40;
const DIFFUSING_NANOSECONDS = 120;

export const quantizingCost = (size: Size, { dither }: Options): StepCost =>
  costPerPixel(
    'choosing colours for',
    size,
    QUANTIZING_NANOSECONDS + (dither === 'fs' ? DIFFUSING_NANOSECONDS : 0),
  );

/** Gives the picture a palette, where the options or the layout call for one. */
export const indexing: Operation<Options, Target> = (input, options, target) => {
  const reduce = reducerFor(options, target);
  const quantizes = LAYOUTS[target.layout].indexBits || colourLimit(options);
  return (
    reduce && { access: 'frame', cost: quantizes ? quantizingCost(input, options) : undefined, run: reduce }
  );
};
