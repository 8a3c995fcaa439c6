import { unescape as percentDecode } from 'node:querystring';
import { invalidParameter, quote, TruesizeError } from '../../base/errors.ts';
import { CODECS, codecSpellings } from '../../codecs/registry.ts';
import { CENTRE } from '../../geometry/alignment.ts';
import { RESIZING_TYPES } from '../../geometry/stepped-rule.ts';
import { PICTURE_PARAMETERS } from '../../options/groups/picture.ts';
import { choice, custom, decimal, integer, parseNumber, positive } from '../../options/value.ts';
import { type Args, checkCount, read, readIfGiven } from '../arguments.ts';
import { isTrue, offset, readGravity, SIDES } from './arguments.ts';
import { fromBase64, type ImgproxyOption } from './path.ts';
import type { Settings } from './settings.ts';

interface Translation {
  readonly short: readonly string[];
  /** The most arguments that it takes. */
  readonly most: number;
  /**
   * A `harmless` option leaves the picture unchanged, so presets-only mode allows it. A `limit` needs the operator's
   * permission.
   */
  readonly kind?: 'harmless' | 'limit';
  read(args: Args, earlier: Settings): Settings;
}

const { dpr, blur, sharpen, pixelate, codec, background } = PICTURE_PARAMETERS;
const count = integer(0);
const cropSide = decimal(0, 1e9);

const megapixels = decimal(0, 1e6);

/** Also takes the formats that can only be read. */
export const anyFormat = choice(
  CODECS.map(({ name }) => name),
  Object.fromEntries(CODECS.flatMap((one) => codecSpellings(one).map((spelling) => [spelling, one.name]))),
);

const rightAngle = custom('a multiple of 90', '270', (text) => {
  const degrees = parseNumber(text) ?? Number.NaN;
  return degrees % 90 === 0 ? ((degrees % 360) + 360) % 360 : undefined;
});

const single = (
  short: string[],
  readOne: (text: string) => Settings,
  kind?: Translation['kind'],
): Translation => ({
  short,
  most: 1,
  kind,
  read: ([text]) => readOne(text),
});

/**
 * An option that stands for several others in a row. An empty argument skips one, and the last one takes all remaining
 * arguments.
 */
const combined = (short: string, most: number, names: string[]): Translation => ({
  short: [short],
  most,
  read: (args) => {
    const parts = names.map((name, i) => ({
      name,
      args: args.slice(i, i < names.length - 1 ? i + 1 : undefined),
    }));
    return Object.assign({}, ...parts.filter((part) => part.args[0]).map((part) => readOption(part)));
  },
});

const extending = (name: string, key: 'extend' | 'extendToShape', short: string[]): Translation => ({
  short,
  most: 4,
  read([enabled, ...placing]) {
    const gravity = placing[0] ? readGravity(`${name}'s gravity`, placing) : undefined;
    if (typeof gravity === 'string') throw invalidParameter(`${name}'s gravity cannot be ${placing[0]}.`);
    return { [key]: isTrue(enabled), ...(gravity && { [`${key}Gravity`]: gravity }) };
  },
});

function readZoom([across, down = across]: Args): Settings {
  const [x, y] = [across, down].map((text) => read('zoom', positive(1e6), text));
  return { zoom: { x, y } };
}

function readPadding(args: Args, { padding }: Settings): Settings {
  const [top = padding?.top ?? 0, right = top, bottom = top, left = right] = args.map((text) =>
    readIfGiven('padding', integer(0, 1e6), text),
  );
  return { padding: { top, right, bottom, left } };
}

const readTrim = ([threshold, colour, across, down]: Args): Settings => ({
  trim: readIfGiven("trim's threshold", decimal(0, 1e6), threshold) ?? false,
  trimming: {
    colour: readIfGiven("trim's colour", background.value, colour),
    matte: [255, 0, 255, 255],
    despeckles: true,
    evenAcross: isTrue(across),
    evenDown: isTrue(down),
  },
});

const watermarkPosition = choice([...Object.keys(SIDES), 're']);

/** An argument that is left out keeps what a preset has said. */
function readWatermark([opacity, position, x, y, scale]: Args, { watermark: earlier }: Settings): Settings {
  const last = earlier ?? { side: CENTRE, offset: { x: 0, y: 0 }, scale: 0 };
  return {
    watermark: {
      opacity: read("watermark's opacity", decimal(0, 1), opacity),
      side: position ? SIDES[read("watermark's position", watermarkPosition, position)] : last.side,
      offset: {
        x: readIfGiven("watermark's offset", offset, x) ?? last.offset.x,
        y: readIfGiven("watermark's offset", offset, y) ?? last.offset.y,
      },
      scale: readIfGiven("watermark's scale", decimal(0, 100), scale) ?? last.scale,
    },
  };
}

