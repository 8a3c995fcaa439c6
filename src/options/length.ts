import type { Length } from '../geometry/length.ts';
import { decimal, fold, inPixels, type Numeric, type Value, withUnit } from './value.ts';

export const MOST_PIXELS = 1e6;
const MOST_PERCENT = 1000;

export function parsePercentage(text: string): Length | undefined {
  const percent = fold(text).endsWith('%') ? withUnit(decimal(0, MOST_PERCENT), /%/).parse(text) : undefined;
  return percent && { percent };
}

/** Output pixels, which `dpr` multiplies, or a percentage of the picture's width. Zero has one form, whatever its unit. */
export const length = (example: string): Value<Length, Numeric> => ({
  expects: `pixels from 0 to ${MOST_PIXELS} or a percentage of the width up to ${MOST_PERCENT}%, such as ${example}`,
  schema: { type: 'string', examples: [example] },
  parse: (text) => parsePercentage(text) ?? inPixels(decimal(0, MOST_PIXELS)).parse(text),
});

/** A length that is not zero. */
export function extent(example: string): Value<Length, Numeric> {
  const value = length(example);
  return {
    ...value,
    expects: value.expects.replace('from 0 to', 'above 0 and up to'),
    parse: (text) => value.parse(text) || undefined,
    warning: (text) =>
      Number(text) > 0 && Number(text) < 1
        ? `A length of ${Number(text)} is less than a pixel: for a share of the width, give a percentage such as ${example}.`
        : undefined,
  };
}
