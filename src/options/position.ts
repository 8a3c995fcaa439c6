import type { Anchor } from '../geometry/alignment.ts';
import { CENTRE } from '../geometry/alignment.ts';
import { fold, parseNumbers, type Value } from './value.ts';

/** The positions that are found in the picture. */
const FOUND = ['attention', 'face'] as const;

type Found = (typeof FOUND)[number];

const NAMED = {
  center: CENTRE,
  top: { x: 0.5, y: 0 },
  'top-right': { x: 1, y: 0 },
  right: { x: 1, y: 0.5 },
  'bottom-right': { x: 1, y: 1 },
  bottom: { x: 0.5, y: 1 },
  'bottom-left': { x: 0, y: 1 },
  left: { x: 0, y: 0.5 },
  'top-left': { x: 0, y: 0 },
};

type Name = keyof typeof NAMED;

const COMPASS: Readonly<Record<string, string>> = {
  north: 'top',
  south: 'bottom',
  east: 'right',
  west: 'left',
};

function parseSide(text: string): Anchor | undefined {
  const words = fold(text)
    .replace(/centre|middle/, 'center')
    .replace(/^(north|south)(?=east|west)/, '$1-')
    .replace(/north|south|east|west/g, (point) => COMPASS[point])
    .split(/[\s_-]+/);
  const name = [words, words.toReversed()]
    .map((order) => order.join('-'))
    .find((key): key is Name => Object.hasOwn(NAMED, key));
  return name && NAMED[name];
}

function parsePoint(text: string): Anchor | undefined {
  const [x, y] = parseNumbers(text, 2) ?? [];
  return [x, y].every((fraction) => fraction >= 0 && fraction <= 1) ? { x, y } : undefined;
}

const names = [...Object.keys(NAMED), ...FOUND];

/** The type allows any string, because the compass points and the orders of two words are too many spellings to list. */
export const position: Value<Anchor | Found, Name | Found | (string & {}) | readonly number[]> = {
  expects: `one of ${names.join(', ')}, or a focal point as fractions, such as 0.3,0.6`,
  schema: { type: 'string', examples: [...names, '0.3,0.6'] },
  parse: (text) =>
    FOUND.find((name) => name === fold(text).replace(/^faces$/, 'face')) ??
    parseSide(text) ??
    parsePoint(text),
};

export const side: Value<Anchor, Name | (string & {})> = {
  expects: `one of ${Object.keys(NAMED).join(', ')}`,
  schema: { type: 'string', examples: Object.keys(NAMED) },
  parse: parseSide,
};
