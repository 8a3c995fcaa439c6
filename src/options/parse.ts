import { isDeepStrictEqual } from 'node:util';
import { closest, distance } from 'fastest-levenshtein';
import { invalidParameter, quote, TruesizeError } from '../base/errors.ts';
import { ALL_GROUPS } from './groups/index.ts';
import { checkVariantName, VARIANT_PARAMETERS } from './groups/variants.ts';
import type { Given, Pairs, Parameter, Parameters, Resolved } from './parameter.ts';
import type { Scalar } from './value.ts';

const LONGEST_COMPARED = 40;

/** `maxBytes`, `maxbytes`, `max-bytes` and `max_bytes` are one name. */
const nameKey = (name: string): string => name.trim().toLowerCase().replace(/[-_]/g, '');

const spellingsByTable = new WeakMap<Parameters, Map<string, string>>();

function spellingsOf(parameters: Parameters): Map<string, string> {
  const spellings =
    spellingsByTable.get(parameters) ??
    new Map(
      Object.entries(parameters).flatMap(([name, { aliases = [] }]) =>
        [name, ...aliases].map((spelling) => [nameKey(spelling), name] as const),
      ),
    );
  spellingsByTable.set(parameters, spellings);
  return spellings;
}

/** What other tools call our parameters. They take other values, so they only serve for hints and are not aliases. */
const FOREIGN_NAMES = new Map(
  Object.entries({
    gravity: 'position',
    flop: 'flip',
    negate: 'invert',
    watermark: 'overlay',
    caption: 'text',
    font: 'textFont',
    extend: 'padding',
    extract: 'crop',
    src: 'url',
    size: 'width',
    resize: 'width',
  }),
);

/** A name is close if a third of its letters differ at most, or two of them have changed places. */
function hintFor(key: string, spellings: Map<string, string>): string {
  const own = spellings.get(nameKey(FOREIGN_NAMES.get(key) ?? ''));
  if (own) return ` See "${own}".`;
  const typed = key.slice(0, LONGEST_COMPARED);
  const nearest = closest(
    typed,
    [...spellings.keys()].filter((spelling) => spelling.length > 2),
  );
  const swapped = [...typed].map((_, i) => typed.slice(0, i) + typed[i + 1] + typed[i] + typed.slice(i + 2));
  const isClose = distance(typed, nearest ?? '') <= Math.min(2, typed.length / 3);
  const meant = swapped.find((spelling) => spellings.has(spelling)) ?? (isClose ? nearest : '');
  return spellings.has(meant) ? ` Did you mean "${spellings.get(meant)}"?` : '';
}

/** The declared name for any of its spellings. */
export function canonicalName(parameters: Parameters, typed: string): string {
  const spellings = spellingsOf(parameters);
  const name = spellings.get(nameKey(typed));
  if (name) return name;
  if (ALL_GROUPS.some((group) => spellingsOf(group).has(nameKey(typed)))) {
    throw new TruesizeError(
      'unknown_parameter',
      `This request does not take ${quote(typed)}, though others do.`,
    );
  }
  throw new TruesizeError(
    'unknown_parameter',
    `There is no parameter ${quote(typed)}.${hintFor(nameKey(typed), spellings)}`,
  );
}

/** Finds parameters that are accepted but are unlikely to do what was meant. Each warning names the remedy. */
export const warningsFor = (parameters: Parameters, pairs: Pairs): string[] => [
  ...new Set(
    pairs.flatMap(
      ([name, text]) => parameters[canonicalName(parameters, name)].value.warning?.(text.trim()) ?? [],
    ),
  ),
];

function parseValue<T>(name: string, { value }: Parameter<T>, text: string): T {
  const parsed = value.parse(text);
  if (parsed === undefined) throw invalidParameter(`${name} must be ${value.expects}, not ${quote(text)}.`);
  return parsed;
}

export function parseParameters<P extends Parameters>(parameters: P, pairs: Pairs): Given<P> {
  const given: Record<string, unknown> = {};
  for (const [typedName, typedValue] of pairs) {
    const name = canonicalName(parameters, typedName);
    const parameter = parameters[name];
    const text = typedValue.trim();
    if (text === '' && !parameter.value.flag) continue;
    const value = parseValue(name, parameter, text);
    if (given[name] === undefined || isDeepStrictEqual(given[name], value)) given[name] = value;
    else if (parameter.value.merge) given[name] = parameter.value.merge(given[name], value);
    else throw invalidParameter(`${name} was given twice, with different values.`);
  }
  return given as Given<P>;
}

const defaultsByTable = new WeakMap<Parameters, { name: string; fallback: unknown }[]>();

function defaultsOf(parameters: Parameters) {
  const defaults =
    defaultsByTable.get(parameters) ??
    Object.entries(parameters).map(([name, parameter]) => ({
      name,
      fallback: parameter.default === undefined ? undefined : parseValue(name, parameter, parameter.default),
    }));
  defaultsByTable.set(parameters, defaults);
  return defaults;
}

/** Keeps the table's own parameters, in the table's order, so that equal requests serialise alike. */
export function withDefaults<P extends Parameters>(parameters: P, given: Given<P>): Resolved<P> {
  const resolved: Record<string, unknown> = {};
  for (const { name, fallback } of defaultsOf(parameters)) {
    const value = given[name] ?? fallback;
    if (value !== undefined) resolved[name] = value;
  }
  return resolved as Resolved<P>;
}

/** Parameters as a program gives them. A list is one value with commas; null and undefined are not given. */
export type ParameterObject = Readonly<Record<string, Scalar | readonly Scalar[] | null | undefined>>;

const namesVariants = (name: string): boolean =>
  spellingsOf(VARIANT_PARAMETERS).get(nameKey(name)) === 'variant';

const isScalar = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);

/** Variants come as an object of objects or of queries, or as a list of `name:query`. */
function variantPairs(variants: object): Pairs {
  if (Array.isArray(variants))
    return variants.map((variant) => [
      'variant',
      typeof variant === 'string' ? variant : JSON.stringify(variant),
    ]);
  return Object.entries(variants).map(([name, own]) => {
    checkVariantName(name);
    if (typeof own === 'string') return ['variant', `${name}:${own}`];
    if (typeof own !== 'object' || own === null || Array.isArray(own) || Object.keys(own).some(namesVariants))
      throw invalidParameter(`The variant ${quote(name)} must be an object of a picture's parameters.`);
    return ['variant', `${name}:${new URLSearchParams(pairsFromObject(own) as [string, string][])}`];
  });
}

export function pairsFromObject(object: Readonly<Record<string, unknown>>): Pairs {
  return Object.entries(object).flatMap(([name, value]) => {
    if (value === null || value === undefined) return [];
    if (typeof value === 'object' && namesVariants(name)) return variantPairs(value);
    if ([value].flat().every(isScalar)) return [[name, String(value)] as const];
    throw invalidParameter(`${quote(name)} must be a string, a number, a boolean or a list of those.`);
  });
}
