import { CODECS, codecSpellings } from '../../codecs/registry.ts';
import { KERNEL_ALIASES, KERNELS, type KernelName } from '../../resample/kernels.ts';
import { colour } from '../colour.ts';
import { panorama } from '../panorama.ts';
import type { Parameters } from '../parameter.ts';
import { boolean, choice, integer, parseNumber, positive, type Value } from '../value.ts';

const percent: Value<number> = { ...positive(), parse: (text) => positive().parse(text.replace(/%$/, '')) };

const quarterTurns: Value<number> = {
  expects: 'a number of degrees',
  schema: { type: 'number' },
  parse(text) {
    const degrees = parseNumber(text);
    return degrees === undefined ? undefined : (((Math.floor(degrees / 90) % 4) + 4) % 4) * 90;
  },
};

const writable = CODECS.filter(({ writer }) => writer);
const codecNames = choice(
  [...writable.map(({ name }) => name), 'same', 'auto'],
  Object.fromEntries(
    writable.flatMap((codec) => codecSpellings(codec).map((spelling) => [spelling, codec.name])),
  ),
);
const codec: Value<string> = { ...codecNames, parse: (text) => codecNames.parse(text.replace(/^\./, '')) };

const modes = choice(['none', 'all', 'safe']);
const metadata: Value<'none' | 'all' | 'safe'> = {
  ...modes,
  flag: true,
  parse(text) {
    const truth = boolean.parse(text);
    return truth === undefined ? modes.parse(text) : truth ? 'all' : 'none';
  },
};

export const SIZIMG_PARAMETERS = {
  width: {
    aliases: ['w'],
    summary: "Output width in pixels, before rotation. Given alone, the height keeps the source's ratio.",
    value: integer(1),
  },
  height: {
    aliases: ['h'],
    summary: "Output height in pixels, before rotation. Given alone, the width keeps the source's ratio.",
    value: integer(1),
  },
  percent: {
    aliases: ['pct'],
    summary:
      'Scales both sides: 200 doubles them, 70.71 halves the pixel count. Not with `width` or `height`.',
    value: percent,
  },
  panorama: {
    aliases: ['p'],
    summary:
      'What lies past the edges. `hw` wraps a 360° cylinder, `hwvp` also pinches the poles of a sphere, and `auto` reads the GPano tags.',
    value: panorama,
  },
  kernel: {
    aliases: ['k'],
    summary: 'The resampling filter. `s` and `sinc` are `lanczos3`; `g` is `gaussian`, which never rings.',
    value: choice(Object.keys(KERNELS) as KernelName[], KERNEL_ALIASES),
    default: 'lanczos3',
  },
  rotate: {
    aliases: ['r'],
    summary: 'Degrees clockwise, after resizing, rounded down to a multiple of 90.',
    value: quarterTurns,
    default: '0',
  },
  codec: {
    aliases: ['c', 'format'],
    summary:
      "The output format, by name or extension. `same` keeps the source's where a browser can show it, and is the default on `/image`; `auto` picks from `Accept`.",
    value: codec,
    default: 'jpeg',
  },
  quality: {
    aliases: ['q'],
    summary: 'For lossy formats. Lossless ones ignore it.',
    value: integer(1, 100),
    default: '75',
  },
  bits: {
    aliases: ['b'],
    summary:
      "Bits per pixel: 24 is RGB and 32 RGBA, 48 and 64 the same at 16 bits a sample; 1, 4 and 8 are palettes. By default the source's alpha, depth and greyness stay, as far as the format allows.",
    value: integer(1),
  },
  metadata: {
    aliases: ['m'],
    summary:
      '`all` (or true) carries EXIF, XMP, IPTC and the colour profile, corrected. `safe` carries only authorship, copyright, description, GPano and the profile.',
    value: metadata,
    default: 'none',
  },
  background: {
    aliases: ['bg'],
    summary: 'Shows through transparency where the output has no alpha, and fills padding and corners.',
    value: colour,
    default: 'white',
  },
} satisfies Parameters;
