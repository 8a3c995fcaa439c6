import type { Parameters } from '../parameter.ts';
import { boolean, custom, integer, text, type Value } from '../value.ts';

/** The parameter may be given any number of times with any values, and has no effect on the picture. */
const ignored: Value<true> = { expects: 'anything', schema: { type: 'string' }, parse: () => true };

const names = custom('names with commas between them', 'thumb', (typed) =>
  typed.split(',').map((name) => name.trim()),
);

/** For every route that does image work. */
export const ACCESS_PARAMETERS = {
  sig: { summary: 'The signature of the path and the rest of the query.', value: text('a signature') },
  expires: { summary: 'Unix time, in seconds, after which the URL is refused.', value: integer(0) },
  v: { summary: 'Ignored: a new value gets past caches.', value: ignored },
} as const satisfies Parameters;

/** For every route that takes an image. */
export const SOURCE_PARAMETERS = {
  url: {
    summary: 'An http or https address to fetch the image from, or a `data:` URL that holds it.',
    value: text('a URL', 'uri'),
  },
  path: { summary: "The image's path in the configured origin.", value: text('a path') },
  ...ACCESS_PARAMETERS,
} as const satisfies Parameters;

export const DISPOSITION_PARAMETERS = {
  filename: {
    summary: "The name to save the image under. Without an image's extension, it gets the output's.",
    value: text('a file name'),
  },
  download: { summary: 'Has a browser save the image instead of showing it.', value: boolean },
} as const satisfies Parameters;

/** For every route that gives an image. */
export const REPLY_PARAMETERS = {
  preset: {
    summary:
      "Sets of parameters from the configuration. A later one wins, and the request's own win over all.",
    value: names,
  },
  ...DISPOSITION_PARAMETERS,
} as const satisfies Parameters;
