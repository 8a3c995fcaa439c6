import type { Value } from './value.ts';

/** Everything about one parameter. Parsing, types, OpenAPI, the command line and the docs all derive from it. */
export interface Parameter<T = unknown> {
  /** Other names. A single letter is also a short flag on the command line. */
  readonly aliases?: readonly string[];
  /** A sentence or two of Markdown. */
  readonly summary: string;
  readonly value: Value<T, unknown>;
  /** The default, as it would be typed. */
  readonly default?: string;
}

export type Parameters = Readonly<Record<string, Parameter>>;

type ValueOf<P> = P extends Parameter<infer T> ? T : never;

/** What a caller gave. */
export type Given<P extends Parameters> = { readonly [K in keyof P]?: ValueOf<P[K]> };

/** The same, with the defaults filled in. */
export type Resolved<P extends Parameters> = Given<P> & {
  readonly [K in keyof P as P[K] extends { default: string } ? K : never]: ValueOf<P[K]>;
};

/** Names and values as typed, in order. A name may repeat. */
export type Pairs = readonly (readonly [name: string, value: string])[];
