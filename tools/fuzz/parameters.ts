import { attempt } from '../../src/base/attempt.ts';
import { acceptedBy } from '../../src/delivery/accept.ts';
import { PICTURE_PARAMETERS } from '../../src/options/groups/picture.ts';
import { type Options, resolveOptions } from '../../src/options/options.ts';
import type { Pairs } from '../../src/options/parameter.ts';
import { parseParameters } from '../../src/options/parse.ts';
import type { Schema } from '../../src/options/value.ts';
import type { Random } from './random.ts';

/** Where a declaration's own examples do not suit a small picture, or say too little. */
const VALUES: Record<string, readonly string[] | undefined> = {
  bits: '1 4 8 15 16 24 32 48 64 96 128'.split(' '),
  crop: ['0,0,1,1', '0.5,0.25,1.5,0.5', '1,0,9,5', '-3,0,6,1'],
  hdr: ['keep'],
  page: ['1', '2', '3'],
  dpr: ['0.3', '1.5', '2'],
  maxBytes: ['300', '900', '9000'],
  background: ['red', 'transparent', '0008'],
  pivot: ['center', '0,0', '-3.5,90'],
  shift: ['0.5,0', '-70.25,3'],
  view: ['0,0,90', '170,-90,179,45', '-33.3,89,0.01'],
  recenter: ['0,0,0', '180,90,0', '12.5,-40,170'],
  paint: ['0,0:red', '1,0:0008;0,1:@1'],
  overlayAt: ['center', '-1,-1', '3,2', 'tile'],
  text: ['Wrap <b>&', 'שלום 12 नमस्ते\n\u0301\u202e'],
  textFont: ['Noto Sans Arabic'],
};

/** These two name other inputs. */
const NAMES = Object.keys(PICTURE_PARAMETERS).filter((name) => name !== 'raw' && name !== 'overlay');

/** Keeps a round to milliseconds. */
const LARGEST = 100;

function valueFor(schema: Schema, random: Random): string {
  if (schema.oneOf) return valueFor(random.pick(schema.oneOf), random);
  const listed = schema.enum ?? schema.examples;
  if (listed) return String(random.pick(listed));
  if (schema.type === 'boolean') return String(!random.oneIn(4));
  const least = schema.minimum ?? schema.exclusiveMinimum ?? -LARGEST;
  const span = Math.min(schema.maximum ?? LARGEST, 3 * LARGEST) - least;
  if (schema.type === 'integer') return String(least + random.skewed(span + 1));
  return String(least + span * (1 - random.fraction()));
}

/** Drawn from the declarations, so that a new parameter is fuzzed as soon as it exists. */
export function randomPairs(random: Random): Pairs {
  const names = ['codec', random.pick(['width', 'height', 'percent'])];
  for (let left = random.below(7); left > 0; left--) names.push(random.pick(NAMES));
  return [...new Set(names)].map((name) => {
    const { schema } = PICTURE_PARAMETERS[name as keyof typeof PICTURE_PARAMETERS].value;
    return [name, VALUES[name] ? random.pick(VALUES[name]) : valueFor(schema, random)];
  });
}

export const optionsOf = (pairs: Pairs): Options =>
  resolveOptions(parseParameters(PICTURE_PARAMETERS, pairs));

/** These writers take as long as a hundred other rounds. */
const SLOW_CODECS = ['avif', 'jp2', 'jxl', 'pntg'];

/** A combination that the parser accepts. Most ask for all metadata. */
export function randomOptions(random: Random): Options {
  for (;;) {
    const options = attempt(() => optionsOf(randomPairs(random)));
    if (!options || (SLOW_CODECS.includes(options.codec) && !random.oneIn(5))) continue;
    const accepted =
      options.codec === 'auto' ? acceptedBy(random.pick(['*/*', 'image/webp,*/*'])) : undefined;
    return { ...options, accepted, metadata: random.oneIn(4) ? options.metadata : 'all' };
  }
}
