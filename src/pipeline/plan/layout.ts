import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { bytesPerSample, hasAlpha, isGrey } from '../../base/raster.ts';
import type { Writer } from '../../codecs/writer.ts';
import type { Options } from '../../options/options.ts';
import { colourLimit, layoutsOf, paletteLayout, storesPalettes } from './colours.ts';
import { type Content, flattened } from './content.ts';

export const keepsAlpha = (layout: Layout, writer: Writer): boolean =>
  LAYOUTS[layout].indexBits ? writer.paletteAlpha !== undefined : hasAlpha(LAYOUTS[layout].channels);

export const holdsAlpha = (writer: Writer): boolean =>
  layoutsOf(writer).some((layout) => keepsAlpha(layout, writer));

/** What storing the picture in a layout would lose or waste, the worst kind first. Lower is better. */
function faults(layout: Layout, writer: Writer, { channels, type }: Content): number[] {
  const facts = LAYOUTS[layout];
  return [
    facts.indexBits ? 9 - facts.indexBits : facts.packedBits ? 1 : 0,
    isGrey(facts.channels) && !isGrey(channels),
    keepsAlpha(layout, writer) !== hasAlpha(channels),
    Math.abs(bytesPerSample(facts.type) - bytesPerSample(type)),
    isGrey(facts.channels) !== isGrey(channels),
  ].map(Number);
}

export function chooseLayout(writer: Writer, options: Options, content: Content): Layout {
  const { bits, depth, threshold, grey } = options;
  const colours = threshold === undefined ? colourLimit(options) : 2;
  if (bits !== undefined) {
    // At 8 bits a picture that is grey already needs no palette.
    const plainGrey = writer.bits[bits] === 'index8' && content.channels === 1 && !colours && !grey;
    return plainGrey && writer.greys?.includes('grey8') ? 'grey8' : writer.bits[bits];
  }
  const indexed = colours && storesPalettes(writer) && paletteLayout(writer, colours);
  if (indexed) return indexed;
  const shown = holdsAlpha(writer) ? content : flattened(content, options);
  if (writer.depths && depth && depth > 8) return hasAlpha(shown.channels) ? 'rgba16' : 'rgb16';
  const widened = depth !== undefined && (content.type === 'float32' || depth > 8);
  const rank = (layout: Layout) =>
    faults(layout, writer, widened ? { ...shown, type: 'uint16' } : shown).join('');
  return layoutsOf(writer).reduce((best, layout) => (rank(layout) < rank(best) ? layout : best));
}
