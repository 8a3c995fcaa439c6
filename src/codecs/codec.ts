import type { Reader } from './reader.ts';
import type { Writer } from './writer.ts';

/** Says when `codec=same` and `codec=auto` may choose a format. */
export type WebRole =
  /** Every browser shows it, and it is the usual format for such pictures. */
  | { readonly usualFor: 'animation' | 'opaque' | 'any' }
  /** It is smaller than the usual formats, for a client that names it. The first rank is the best. */
  | { readonly rank: number };

export interface Codec<Spelling extends string = string> {
  /** The name in `/metadata` and the first spelling for `codec=`. */
  readonly name: Spelling;
  /** The name in messages and docs. */
  readonly title: string;
  readonly mediaType: string;
  /** File extensions without the dot, the usual one first. Each is also a spelling for `codec=`. */
  readonly extensions: readonly Spelling[];
  /** The extensions of variants that are read but never written. */
  readonly otherExtensions?: readonly string[];
  /** Further spellings for `codec=`, in lower case. */
  readonly aliases?: readonly Spelling[];
  /** Present if browsers show it. */
  readonly web?: WebRole;
  readonly reader?: Reader;
  readonly writer?: Writer;
}

/** Records in the type the spellings of a writable format. The library's types are made from them. */
export function defineCodec<const Spelling extends string>(
  codec: Codec<Spelling> & { readonly writer: Writer },
): Codec & { readonly written?: Spelling };
export function defineCodec(codec: Codec): Codec & { readonly written?: never };
export function defineCodec(codec: Codec): Codec {
  return codec;
}
