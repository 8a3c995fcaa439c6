import { CHANNEL_NAMES } from '../../operations/channels.ts';
import { QUANTIZERS } from '../../operations/palette/choose.ts';
import { colourList, MOST_COLOURS } from '../colour.ts';
import { curve } from '../curve.ts';
import type { Parameters } from '../parameter.ts';
import { position } from '../position.ts';
import { parseRawFormat } from '../raw-format.ts';
import {
  boolean,
  choice,
  custom,
  decimal,
  fold,
  integer,
  parseNumber,
  parseNumbers,
  point,
  positive,
  text,
  type Value,
} from '../value.ts';

const degrees: Value<number> = {
  expects: 'a number of degrees',
  schema: { type: 'number' },
  parse(typed) {
    const angle = parseNumber(typed);
    return angle === undefined ? undefined : (angle % 360) + 0;
  },
};

const pixels = point('120,80');

const pivot = custom('center, or two numbers, x,y', '120,80', (typed) =>
  /^cent(er|re)$/.test(fold(typed)) ? ('center' as const) : pixels.parse(typed),
);

const placement = custom(
  'a side or corner (center, top, bottom-right and so on), or whole pixels, x,y',
  '20,20',
  (typed) => {
    const offset = pixels.parse(typed);
    if (offset) return Number.isInteger(offset.x) && Number.isInteger(offset.y) ? { offset } : undefined;
    const anchor = position.parse(typed);
    return typeof anchor === 'object' ? { anchor } : undefined;
  },
);

const opacity: Value<number> = {
  ...decimal(0, 1),
  expects: 'a number from 0 to 1, or a percentage such as 50%',
  parse(typed) {
    if (!typed.endsWith('%')) return decimal(0, 1).parse(typed);
    const percent = decimal(0, 100).parse(typed.slice(0, -1));
    return percent && percent / 100;
  },
};

/** The most that a JPEG can state. */
const MOST_DPI = 65535;

const density = custom(`a number from 1 to ${MOST_DPI}, or one for each axis`, '300', (typed) => {
  const pair = fold(typed).replace(/[x×]/, ',');
  const [x, y = x] = parseNumbers(pair, 1) ?? parseNumbers(pair, 2) ?? [];
  return Math.min(x, y) >= 1 && Math.max(x, y) <= MOST_DPI ? { x, y } : undefined;
});

const CHANNEL_WORDS = { red: 'r', green: 'g', blue: 'b', alpha: 'a' } as const;

export const FREEIMAGE_PARAMETERS = {
  thumbnail: {
    summary: 'Fits inside a square of that side. Not with `width`, `height` or `percent`.',
    value: integer(1),
  },
  flip: {
    summary: 'Mirrors left to right (`h`), top to bottom (`v`) or both.',
    value: choice(['h', 'v', 'hv'], { vh: 'hv' }),
  },
  angle: {
    summary: 'Turns by any angle, clockwise. The canvas grows, unless `pivot` or `translate` is given.',
    value: degrees,
  },
  pivot: { summary: 'The pixel that `angle` turns about, in a canvas that keeps its size.', value: pivot },
  translate: {
    summary: 'Moves the turned picture right and down by that many pixels, in a canvas that keeps its size.',
    value: point('10,0'),
  },
  corners: {
    summary: 'What fills the canvas where the turned picture does not reach.',
    value: choice(['background', 'mirror']),
    default: 'background',
  },
  overlay: {
    summary:
      'A second image to paste over the result: a URL or a path in the origin. A file part of this name does too.',
    value: text('a URL or a path'),
  },
  overlayAt: {
    summary:
      'Where the overlay goes: its top left corner in output pixels, or a side or corner of the picture.',
    value: placement,
    default: '0,0',
  },
  overlayOpacity: { summary: "Multiplies the overlay's own alpha.", value: opacity, default: '1' },
  contrast: { summary: '`128 + (v − 128) × (100 + contrast) / 100`.', value: decimal(-100, 100) },
  brightness: { summary: '`v × (100 + brightness) / 100`.', value: decimal(-100, 100) },
  gamma: { summary: '`255 × (v / 255)^(1 / gamma)`: above 1 lightens.', value: positive(100) },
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
    value: integer(0, 255),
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
  tonemap: {
    summary: 'For float sources. By default `drago` when samples exceed 1 and the output is integer.',
    value: choice(['drago', 'none']),
  },
  dpi: { summary: 'Sets the stored resolution, in pixels per inch. No pixel changes.', value: density },
  raw: {
    summary:
      'Describes an input of bare samples: size, channels and sample type, then perhaps `be`, `bottom-up`, `pitch=`, `offset=` or `masks=`.',
    value: custom('a size, channels and a sample type', '640x480,rgb,uint16', parseRawFormat),
  },
} satisfies Parameters;
