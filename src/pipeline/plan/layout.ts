import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { bytesPerSample, hasAlpha, isGrey } from '../../base/raster.ts';
import type { Writer } from '../../codecs/codec.ts';
import type { Options } from '../../options/options.ts';
import { type Content, flattened } from './content.ts';

const layoutsOf = ({ bits, greys = [] }: Writer): Layout[] => [...greys, ...Object.values(bits)];

export const keepsAlpha = (layout: Layout, writer: Writer): boolean =>
  LAYOUTS[layout].indexBits ? writer.paletteAlpha !== undefined : hasAlpha(LAYOUTS[layout].channels);

export const holdsAlpha = (writer: Writer): boolean =>
  layoutsOf(writer).some((layout) => keepsAlpha(layout, writer));

/** What storing the picture in a layout would lose or waste, the worst kind first. Lower is better. */
function faults(layout: Layout, writer: Writer, { channels, type }: Content): number[] {
  const facts = LAYOUTS[layout];
  const deep = type === 'uint16';
  return [
    facts.indexBits ? 9 - facts.indexBits : facts.packedBits ? 1 : 0,
    isGrey(facts.channels) && !isGrey(channels),
    keepsAlpha(layout, writer) !== hasAlpha(channels),
    bytesPerSample(facts.type) !== (deep ? 2 : 1),
    isGrey(facts.channels) !== isGrey(channels),
  ].map(Number);
}

export function chooseLayout(writer: Writer, options: Options, content: Content): Layout {
  const { bits, depth = 0 } = options;
  if (bits !== undefined) {
    // At 8 bits a grey picture needs no palette.
    const plainGrey =
      writer.bits[bits] === 'index8' && content.channels === 1 && writer.greys?.includes('grey8');
    return plainGrey ? 'grey8' : writer.bits[bits];
  }
  const shown = holdsAlpha(writer) ? content : flattened(content, options);
  const deep = content.type !== 'uint8' || depth > 8;
  const rank = (layout: Layout) =>
    faults(layout, writer, { ...shown, type: deep ? 'uint16' : 'uint8' }).join('');
  return layoutsOf(writer).reduce((best, layout) => (rank(layout) < rank(best) ? layout : best));
}
