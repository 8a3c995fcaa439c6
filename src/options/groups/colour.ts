import { CHANNEL_NAMES } from '../../operations/channels.ts';
import { DITHERS } from '../../operations/dither.ts';
import { QUANTIZERS } from '../../operations/palette/choose.ts';
import { colour, colourList, MOST_COLOURS } from '../colour.ts';
import { curve } from '../curve.ts';
import { dots } from '../dots.ts';
import type { Parameters } from '../parameter.ts';
import { boolean, choice, decimal, integer, notASwitch, positive, withUnit } from '../value.ts';

const CHANNEL_WORDS = { red: 'r', green: 'g', blue: 'b', alpha: 'a' } as const;

const change = withUnit(decimal(-100, 100), /%/);

export const COLOUR_PARAMETERS = {
  background: {
    aliases: ['bg'],
    summary: 'Shows through transparency where the output has no alpha, and fills padding and corners.',
    value: colour,
    default: 'white',
  },
  contrast: { summary: '`128 + (v − 128) × (100 + contrast) / 100`.', value: change },
  brightness: { summary: '`v × (100 + brightness) / 100`.', value: change },
  gamma: { summary: '`255 × (v / 255)^(1 / gamma)`: above 1 lightens.', value: positive(100) },
  saturation: {
    summary: '−100 is grey, and 100 puts each colour twice as far from its grey.',
    value: change,
  },
  invert: { summary: 'Makes a negative. Alpha stays as it is.', value: boolean },
  curve: { summary: 'A table of 256 output levels, or `in:out` points joined by lines.', value: curve },
  curveChannel: {
    summary: 'The channel that `curve` changes.',
    value: choice(['rgb', ...CHANNEL_NAMES], CHANNEL_WORDS),
    default: 'rgb',
  },
  channel: {
    summary: 'Extracts one channel as a grey picture.',
    value: choice(CHANNEL_NAMES, CHANNEL_WORDS),
  },
  grey: {
    aliases: ['gray', 'greyscale', 'grayscale'],
    summary: '0.299 R + 0.587 G + 0.114 B. With `bits` of 1, 4 or 8, the palette is an even ramp.',
    value: boolean,
  },
  threshold: {
    summary: 'Makes one bit: grey below this level is black, the rest white.',
    value: notASwitch(integer(0, 255), 'threshold', '128'),
  },
  colors: {
    aliases: ['colours'],
    summary: 'Reduces to this many colours, in a palette file where the format has one.',
    value: integer(2, MOST_COLOURS),
  },
  quantizer: {
    aliases: ['quantiser'],
    summary: 'How a palette is chosen; `wu` unless given. Alone, it asks for 256 colours.',
    value: choice(QUANTIZERS),
  },
  palette: { summary: 'Reduces to these colours, and stores them in this order.', value: colourList },
  paint: {
    summary: 'Sets single pixels of the result, to a colour or to an entry of its palette.',
    value: dots,
  },
  depth: {
    summary:
      'Significant bits a sample in the output, spread over its full range. With AVIF, 10 and 12 give a file of that depth.',
    value: integer(1, 16),
  },
  dither: {
    summary: 'Applies wherever precision is dropped. `fs` is Floyd–Steinberg.',
    value: notASwitch(choice(DITHERS), 'dither', 'fs'),
    default: 'none',
  },
  tonemap: {
    summary: 'For float sources. By default `drago` when samples exceed 1 and the output is integer.',
    value: choice(['drago', 'none']),
  },
} as const satisfies Parameters;
