export type Scalar = string | number | boolean;

/** A number, or its text with or without a unit. */
export type Numeric = number | `${number}${string}`;

/** A kind of value that people type: how to read it, and how to describe it. */
export interface Value<T, Typed = Scalar | readonly Scalar[]> {
  /** This field never exists at run time. Its type is what a program may give. */
  readonly typed?: Typed;
  /** Completes "width must be …". */
  readonly expects: string;
  /** JSON Schema, for the OpenAPI document and the playground's controls. */
  readonly schema: Schema;
  /** The name alone, with no value, means true. */
  readonly flag?: boolean;
  /** Reads trimmed text. It gives undefined for text that is no such value, or throws to give a more exact reason. */
  parse(text: string): T | undefined;
  /** Names the remedy, where the text is accepted and surely does not do what was meant. It may be empty. */
  warning?(text: string): string | undefined;
  /** Present where giving the parameter twice adds up. */
  merge?(first: T, second: T): T;
}

export interface Schema {
  readonly type?: 'string' | 'integer' | 'number' | 'boolean';
  /** In place of `type`, for a value that is either a number or a word. */
  readonly oneOf?: readonly Schema[];
  readonly enum?: readonly (string | number)[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly format?: string;
  readonly examples?: readonly string[];
}

/** Lower case, with full-width characters and typographic minus signs made plain. */
export const fold = (text: string): string =>
  text
    .normalize('NFKC')
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .toLowerCase();

/** Decimal only: `Number` would also take hex, "Infinity" and an empty text. */
export function parseNumber(text: string): number | undefined {
  const plain = fold(text).trim();
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/.test(plain) ? Number(plain) : Number.NaN;
  // Adding zero turns -0 into 0, so that equal requests have equal options.
  return Number.isFinite(value) ? value + 0 : undefined;
}

/** Exactly `count` numbers, with commas between them. */
export function parseNumbers(text: string, count: number): number[] | undefined {
  const parts = fold(text).split(',');
  const numbers = parts.length === count ? parts.flatMap((part) => parseNumber(part) ?? []) : [];
  return numbers.length === count ? numbers : undefined;
}

function within(value: number | undefined, min: number, max: number): number | undefined {
  return value !== undefined && value >= min && value <= max ? value : undefined;
}

export const integer = (min: number, max?: number): Value<number, Numeric> => ({
  expects: `a whole number from ${min}${max === undefined ? '' : ` to ${max}`}`,
  schema: { type: 'integer', minimum: min, maximum: max },
  parse(text) {
    const value = within(parseNumber(text), min, max ?? Number.MAX_SAFE_INTEGER);
    return Number.isInteger(value) ? value : undefined;
  },
});

export const decimal = (min: number, max: number): Value<number, Numeric> => ({
  expects: `a number from ${min} to ${max}`,
  schema: { type: 'number', minimum: min, maximum: max },
  parse: (text) => within(parseNumber(text), min, max),
});

export const positive = (max?: number): Value<number, Numeric> => ({
  expects: `a number above 0${max === undefined ? '' : `, up to ${max}`}, such as 1.5`,
  schema: { type: 'number', exclusiveMinimum: 0, maximum: max },
  parse: (text) => within(parseNumber(text), Number.MIN_VALUE, max ?? Number.MAX_SAFE_INTEGER),
});

const TRUTH = new Map([
  ...['', '1', 'true', 'yes', 'on'].map((word) => [word, true] as const),
  ...['0', 'false', 'no', 'off'].map((word) => [word, false] as const),
]);

export type Truth = boolean | 0 | 1 | '' | '0' | '1' | 'true' | 'false' | 'yes' | 'no' | 'on' | 'off';

export const boolean: Value<boolean, Truth> = {
  expects: 'true or false (or 1, yes, on; 0, no, off)',
  schema: { type: 'boolean' },
  flag: true,
  parse: (text) => TRUTH.get(fold(text)),
};

/** One of `names`. `aliases` are further spellings, in lower case. */
export function choice<const T extends string, Alias extends string | number = never>(
  names: readonly T[],
  aliases?: Readonly<Record<Alias, NoInfer<T>>>,
): Value<T, T | Alias | `${Alias}`> {
  const spellings = new Map([
    ...names.map((name) => [name, name] as const),
    ...Object.entries<T>(aliases ?? {}),
  ]);
  return {
    expects: `one of ${names.join(', ')}`,
    schema: { type: 'string', enum: [...spellings.keys()] },
    parse: (text) => spellings.get(fold(text)),
  };
}

/** Kept as typed, case included. */
export const text = (expects: string, format?: string): Value<string, string> => ({
  expects,
  schema: { type: 'string', format },
  parse: (typed) => typed,
});

/** A value with a syntax of its own. */
export const custom = <T>(expects: string, example: string, parse: Value<T>['parse']): Value<T> => ({
  expects: `${expects}, such as ${example}`,
  schema: { type: 'string', examples: [example] },
  parse,
});

/** The same value, which may have this unit after each of its numbers. */
export const withUnit = <T, Typed>(value: Value<T, Typed>, unit: RegExp): Value<T, Typed> => {
  const units = new RegExp(`(?<=[\\d.]) ?(${unit.source})(?![a-z])`, 'g');
  return { ...value, parse: (typed) => value.parse(fold(typed).replace(units, '')) };
};

export const inPixels = <T, Typed>(value: Value<T, Typed>) => withUnit(value, /px/);

/** For a parameter whose name sounds like a switch. An empty value means that it is not given, and does not turn it on. */
export const notASwitch = <T, Typed>(
  value: Value<T, Typed>,
  name: string,
  example: string,
): Value<T, Typed> => ({
  ...value,
  warning: (typed) =>
    typed === '' ? `${name} does nothing without a value: give one, as in ${name}=${example}.` : undefined,
});

const BYTE_UNITS: Readonly<Record<string, number>> = {
  '': 1,
  k: 1e3,
  m: 1e6,
  g: 1e9,
  ki: 2 ** 10,
  mi: 2 ** 20,
  gi: 2 ** 30,
};

export function parseBytes(typed: string): number | undefined {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]i?)?b?$/.exec(fold(typed)) ?? [];
  return amount ? Math.floor(Number(amount) * BYTE_UNITS[unit]) : undefined;
}

const FARTHEST = 1e9;

export const point = (example: string) =>
  inPixels(
    custom('two numbers, x,y', example, (typed) => {
      const [x, y] = parseNumbers(typed, 2) ?? [];
      return Math.max(Math.abs(x), Math.abs(y)) <= FARTHEST ? { x, y } : undefined;
    }),
  );
