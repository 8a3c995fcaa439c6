import { colour, colourList, MOST_COLOURS } from '../colour.ts';
import type { Parameters } from '../parameter.ts';
import { inPixels, integer } from '../value.ts';
import { PICTURE_PARAMETERS } from './picture.ts';

const { width, height, codec, bits, quality, effort, dpi } = PICTURE_PARAMETERS;

export const CANVAS_PARAMETERS = {
  width: { ...width, summary: 'In pixels. Required.', value: inPixels(integer(1)) },
  height: { ...height, summary: 'In pixels. Required.', value: inPixels(integer(1)) },
  codec: { ...codec, summary: 'The format, by name or extension. `auto` picks from `Accept`.' },
  bits: {
    ...bits,
    summary: 'Bits per pixel. By default 24, or what the alpha of `color` or the length of `palette` needs.',
  },
  color: {
    aliases: ['colour'],
    summary: 'The fill, at up to 16 bits a sample. Without it or `index`, every sample is zero.',
    value: colour,
  },
  palette: {
    summary: 'At 1, 4 or 8 bits: all 2, 16 or 256 entries. The fill is the one nearest to `color`.',
    value: colourList,
  },
  index: {
    summary:
      'Fills with this entry of `palette`, or of a grey ramp. With `color` and no `palette`, that entry of the ramp is given the colour.',
    value: integer(0, MOST_COLOURS - 1),
  },
  quality,
  effort,
  dpi,
} as const satisfies Parameters;
