import type { Parameters } from '../options/parameter.ts';

// The types of what a program passes, made from the declarations.

type SpellingsOf<P extends Parameters, K extends keyof P> =
  K | (P[K] extends { aliases: readonly (infer Alias)[] } ? Alias : never);

/** Every parameter under each of its names. An empty text, null and undefined are not given. */
export type ParametersFor<P extends Parameters> = {
  readonly [K in keyof P as SpellingsOf<P, K> & string]?: P[K]['value']['typed'] | '' | null;
};

/** Normalises a name at the level of types, as `nameKey` does at run time. */
type Folded<Name> = Name extends `${infer Head}${'-' | '_'}${infer Tail}`
  ? Folded<`${Head}${Tail}`>
  : Lowercase<Name & string>;

type ByFoldedName<Known> = { [K in keyof Known as Folded<K>]: Known[K] };

/** A value whose type is as wide as `string` or `number` can be checked only when the program runs. */
type Widened<Given, Allowed> = string extends Given
  ? Given
  : number extends Given
    ? Given
    : Given extends string
      ? Lowercase<Given> extends Allowed
        ? Given
        : Allowed
      : Allowed;

/** Checks `Given` against the declarations as far as its type allows, so that a plain record passes. */
export type Checked<Given, Known> = {
  readonly [K in keyof Given]: string extends K
    ? Given[K]
    : Folded<K> extends keyof ByFoldedName<Known>
      ? Widened<Given[K], ByFoldedName<Known>[Folded<K>]>
      : never;
};
