import { invalidParameter } from '../base/errors.ts';
import { interpolate } from '../base/interpolate.ts';
import { custom, parseNumber } from './value.ts';

const LEVELS = 256;
const WHITE = LEVELS - 1;

const levelOf = (text: string): number => {
  const level = parseNumber(text);
  return level !== undefined && level >= 0 && level <= WHITE ? level : Number.NaN;
};

/** Black and white stay where they are unless a point moves them. */
function joined(points: readonly number[][]): number[] {
  const outputs = new Map(points.map(([input, output]) => [input, output]));
  if (outputs.size < points.length) throw invalidParameter('curve has two points for one input level.');
  const knots = [...new Map([[0, 0], [WHITE, WHITE], ...outputs])].sort(([a], [b]) => a - b);
  const xs = knots.map(([input]) => input);
  const ys = knots.map(([, output]) => output);
  return Array.from({ length: LEVELS }, (_, level) => interpolate(xs, ys, level));
}

/** Whichever form is typed, the value is a table of the output for each input level. */
export const curve = custom(
  `${LEVELS} levels, or in:out points, each from 0 to ${WHITE}`,
  '0:0,64:40,255:255',
  (text) => {
    const items = text
      .split(/[\s,;]+/)
      .filter(Boolean)
      .map((item) => item.split(':').map(levelOf));
    if (items.length === 0 || items.length > LEVELS || items.flat().some(Number.isNaN)) return undefined;
    if (items.every((item) => item.length === 2)) return joined(items);
    return items.length === LEVELS && items.every((item) => item.length === 1) ? items.flat() : undefined;
  },
);
