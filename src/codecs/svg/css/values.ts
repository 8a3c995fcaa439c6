import { calc } from '@csstools/css-calc';
import { type Item, own } from '../tree.ts';
import { PIXELS_PER_UNIT } from '../viewport.ts';

/** Finds the bracket that closes the one which is open at the start of `text`. */
export function closingOf(text: string): number {
  let depth = 1;
  for (const { 0: bracket, index } of text.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1;
    if (depth === 0) return index;
  }
  return text.length;
}

/** Splits a value at the separators that are outside brackets and quotes. */
export function split(value: string, separator = /\s/): string[] {
  const parts = [''];
  let depth = 0;
  for (const [token] of value.matchAll(/"[^"]*"|'[^']*'|[\w+/=]+|./gs)) {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    if (depth === 0 && token.length === 1 && separator.test(token)) parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

export const unquoted = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/s, '$2');

const DIMENSION = /([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)([a-z%]*)/gi;

/** A length in pixels, or undefined for anything else. A percentage is one of `whole`. */
export function lengthOf(
  text: string | undefined,
  item: Item | undefined,
  whole = Number.NaN,
): number | undefined {
  if (!text) return undefined;
  const plain = text.replace(DIMENSION, (_, digits: string, typed: string) => {
    const unit = typed.toLowerCase();
    const ems = unit === 'em' ? 1 : unit === 'ex' || unit === 'ch' ? 0.5 : 0;
    const scale = unit === '%' ? whole / 100 : ems ? ems * fontSizeOf(item) : PIXELS_PER_UNIT.get(unit);
    return `${Number(digits) * (scale ?? Number.NaN)}`;
  });
  const pixels = Number(plain.includes('(') ? calc(plain) : plain);
  return Number.isFinite(pixels) ? pixels : undefined;
}

const USUAL_FONT_SIZE = 16;

const NAMED_SIZES = new Map(
  Object.entries({
    'xx-small': '9',
    'x-small': '10',
    small: '13',
    medium: '16',
    large: '18',
    'x-large': '24',
    'xx-large': '32',
    'xxx-large': '48',
    smaller: '83.333%',
    larger: '120%',
  }),
);

const fontSizes = new WeakMap<Item, number>();

export function fontSizeOf(item: Item | undefined): number {
  if (!item) return USUAL_FONT_SIZE;
  let size = fontSizes.get(item);
  if (size === undefined) {
    const [value = '', outer] = [own(item, 'font-size'), fontSizeOf(item.parent)];
    size = Math.max(0, lengthOf(NAMED_SIZES.get(value) ?? value, item.parent, outer) ?? outer);
    fontSizes.set(item, size);
  }
  return size;
}
