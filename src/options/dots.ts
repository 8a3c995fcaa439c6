import { invalidParameter } from '../base/errors.ts';
import type { Dot } from '../operations/paint.ts';
import { MOST_COLOURS, parseColour } from './colour.ts';
import { custom, fold, type Value } from './value.ts';

const MOST_DOTS = 10_000;

function parseDot(text: string): Dot | undefined {
  const [, x, y, index, colour = ''] =
    /^\s*(\d{1,9})\s*,\s*(\d{1,9})\s*:\s*(?:@(\d+)|(.+?))\s*$/.exec(fold(text)) ?? [];
  const ink = index ? Number(index) : parseColour(colour);
  return ink === undefined || Number(index) >= MOST_COLOURS ? undefined : { x: Number(x), y: Number(y), ink };
}

function limited(all: Dot[]): Dot[] {
  if (all.length > MOST_DOTS)
    throw invalidParameter(`paint takes up to ${MOST_DOTS} pixels, not ${all.length}.`);
  return all;
}

export const dots: Value<Dot[]> = {
  ...custom('x,y:colour or x,y:@index entries with semicolons between them', '0,0:red;5,2:@3', (text) => {
    const all = text
      .split(';')
      .filter((entry) => entry.trim())
      .map(parseDot);
    return all.length > 0 && all.every((dot) => dot !== undefined) ? limited(all) : undefined;
  }),
  merge: (first, second) => limited([...first, ...second]),
};
