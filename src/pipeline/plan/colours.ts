import { LAYOUTS, type Layout } from '../../base/layout.ts';
import type { Colour } from '../../base/raster.ts';
import type { Writer } from '../../codecs/writer.ts';
import { isIndexed } from '../../operations/paint.ts';
import { MOST_COLOURS } from '../../options/colour.ts';
import type { Options } from '../../options/options.ts';

/** The most colours that `palette`, `colors` or `quantizer` allows, if one of them is given. */
export const colourLimit = ({ palette, colors, quantizer }: Options): number | undefined =>
  palette?.length ?? colors ?? (quantizer && MOST_COLOURS);

/** An index in `paint` means the source's own entry, unless the request decides the palette in some other way. */
export function withSourcePalette(options: Options, palette?: readonly Colour[]): Options {
  const { paint, bits = 8, grey, threshold } = options;
  const isDecided = colourLimit(options) || grey || threshold !== undefined;
  return palette && paint?.some(isIndexed) && !isDecided && palette.length <= 2 ** bits
    ? { ...options, palette: [...palette] }
    : options;
}

/** Whether `bits` asks for an even ramp of greys. One bit does even without `grey`. */
export const asksForRamp = (options: Options): boolean =>
  !colourLimit(options) && options.bits !== undefined && options.bits <= (options.grey ? 8 : 1);

/** Whether the picture is flattened even where the format has alpha: its few colours are all opaque, or it is asked. */
export const dropsAlpha = (options: Options): boolean =>
  options.opaque ||
  options.threshold !== undefined ||
  asksForRamp(options) ||
  (options.palette?.every((colour) => colour[3] === 255) ?? false);

/** MacPaint and raw samples have indices, but no place for their colours. */
export const storesPalettes = (writer: Writer): boolean => writer.bits[8] === 'index8';

/** The layouts that a writer is given without being asked for one by `bits`. */
export const layoutsOf = ({ bits, greys = [], onRequest = [] }: Writer): Layout[] =>
  [...greys, ...Object.values(bits)].filter((layout) => !onRequest.includes(layout));

/** The writer's smallest palette layout for that many colours. */
export const paletteLayout = (writer: Writer, colours: number): Layout | undefined =>
  layoutsOf(writer).find((layout) => {
    const { indexBits } = LAYOUTS[layout];
    return indexBits !== undefined && 2 ** indexBits >= colours;
  });
