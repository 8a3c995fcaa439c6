import { choice, integer, type Numeric, type Value, withUnit } from './value.ts';

/** The perceptual distance from the uncompressed picture that each automatic quality allows. */
export const AUTO_DISTANCES = { auto: 1.2, 'auto:low': 1.7, 'auto:high': 0.8 } as const;

export type AutoQuality = keyof typeof AUTO_DISTANCES;

export const MOST_AUTO_ENCODES = 3;

/** Without `quality`, every lossy format looks as JPEG does at this one. */
export const USUAL_LOOK = 75;

export const MOST_QUALITY = 100;

const names = Object.keys(AUTO_DISTANCES) as AutoQuality[];
const fixed = withUnit(integer(1, MOST_QUALITY), /%/);
const automatic = choice(names);

export const quality: Value<number | AutoQuality, Numeric | AutoQuality> = {
  expects: `${fixed.expects}, or ${automatic.expects}`,
  schema: { oneOf: [fixed.schema, automatic.schema] },
  parse: (text) => fixed.parse(text) ?? automatic.parse(text),
};
