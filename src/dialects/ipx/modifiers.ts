import { invalidParameter, quote, TruesizeError } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import type { Preset } from '../../delivery/presets.ts';
import { PICTURE_PARAMETERS } from '../../options/groups/picture.ts';
import { USUAL_TOLERANCE } from '../../options/groups/size.ts';
import { boolean, choice, custom, decimal, integer, type Value } from '../../options/value.ts';
import { type Args, read, readIfGiven } from '../arguments.ts';

/** What the modifiers have said. */
export interface Settings extends Omit<Preset, 'flip'> {
  readonly box?: Partial<Size>;
  readonly flipX?: boolean;
  readonly flipY?: boolean;
  readonly flattens?: boolean;
  readonly animated?: boolean;
  readonly preset?: readonly string[];
  readonly warning?: string;
}

const { fit, position, background, codec, kernel } = PICTURE_PARAMETERS;
const count = integer(0);
const side = integer(1);
const factor = decimal(0, 1e6);

const size = custom('a width, x and a height', '300x200', (text) => {
  const [width, height = width, more] = text.split('x').map((part) => side.parse(part) ?? 0);
  return width && height && more === undefined ? { width, height } : undefined;
});

/** sharp numbers these from 0, and its two strategies 16 and 17. */
const GRAVITIES = [
  'center',
  'north',
  'east',
  'south',
  'west',
  'northeast',
  'southeast',
  'southwest',
  'northwest',
];

const positionName = (text: string): string =>
  /^(16|17|entropy)$/.test(text) ? 'attention' : /^[0-8]$/.test(text) ? GRAVITIES[Number(text)] : text;

const kernels: Value<Preset['kernel']> = {
  ...kernel.value,
  parse: (name) => kernel.value.parse(/^mks20(13|21)$/.test(name) ? 'lanczos3' : name),
};

/** Converts a factor to the percentage that our parameter adds, which is at most 100. */
const asPercent = (name: string, text?: string): number =>
  Math.min(100, 100 * ((readIfGiven(name, factor, text) ?? 1) - 1));

const line = (slope: number, offset: number): number[] =>
  Array.from({ length: 256 }, (_, level) => Math.max(0, Math.min(255, slope * level + offset)));

function readRotation([text]: Args): Settings {
  const degrees = (((readIfGiven('rotate', decimal(-3600, 3600), text) ?? 0) % 360) + 360) % 360;
  return degrees % 90 === 0 ? { rotate: degrees } : { angle: degrees };
}

function readExtend(args: Args): Settings {
  readIfGiven("extend's fill", choice(['background']), args[4]);
  const [top, right, bottom, left] = [0, 1, 2, 3].map(
    (i) => readIfGiven('extend', integer(0, 1e4), args[i]) ?? 0,
  );
  return { padding: { top, right, bottom, left } };
}

function readExtract(args: Args): Settings {
  const [x, y, width, height] = [count, count, side, side].map((value, i) =>
    read('Each side of extract', value, args[i]),
  );
  return { crop: { x, y, width, height } };
}

function readModulate([brightness, saturation, ...others]: Args): Settings {
  if (others.some(Number)) throw invalidParameter("modulate's hue and lightness are not supported.");
  return { brightness: asPercent('brightness', brightness), saturation: asPercent('saturation', saturation) };
}

/** sharp's gamma darkens before resizing and brightens after, which is resizing in linear light. */
function readGamma([before, after]: Args): Settings {
  const [first = 2.2, second = first] = [before, after].map((text) =>
    readIfGiven('gamma', decimal(1, 3), text),
  );
  return { linear: true, gamma: second / first };
}

/** To ipx, heif means AVIF, and svg or a name that it does not know means the source's format. */
function readFormat([text]: Args): Settings {
  if (!text || text === 'svg') return {};
  const named = codec.value.parse(text === 'heif' ? 'avif' : text);
  if (named) return { codec: named };
  if (text === 'heic') throw invalidParameter('HEIC is not written: ask for avif.');
  return { warning: `The format ${quote(text)} is unknown, and is ignored.` };
}

const MODIFIERS: Readonly<Record<string, (args: Args) => Settings>> = {
  width: ([text]) => ({ box: { width: readIfGiven('width', side, text) } }),
  height: ([text]) => ({ box: { height: readIfGiven('height', side, text) } }),
  resize: ([text]) => (text ? { box: read('resize', size, text) } : {}),
  fit: ([text]) => ({ fit: readIfGiven('fit', fit.value, text) }),
  position: (words) => ({ position: readIfGiven('position', position.value, positionName(words.join(' '))) }),
  enlarge: ([text]) => ({ enlarge: read('enlarge', boolean, text) }),
  kernel: ([text]) => ({ kernel: readIfGiven('kernel', kernels, text) }),
  trim: ([text]) => ({ trim: readIfGiven('trim', factor, text) ?? USUAL_TOLERANCE }),
  extract: readExtract,
  extend: readExtend,
  rotate: readRotation,
  autoorient: () => ({}),
  flip: () => ({ flipY: true }),
  flop: () => ({ flipX: true }),
  background: ([text]) => ({ background: readIfGiven('background', background.value, text) }),
  flatten: () => ({ flattens: true }),
  blur: ([text]) => ({ blur: readIfGiven('blur', decimal(0.3, 1000), text) ?? 0.8 }),
  sharpen: ([text]) => ({ sharpen: readIfGiven('sharpen', decimal(0, 10), text) ?? 0.8 }),
  gamma: readGamma,
  negate: () => ({ invert: true }),
  grayscale: () => ({ grey: true }),
  threshold: ([text]) => ({ threshold: readIfGiven('threshold', integer(0, 255), text) ?? 128 }),
  modulate: readModulate,
  brightness: ([text]) => ({ brightness: asPercent('brightness', text) }),
  saturation: ([text]) => ({ saturation: asPercent('saturation', text) }),
  linear: (args) => {
    const [slope = 1, offset = 0] = args.map((text) => readIfGiven('linear', decimal(-1e6, 1e6), text));
    return { curve: line(slope, offset), curveChannel: 'rgb' };
  },
  opacity: ([text]) => ({ curve: line(read('opacity', decimal(0, 1), text), 0), curveChannel: 'a' }),
  quality: ([text]) => ({ quality: readIfGiven('quality', integer(1, 100), text) }),
  format: readFormat,
  animated: () => ({ animated: true }),
  preset: (args) => ({ preset: [args.join('_')] }),
};

const SHORT_NAMES = new Map(
  Object.entries({
    w: 'width',
    h: 'height',
    s: 'resize',
    pos: 'position',
    crop: 'extract',
    b: 'background',
    q: 'quality',
    f: 'format',
    a: 'animated',
  }),
);

const UNSUPPORTED = [
  'clahe',
  'dilate',
  'erode',
  'hue',
  'lightness',
  'median',
  'normalize',
  'tint',
  'unflatten',
];

export const longNameOf = (name: string): string => SHORT_NAMES.get(name) ?? name;

/** A page's script writes these for a value that it does not have. */
const LEFT_OUT = ['undefined', 'null'];

/** Gives undefined for a name that ipx does not know either. ipx ignores those. */
export function readModifier(name: string, args: Args): Settings | undefined {
  if (UNSUPPORTED.includes(name))
    throw new TruesizeError('unknown_parameter', `The ipx modifier ${name} is not supported.`);
  const given = name === 'preset' ? args : args.map((text) => (LEFT_OUT.includes(text) ? '' : text));
  return Object.hasOwn(MODIFIERS, longNameOf(name)) ? MODIFIERS[longNameOf(name)](given) : undefined;
}
