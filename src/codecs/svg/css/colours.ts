import { color, serializeRGB } from '@csstools/css-color-parser';
import { parseComponentValue } from '@csstools/css-parser-algorithms';
import { tokenize } from '@csstools/css-tokenizer';
import { type Item, inherited } from '../tree.ts';
import { closingOf, split } from './values.ts';

const COLOUR_FUNCTION = /(?<![\w-])(light-dark|rgba?|hsla?|hwb|(?:ok)?l(?:ab|ch)|color|color-mix)\(/i;

/** As on an sRGB screen in Chromium, a colour outside sRGB is clipped. */
function asRgb(text: string): string | undefined {
  const value = parseComponentValue(tokenize({ css: text }));
  const data = value && color(value);
  return data && typeof data.alpha === 'number' ? serializeRGB(data, false).toString() : undefined;
}

export const isColour = (text: string): boolean => /^currentcolor$/i.test(text) || asRgb(text) !== undefined;

/** A drawing is shown in a light theme, unless it has only a dark one. */
const isDark = (item: Item): boolean => /^(only )?dark( only)?$/.test(inherited(item, 'color-scheme') ?? '');

/** Rewrites each colour function in a value as `rgb()` or `rgba()`, which librsvg knows. */
export function withPlainColours(value: string, item: Item, currentColour: () => string): string {
  let [done, rest] = ['', value];
  for (let found = COLOUR_FUNCTION.exec(rest); found; found = COLOUR_FUNCTION.exec(rest)) {
    const after = rest.slice(found.index + found[0].length);
    const end = closingOf(after);
    const inner = after.slice(0, end);
    done += rest.slice(0, found.index);
    rest = after.slice(end + 1);
    if (found[1].toLowerCase() === 'light-dark')
      rest = (split(inner, /,/)[Number(isDark(item))] ?? '') + rest;
    else if (/^rgb/i.test(found[1]) && /^[\d\s.]+,[\d\s.,]+$/.test(inner)) done += `${found[0]}${inner})`;
    else {
      const parts = /light-dark/i.test(inner) ? withPlainColours(inner, item, currentColour) : inner;
      const whole = `${found[0]}${parts.replace(/currentcolor/gi, currentColour)})`;
      done += asRgb(whole) ?? whole;
    }
  }
  return done + rest;
}