export function readQualities(args: Args, { qualities }: Settings = {}): Settings {
  const pairs = args.flatMap((name, i) =>
    i % 2
      ? []
      : [
          [
            read('format_quality', anyFormat, name),
            read(`The quality for ${name}`, integer(0, 100), args[i + 1]),
          ],
        ],
  );
  return { qualities: { ...qualities, ...Object.fromEntries(pairs.filter(([, quality]) => quality)) } };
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
  'min-width': single(['mw', 'min_width'], (text) => ({ leastWidth: read('min-width', count, text) })),
  'min-height': single(['mh', 'min_height'], (text) => ({ leastHeight: read('min-height', count, text) })),
  zoom: { short: ['z'], most: 2, read: readZoom },
  extend: extending('extend', 'extend', ['ex']),
  extend_aspect_ratio: extending('extend_aspect_ratio', 'extendToShape', ['exar', 'extend_ar']),
  padding: { short: ['pd'], most: 4, read: readPadding },
  trim: { short: ['t'], most: 4, read: readTrim },
  gravity: { short: ['g'], most: Infinity, read: (args) => ({ gravity: readGravity('gravity', args) }) },
  crop: { short: ['c'], most: 5, read: readCrop },
  rotate: single(['rot'], (text) => ({ rotate: read('rotate', rightAngle, text) })),
  flip: {
    short: ['fl'],
    most: 2,
    read: ([x, y]) => ({ ...(x && { flipX: isTrue(x) }), ...(y && { flipY: isTrue(y) }) }),
  },
  background: { short: ['bg'], most: 3, read: readBackground },
  blur: single(['bl'], (text) => ({ blur: read('blur', blur.value, text) })),
  sharpen: single(['sh'], (text) => ({ sharpen: read('sharpen', sharpen.value, text) })),
  pixelate: single(['pix'], (text) => ({ pixelate: read('pixelate', pixelate.value, text) })),
  watermark: { short: ['wm'], most: 7, read: readWatermark },
  format_quality: { short: ['fq'], most: Infinity, read: readQualities },
  quality: single(['q'], (text) => ({ quality: read('quality', integer(0, 100), text) })),
  format: single(
    ['f', 'ext'],
    (text) => ({ codec: /^svg$/i.test(text) ? 'svg' : read('format', codec.value, text) }),
    'harmless',
  ),
  max_bytes: single(['mb'], (text) => ({ maxBytes: read('max_bytes', count, text) })),
  strip_metadata: single(['sm'], (text) => ({ stripMetadata: isTrue(text) })),
  keep_copyright: single(['kcr'], (text) => ({ keepCopyright: isTrue(text) })),
  strip_color_profile: single(['scp'], (text) => ({ stripProfile: isTrue(text) })),
  preserve_hdr: single(['ph'], (text) => ({ preserveHdr: isTrue(text) })),
  // This option is ignored. It only trades quality for speed, so using the whole picture is always right.
  enforce_thumbnail: single(['eth'], () => ({})),
  skip_processing: {
    short: ['skp'],
    most: Infinity,
    read: (args, { skipped = [] }) => ({
      skipped: [...skipped, ...args.map((name) => read('skip_processing', anyFormat, name))],
    }),
  },
  raw: single([], (text) => ({ passesAll: isTrue(text) })),
  max_src_resolution: single(
    ['msr'],
    (text) => ({ megapixels: read('max_src_resolution', megapixels, text) }),
    'limit',
  ),
  max_src_file_size: single(
    ['msfs'],
    (text) => ({ fileBytes: read('max_src_file_size', count, text) }),
    'limit',
  ),
  max_animation_frames: single(
    ['maf'],
    (text) => ({ mostFrames: read('max_animation_frames', integer(1), text) }),
    'limit',
  ),
  max_animation_frame_resolution: single(
    ['mafr'],
    (text) => ({ frameMegapixels: read('max_animation_frame_resolution', megapixels, text) }),
    'limit',
  ),
  max_result_dimension: single(
    ['mrd'],
    (text) => ({ mostSide: read('max_result_dimension', count, text) }),
    'limit',
  ),
  auto_rotate: single(['ar'], (text) => ({ autoRotate: isTrue(text) })),
  // Presets are expanded before any option is read.
  preset: { short: ['pr'], most: Infinity, kind: 'harmless', read: () => ({}) },
  cachebuster: single(['cb'], () => ({}), 'harmless'),
  expires: single(['exp'], (text) => ({ expires: read('expires', count, text) }), 'harmless'),
  filename: { short: ['fn'], most: 2, kind: 'harmless', read: readFilename },
  return_attachment: single(['att'], (text) => ({ download: isTrue(text) }), 'harmless'),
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

export const kindOf = (option: ImgproxyOption): Translation['kind'] => TRANSLATIONS[longNameOf(option)].kind;

export function readOption(option: ImgproxyOption, earlier: Settings = {}): Settings {
  const name = longNameOf(option);
  checkCount(name, option.args, TRANSLATIONS[name].most);
  return TRANSLATIONS[name].read(option.args, earlier);
}
