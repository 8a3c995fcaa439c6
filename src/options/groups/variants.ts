import { isDeepStrictEqual } from 'node:util';
import { invalidParameter, quote } from '../../base/errors.ts';
import type { Parameters } from '../parameter.ts';
import { choice, custom, inPixels, integer, type Value } from '../value.ts';
import { OUTPUT_PARAMETERS } from './output.ts';

export const MOST_VARIANTS = 32;

/** The name of the reply's own part, which no variant may take. */
export const MANIFEST = 'manifest';

/** One output, with its parameters still as they were typed. */
export interface NamedQuery {
  readonly name: string;
  readonly query: string;
}

/** A name goes into a header, an archive and a file system as it is, so it holds nothing that any of them would read. */
const NAME = /^(?=.{1,64}$)\w[\w@-]*(\.[\w@-]+)*$/;

export function checkVariantName(name: string): void {
  if (!NAME.test(name))
    throw invalidParameter(
      `A variant's name must be up to 64 letters, digits and _, with - @ or single dots among them, not ${quote(name)}.`,
    );
  if (name.toLowerCase() === MANIFEST) throw invalidParameter(`A variant cannot be named ${quote(name)}.`);
}

function parseVariant(typed: string): NamedQuery[] {
  const colon = typed.indexOf(':');
  const name = colon < 0 ? typed : typed.slice(0, colon).trim();
  if (colon < 0 && typed.includes('='))
    throw invalidParameter(`variant must start with a name, as in thumb:w=200, not ${quote(typed)}.`);
  checkVariantName(name);
  return [{ name, query: colon < 0 ? `preset=${name}` : typed.slice(colon + 1).trim() }];
}

const variant: Value<NamedQuery[], string> = {
  ...(custom('name:query', 'thumb:w=200', parseVariant) as Value<NamedQuery[], string>),
  merge: (first, second) => [
    ...first,
    ...second.filter((added) => !first.some((one) => isDeepStrictEqual(one, added))),
  ],
};

function listOf<T, Typed>(item: Value<T, Typed>, expects: string, example: string) {
  function parse(typed: string): T[] | undefined {
    const items = typed.split(',').map((one) => item.parse(one.trim()));
    return items.includes(undefined) ? undefined : [...new Set(items as T[])];
  }
  return {
    ...custom(`${expects} with commas between them`, example, parse),
    merge: (first: T[], second: T[]) => [...new Set([...first, ...second])],
  } as Value<T[], string | Typed | readonly Typed[]>;
}

/** These say which outputs a set has. */
export const VARIANT_PARAMETERS = {
  variant: {
    aliases: ['variants'],
    summary:
      'One output, written as a preset is, with each `&` as `%26` in a URL. It may be repeated. A name alone stands for the preset of that name.',
    value: variant,
  },
  widths: {
    summary: "One output for each width. Widths past the source's give its own width, once.",
    value: listOf(inPixels(integer(1)), 'whole numbers from 1', '320,640,1280'),
  },
  codecs: {
    summary: 'Each width is made in each of these formats.',
    value: listOf(OUTPUT_PARAMETERS.codec.value, 'values of codec', 'webp,jpeg'),
  },
} as const satisfies Parameters;

export const BUNDLE_PARAMETERS = {
  as: {
    summary: 'The form of a set: `multipart/form-data`, or a ZIP archive.',
    value: choice(['multipart', 'zip']),
    default: 'multipart',
  },
} as const satisfies Parameters;
