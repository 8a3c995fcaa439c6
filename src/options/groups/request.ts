import type { Parameters } from '../parameter.ts';
import { text, type Value } from '../value.ts';

/** Any number of them, with any values, come to the same. */
const ignored: Value<true> = { expects: 'anything', schema: { type: 'string' }, parse: () => true };

/** For every route that takes an image. */
export const SOURCE_PARAMETERS = {
  url: { summary: 'An http or https address to fetch the image from.', value: text('a URL', 'uri') },
  v: { summary: 'Ignored: a new value gets past caches.', value: ignored },
} satisfies Parameters;
