import cssColours from 'color-name';
import type { Colour } from '../base/raster.ts';
import { custom, fold } from './value.ts';

function parseColour(text: string): Colour | undefined {
  const name = fold(text);
  if (name === 'transparent') return [0, 0, 0, 0];
  if (Object.hasOwn(cssColours, name)) return [...cssColours[name as keyof typeof cssColours], 255];
  const digits = /^#?([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/.exec(name)?.[1];
  if (!digits) return undefined;
  const [red, green, blue, alpha = 255] = Buffer.from(
    digits.length > 4 ? digits : digits.replace(/./g, '$&$&'),
    'hex',
  );
  return [red, green, blue, alpha];
}

export const colour = custom('a CSS colour name or 3, 4, 6 or 8 hex digits', 'ff8800', parseColour);

export const MOST_COLOURS = 256;

export const colourList = custom(
  `up to ${MOST_COLOURS} colours with commas between them`,
  '000,f80,white',
  (text) => {
    const names = text.split(/[\s,;]+/).filter(Boolean);
    if (names.length === 0 || names.length > MOST_COLOURS) return undefined;
    const colours = names.flatMap((name) => {
      const parsed = parseColour(name);
      return parsed ? [parsed] : [];
    });
    return colours.length === names.length ? colours : undefined;
  },
);

/** Six hex digits, or eight for a colour that is not opaque. */
export const hexOf = (colour: Colour): string =>
  `#${Buffer.from(colour[3] === 255 ? colour.slice(0, 3) : colour).toString('hex')}`;
