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
