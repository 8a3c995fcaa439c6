import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { type Colour, isGrey, type Raster } from '../../base/raster.ts';
import { isNeutral, pixelOf, withChannels, withSampleType } from '../../operations/convert.ts';
import type { Dither } from '../../operations/dither.ts';
import { threshold, toGreyRamp } from '../../operations/grey-ramp.ts';
import { reduceDepth } from '../../operations/reduce-depth.ts';
import { fromPalette, toPalette, withOwnPalette } from '../../operations/to-palette.ts';
import { asksForRamp, colourLimit, storesPalettes } from '../plan/colours.ts';
import type { Job, Stage } from '../stage.ts';

type Reduce = (frame: Raster) => Raster;

/** A chosen palette holds means, which lie between the levels that `depth` allows. */
function onLevels(colour: Colour, bits: number): Colour {
  const [red, green, blue, alpha] = reduceDepth(pixelOf(colour, 4, 'uint8'), {
    type: 'uint8',
    bits,
    dither: 'none',
  }).data;
  return [red, green, blue, alpha];
}

export function quantizing({ options, plan: { layout, format, animation } }: Job, colours: number): Reduce {
  const { quantizer = 'wu', palette, dither, depth = 8 } = options;
  const { indexBits, channels } = LAYOUTS[layout];
  const alpha = indexBits ? (format.writer.paletteAlpha ?? 'none') : 'full';
  let previous: readonly Colour[] | undefined = animation && [];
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
function ramping({ options: { grey, dither, depth = 8 }, plan }: Job, bits: number): Reduce {
  const mayKeepColours = bits === 1 && !grey && dither === 'none' && storesPalettes(plan.format.writer);
  return (frame) => {
    const own = mayKeepColours && !isGrey(frame.channels) ? withOwnPalette(frame, 2) : undefined;
    if (own && !own.palette?.every(isNeutral)) return own;
    const shown =
      depth < bits ? reduceDepth(withChannels(frame, 1), { type: 'uint8', bits: depth, dither }) : frame;
    return toGreyRamp(shown, bits, dither);
  };
}

/** Gives an indexed raster, where the options or the layout call for one. */
export const paletteStage: Stage = (job) => {
  const { options, plan } = job;
  const { indexBits } = LAYOUTS[plan.layout];
  const [level, limit] = [options.threshold, colourLimit(options)];
  if (level !== undefined) return (frame) => threshold(frame, level);
  if (plan.sharesPalette) return undefined;
  if (!indexBits) return limit ? quantizing(job, limit) : undefined;
  if (asksForRamp(options) || !storesPalettes(plan.format.writer)) return ramping(job, indexBits);
  return quantizing(job, Math.min(limit ?? Infinity, 2 ** indexBits));
};

/** Exactly what a writer takes for the layout. For a palette layout, the raster is indexed already. */
export function inLayout(raster: Raster, layout: Layout, dither: Dither, depth?: number): Raster {
  const { channels, type, indexBits, packedBits } = LAYOUTS[layout];
  if (indexBits) return raster;
  const frame = withChannels(fromPalette(raster), channels);
  if (type === 'float32') {
    return withSampleType(depth ? reduceDepth(frame, { type: 'uint16', bits: depth, dither }) : frame, type);
  }
  const most = depth ?? 16;
  return reduceDepth(frame, { type, bits: packedBits?.map((bits) => Math.min(bits, most)) ?? most, dither });
}

export const layoutStage: Stage = ({ options: { depth, dither }, source, plan }, untouched) => {
  const { channels, type, packedBits } = LAYOUTS[plan.layout];
  if (untouched && channels === source.header.channels && type === plan.workingType && !packedBits && !depth)
    return undefined;
  // Dithering a palette's colours again would multiply them.
  return (frame) => inLayout(frame, plan.layout, frame.palette ? 'none' : dither, depth);
};
