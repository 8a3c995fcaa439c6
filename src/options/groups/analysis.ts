import { invalidParameter } from '../../base/errors.ts';
import type { Point } from '../../operations/angle.ts';
import type { Parameters } from '../parameter.ts';
import { boolean, custom, fold, integer, type Value } from '../value.ts';
import { INPUT_PARAMETERS } from './input.ts';

const MOST_POINTS = 1000;

function limited(points: Point[]): Point[] {
  if (points.length > MOST_POINTS)
    throw invalidParameter(`at takes up to ${MOST_POINTS} points, not ${points.length}.`);
  return points;
}

function parsePoints(text: string): Point[] | undefined {
  const numbers = fold(text)
    .split(/[\s,;:|]+/)
    .filter(Boolean);
  if (numbers.length === 0 || numbers.length % 2 === 1 || !numbers.every((each) => /^\d{1,9}$/.test(each)))
    return undefined;
  return limited(
    Array.from({ length: numbers.length / 2 }, (_, i) => ({
      x: Number(numbers[2 * i]),
      y: Number(numbers[2 * i + 1]),
    })),
  );
}

const points: Value<Point[]> = {
  ...custom('pairs of whole numbers from 0, x,y', '0,0;120,80', parsePoints),
  merge: (first, second) => limited([...first, ...second]),
};

export const ANALYSIS_PARAMETERS = {
  at: {
    aliases: ['point', 'points', 'pixel', 'pixels'],
    summary:
      'Pixels whose colour and palette index are wanted, counted from the top left. It may be repeated.',
    value: points,
  },
  faces: { summary: 'Also lists the faces in the picture.', value: boolean },
  page: { summary: 'The page or frame to measure, from 1.', value: integer(1) },
  raw: INPUT_PARAMETERS.raw,
} as const satisfies Parameters;

export const DESCRIPTION_PARAMETERS = {
  page: { summary: 'The page or frame to describe, from 1.', value: integer(1) },
  raw: INPUT_PARAMETERS.raw,
} as const satisfies Parameters;
