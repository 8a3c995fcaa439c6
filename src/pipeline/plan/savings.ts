import { LAYOUTS, type Layout } from '../../base/layout.ts';
import type { Size } from '../../base/raster.ts';
import type { Header } from '../../codecs/reader.ts';
import type { Options } from '../../options/options.ts';
import type { Facts } from '../source/facts.ts';
import { colourLimit, layoutsOf, storesPalettes } from './colours.ts';
import { drawingFormats, type Writable } from './format.ts';

/** Smaller files that depend on the pixels, and so are tried once those are known. */
export interface Savings {
  /** The source has a palette, and the output should have one too. */
  readonly keepsPalette?: boolean;
  /** The layout is a palette, whose colours are chosen for all frames together. */
  readonly sharesPalette?: boolean;
  /** A format that can hold the same frames without loss. It is tried for a drawing, and for a palette that is kept. */
  readonly losslessFormat?: Writable;
}

/** Beyond this many pixels in all frames, a lossless trial takes longer than a visitor waits. */
const MOST_PIXELS = 2 ** 23;
/** A trial with a palette is quicker, and so may have more. */
const MOST_PALETTE_PIXELS = 2 ** 24;

/** A ramp of 256 greys does not count as a palette. An animation that is stored with one but decoded as RGB does. */
const hasPalette = ({ colourModel, channels, bitsPerPixel }: Header): boolean =>
  colourModel === 'palette' ? channels > 1 || bitsPerPixel < 8 : channels > 2 && bitsPerPixel <= 8;

const decidesColours = (options: Options): boolean =>
  Boolean(
    options.bits || options.depth || options.paint || colourLimit(options) || options.dither !== 'none',
  ) || options.threshold !== undefined;

export function planSavings(
  options: Options,
  { header }: Facts,
  output: { format: Writable; layout: Layout; size: Size; animated: boolean },
): Savings {
  const { format, layout, size, animated } = output;
  if (decidesColours(options) || header.lossy) return {};
  const keepsPalette = hasPalette(header);
  if (LAYOUTS[layout].indexBits) {
    const shares =
      storesPalettes(format.writer) && header.sampleType === 'uint8' && (keepsPalette || animated);
    return shares ? { keepsPalette, sharesPalette: true } : {};
  }
  const isOurChoice = options.codec === 'auto' || (options.codec === 'same' && keepsPalette);
  const pixels = size.width * size.height * (animated ? header.frames : 1);
  if (
    !isOurChoice ||
    LAYOUTS[layout].type !== 'uint8' ||
    pixels > (keepsPalette ? MOST_PALETTE_PIXELS : MOST_PIXELS)
  )
    return {};
  const losslessFormat = drawingFormats(options, format, size).find(
    ({ writer }) => layoutsOf(writer).includes(layout) && (!animated || writer.encodeFrames),
  );
  return losslessFormat ? { keepsPalette, losslessFormat } : {};
}
