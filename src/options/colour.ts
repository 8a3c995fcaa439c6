import cssColours from 'color-name';
import type { Colour } from '../base/raster.ts';
import { atEightBits } from '../operations/convert.ts';
import { custom, fold, parseNumber } from './value.ts';

/** From CSS's definition, with the hue in degrees and the others as fractions. */
function fromHsl(hue: number, saturation: number, lightness: number): number[] {
  const reach = saturation * Math.min(lightness, 1 - lightness);
  return [0, 8, 4].map((offset) => {
    const twelfths = (((offset + hue / 30) % 12) + 12) % 12;
    return 255 * (lightness - reach * Math.max(-1, Math.min(twelfths - 3, 9 - twelfths, 1)));
  });
}

/** `rgb(255, 128, 0)`, `rgb(100% 50% 0% / 0.5)`, `hsl(30deg 100% 50%)` and the like. */
function parseFunction(text: string): Colour | undefined {
  const [, kind, list = ''] = /^(rgb|hsl)a?\(\s*(.*?)\s*\)$/.exec(text) ?? [];
  const parts = list.split(/\s*[,/]\s*|\s+/);
  const fraction = (i: number, whole: number) =>
    Math.max(
      0,
      Math.min(
        1,
        (parseNumber(parts[i].replace(/%$/, '')) ?? Number.NaN) / (parts[i].endsWith('%') ? 100 : whole),
      ),
    );
  if (parts.length !== 3 && parts.length !== 4) return undefined;
  const hue = parseNumber(parts[0].replace(/deg$/, '')) ?? Number.NaN;
  const levels =
    kind === 'rgb'
      ? [0, 1, 2].map((i) => 255 * fraction(i, 255))
      : fromHsl(hue, fraction(1, 100), fraction(2, 100));
  const [red, green, blue, alpha] = [...levels, parts.length > 3 ? 255 * fraction(3, 1) : 255].map(
    (level) => Math.round(level * 257) / 257,
  );
  return Number.isNaN(red + green + blue + alpha) ? undefined : [red, green, blue, alpha];
}

export function parseColour(text: string): Colour | undefined {
  const name = fold(text);
  if (name === 'transparent') return [0, 0, 0, 0];
  if (Object.hasOwn(cssColours, name)) return [...cssColours[name as keyof typeof cssColours], 255];
  const digits = /^#?([\da-f]{3,4}|(?:[\da-f]{2}){3,4}|(?:[\da-f]{4}){3,4})$/.exec(name)?.[1];
  if (!digits) return parseFunction(name);
  const each = digits.length > 8 ? 4 : digits.length > 4 ? 2 : 1;
  const levels = digits.match(new RegExp(`.{${each}}`, 'g')) ?? [];
  const [red, green, blue, alpha = 255] = levels.map(
    (level) => (Number.parseInt(level, 16) * 255) / (16 ** each - 1),
  );
  return [red, green, blue, alpha];
}

export const colour = custom(
  'a CSS colour name, rgb(), hsl(), or hex digits: 1, 2 or 4 for each channel',
  'ff8800',
  parseColour,
);

export const MOST_COLOURS = 256;

export const colourList = custom(
  `up to ${MOST_COLOURS} colours with commas between them`,
  '000,f80,white',
  (text) => {
    const names = text.match(/[^\s,;(]+(\([^)]*\))?/g) ?? [];
    if (names.length === 0 || names.length > MOST_COLOURS) return undefined;
    const colours = names.flatMap((name) => {
      const parsed = parseColour(name);
      return parsed ? [atEightBits(parsed)] : [];
    });
    return colours.length === names.length ? colours : undefined;
  },
);

/** Six hex digits, or eight for a colour that is not opaque. */
export const hexOf = (colour: Colour): string =>
  `#${Buffer.from(colour[3] === 255 ? colour.slice(0, 3) : colour).toString('hex')}`;
