import { unescape as percentDecode } from 'node:querystring';
import { invalidParameter, quote, TruesizeError } from '../../base/errors.ts';
import type { Colour } from '../../base/raster.ts';
import type { Preset } from '../../delivery/presets.ts';
import { type FramingRequest, type Gravity, RESIZING_TYPES } from '../../options/framing-request.ts';
import { PICTURE_PARAMETERS } from '../../options/groups/picture.ts';
import { choice, custom, decimal, integer, parseNumber } from '../../options/value.ts';
import { type Args, checkCount, isTrue, read, readGravity } from './arguments.ts';
import { fromBase64, type ImgproxyOption } from './path.ts';

/** What the options have said so far. For a size, a quality, `maxBytes` and `expires`, 0 means none. */
export interface Settings extends Omit<Preset, 'background'> {
  readonly type?: FramingRequest['type'];
  readonly gravity?: Gravity;
  readonly cropWidth?: number;
  readonly cropHeight?: number;
  readonly cropGravity?: Gravity;
  readonly extend?: boolean;
  readonly extendGravity?: Gravity;
  readonly background?: Colour | 'none';
  readonly autoRotate?: boolean;
  readonly expires?: number;
}

interface Translation {
  readonly short: readonly string[];
  /** The most arguments that it takes. */
  readonly most: number;
  /** It leaves the picture as it is, so presets-only mode allows it. */
  readonly harmless?: boolean;
  read(args: Args): Settings;
}

const { dpr, blur, sharpen, codec, background } = PICTURE_PARAMETERS;
const count = integer(0);
const cropSide = decimal(0, 1e9);

const rightAngle = custom('a multiple of 90', '270', (text) => {
  const degrees = parseNumber(text) ?? Number.NaN;
  return degrees % 90 === 0 ? ((degrees % 360) + 360) % 360 : undefined;
});

const single = (short: string[], readOne: (text: string) => Settings, harmless = false): Translation => ({
  short,
  most: 1,
  harmless,
  read: ([text]) => readOne(text),
});

/** An option that is other options in a row. An empty argument skips one, and the last takes all that are left. */
const combined = (short: string, most: number, names: string[]): Translation => ({
  short: [short],
  most,
  read: (args) => {
    const parts = names.map((name, i) => ({
      name,
      args: args.slice(i, i < names.length - 1 ? i + 1 : undefined),
    }));
    return Object.assign({}, ...parts.filter((part) => part.args[0]).map(readOption));
  },
});

function readExtend([enabled, ...gravity]: Args): Settings {
  if (!gravity[0]) return { extend: isTrue(enabled) };
  const extendGravity = readGravity("extend's gravity", gravity);
  if (extendGravity === 'smart') throw invalidParameter("extend's gravity cannot be sm.");
  return { extend: isTrue(enabled), extendGravity };
}

const readCrop = ([width, height, ...gravity]: Args): Settings => ({
  cropWidth: read("crop's width", cropSide, width || '0'),
  ...(height && { cropHeight: read("crop's height", cropSide, height) }),
  ...(gravity[0] && { cropGravity: readGravity("crop's gravity", gravity) }),
});

function readBackground(args: Args): Settings {
  if (args.length === 1)
    return { background: args[0] ? read('background', background.value, args[0]) : 'none' };
  const [red, green, blue] = [0, 1, 2].map((i) =>
    read('Each of R:G:B in background', integer(0, 255), args[i]),
  );
  return { background: [red, green, blue, 255] };
}

function readFilename([name, encoded]: Args): Settings {
  const filename = isTrue(encoded) ? fromBase64(name) : percentDecode(name);
  if (filename === undefined) throw invalidParameter(`filename must be base64url, not ${quote(name)}.`);
  return { filename };
}

const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  resize: combined('rs', 8, ['resizing_type', 'width', 'height', 'enlarge', 'extend']),
  size: combined('s', 7, ['width', 'height', 'enlarge', 'extend']),
  resizing_type: single(['rt'], (text) => ({ type: read('resizing_type', choice(RESIZING_TYPES), text) })),
  width: single(['w'], (text) => ({ width: read('width', count, text) })),
  height: single(['h'], (text) => ({ height: read('height', count, text) })),
  dpr: single([], (text) => ({ dpr: read('dpr', dpr.value, text) })),
  enlarge: single(['el'], (text) => ({ enlarge: isTrue(text) })),
  extend: { short: ['ex'], most: 4, read: readExtend },
  gravity: { short: ['g'], most: Infinity, read: (args) => ({ gravity: readGravity('gravity', args) }) },
  crop: { short: ['c'], most: 5, read: readCrop },
  rotate: single(['rot'], (text) => ({ rotate: read('rotate', rightAngle, text) })),
  background: { short: ['bg'], most: 3, read: readBackground },
  blur: single(['bl'], (text) => ({ blur: read('blur', blur.value, text) })),
  sharpen: single(['sh'], (text) => ({ sharpen: read('sharpen', sharpen.value, text) })),
  quality: single(['q'], (text) => ({ quality: read('quality', integer(0, 100), text) })),
  format: single(['f', 'ext'], (text) => ({ codec: read('format', codec.value, text) }), true),
  max_bytes: single(['mb'], (text) => ({ maxBytes: read('max_bytes', count, text) })),
  strip_metadata: single(['sm'], (text) => ({ metadata: isTrue(text) ? 'none' : 'all' })),
  auto_rotate: single(['ar'], (text) => ({ autoRotate: isTrue(text) })),
  // Presets are expanded before any option is read.
  preset: { short: ['pr'], most: Infinity, harmless: true, read: () => ({}) },
  cachebuster: single(['cb'], () => ({}), true),
  expires: single(['exp'], (text) => ({ expires: read('expires', count, text) }), true),
  filename: { short: ['fn'], most: 2, harmless: true, read: readFilename },
  return_attachment: single(['att'], (text) => ({ download: isTrue(text) }), true),
};

const LONG_NAMES = new Map(
  Object.entries(TRANSLATIONS).flatMap(([name, { short }]) =>
    [name, ...short].map((one) => [one, name] as const),
  ),
);

export function longNameOf({ name }: ImgproxyOption): string {
  const long = LONG_NAMES.get(name);
  if (long) return long;
  const supported = Object.keys(TRANSLATIONS).join(', ');
  throw new TruesizeError(
    'unknown_parameter',
    `The imgproxy option ${quote(name)} is not supported. The supported ones are ${supported}.`,
  );
}

export const isHarmless = (option: ImgproxyOption): boolean =>
  TRANSLATIONS[longNameOf(option)].harmless === true;

export function readOption(option: ImgproxyOption): Settings {
  const name = longNameOf(option);
  checkCount(name, option.args, TRANSLATIONS[name].most);
  return TRANSLATIONS[name].read(option.args);
}
