import { CODECS, codecSpellings, type WrittenSpelling } from '../../codecs/registry.ts';
import { MOST_EFFORT } from '../../codecs/writer.ts';
import { SPACE_NAMES } from '../../colour/spaces.ts';
import type { Parameters } from '../parameter.ts';
import { quality, USUAL_LOOK } from '../quality.ts';
import {
  boolean,
  choice,
  custom,
  fold,
  integer,
  type Numeric,
  parseBytes,
  parseNumbers,
  type Truth,
  type Value,
} from '../value.ts';

const writable = CODECS.filter(({ writer }) => writer);

const codecNames = choice(
  [...writable.map(({ name }) => name), 'same', 'auto'],
  Object.fromEntries(
    writable.flatMap((codec) => codecSpellings(codec).map((spelling) => [spelling, codec.name])),
  ),
);

const codec: Value<string, WrittenSpelling | 'same' | 'auto'> = {
  expects: codecNames.expects,
  schema: codecNames.schema,
  parse: (text) => codecNames.parse(text.replace(/^\./, '')),
};

const modes = choice(['none', 'all', 'safe']);

const metadata: Value<'none' | 'all' | 'safe', 'none' | 'all' | 'safe' | Truth> = {
  ...modes,
  flag: true,
  parse(text) {
    const truth = boolean.parse(text);
    return truth === undefined ? modes.parse(text) : truth ? 'all' : 'none';
  },
};

/** The most that a JPEG can state. */
const MOST_DPI = 65535;

const density = custom(`a number from 1 to ${MOST_DPI}, or one for each axis`, '300', (typed) => {
  const pair = fold(typed).replace(/[x×]/, ',');
  const [x, y = x] = parseNumbers(pair, 1) ?? parseNumbers(pair, 2) ?? [];
  return Math.min(x, y) >= 1 && Math.max(x, y) <= MOST_DPI ? { x, y } : undefined;
});

const fileSize: Value<number, Numeric> = {
  ...integer(1),
  expects: 'a number of bytes from 1, with or without a unit, such as 100kB',
  parse: (text) => integer(1).parse(/[a-z]$/.test(fold(text)) ? String(parseBytes(text)) : text),
};

const LONGEST_CREDIT = 2000;

/** A zero would end the text in EXIF, and XML cannot hold the other control characters. */
const credit: Value<string, string> = {
  expects: `text of up to ${LONGEST_CREDIT} characters, with no control characters but line breaks and tabs`,
  schema: { type: 'string' },
  parse: (typed) => (typed.length <= LONGEST_CREDIT && !/[^\P{Cc}\t\n\r]/u.test(typed) ? typed : undefined),
};

export const OUTPUT_PARAMETERS = {
  codec: {
    aliases: ['c', 'format', 'fm'],
    summary:
      "The output format, by name or extension. `same` keeps the source's where a browser can show it, and is the default on `/image`; `auto` picks from `Accept` and the picture's content.",
    value: codec,
    default: 'jpeg',
  },
  quality: {
    aliases: ['q'],
    summary: `For lossy formats. A number is the encoder's own scale, but with \`codec=auto\` it means the look of JPEG at that quality. \`auto\`, \`auto:low\` and \`auto:high\` find the lowest at which this picture looks good enough. By default every format has the look of JPEG at ${USUAL_LOOK}.`,
    value: quality,
  },
  effort: {
    summary:
      'Trades time for bytes in JPEG, PNG, WebP, AVIF and JPEG XL: 0 is the quickest, and 9 the smallest.',
    value: integer(0, MOST_EFFORT),
  },
  bits: {
    aliases: ['b'],
    summary:
      "Bits per pixel: 24 is RGB and 32 RGBA, 48 and 64 the same at 16 bits a sample, 96 and 128 in floats; 1, 4 and 8 are palettes, or grey in a format that has none. By default the source's alpha, depth and greyness stay, as far as the format allows.",
    value: integer(1),
  },
  metadata: {
    aliases: ['m'],
    summary:
      '`all` (or true) carries EXIF, XMP, IPTC and the colour profile, corrected. `safe` carries only authorship, copyright, description, GPano and the profile. GPano is kept in any case with `panorama`, `level` or `recenter`.',
    value: metadata,
    default: 'none',
  },
  colorspace: {
    aliases: ['colourspace'],
    summary:
      "Converts the pixels to this colour space, or leaves them in the source's, and marks the file unless it is sRGB. By default `metadata` decides: `none` gives sRGB, and the others keep the source's.",
    value: choice([...SPACE_NAMES, 'source'], { 'display-p3': 'p3', adobergb: 'adobe-rgb' }),
  },
  copyright: { summary: "Written into the output's tags, whatever `metadata` is.", value: credit },
  author: { summary: "The photographer's name, written as `copyright` is.", value: credit },
  maxBytes: {
    summary:
      'Picks the highest quality whose file fits: up to `quality` if that is given, and else up to 100.',
    value: fileSize,
  },
  progressive: {
    summary:
      'Progressive JPEG, or interlaced PNG and GIF. It is off by default, except in JPEG at an `effort` of 5 or more.',
    value: boolean,
  },
  lossless: { summary: 'Lossless WebP, AVIF, JPEG XL or JPEG 2000.', value: boolean, default: 'false' },
  subsampling: {
    summary:
      'Colour resolution. The default is `4:2:0` in JPEG and `4:4:4` in AVIF. Lossy WebP is always 4:2:0, but there `4:4:4` spends time on sharper colour edges in a still picture.',
    value: choice(['4:2:0', '4:4:4'], { 420: '4:2:0', 444: '4:4:4' }),
  },
  ascii: { summary: 'The plain form of PBM, PGM, PPM and PNM, whose samples are text.', value: boolean },
  hdr: {
    summary:
      "`keep` carries a phone photo's gain map into JPEG output, so that it stays bright on an HDR screen. The default is `drop`.",
    value: choice(['drop', 'keep']),
  },
  dpi: { summary: 'Sets the stored resolution, in pixels per inch. No pixel changes.', value: density },
} as const satisfies Parameters;
