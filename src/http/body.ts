import type { Pairs } from '../options/parameter.ts';
import type { SentExtras, SentInput } from '../workers/inputs.ts';

/** What a request brought, however it was packed. */
export interface Submission {
  readonly pairs: Pairs;
  readonly image?: SentInput;
  readonly extras?: SentExtras;
}

/** Parameters are short. Anything longer is an image, whatever it looks like, unless it holds a `data:` URL. */
export const MOST_FIELD_BYTES = 64 * 1024;

/** The event loop parses and decodes such a URL, which at this length holds it up for some tens of milliseconds. */
export const MOST_DATA_URL_BYTES = 8 * 2 ** 20;
