import { invalidParameter, quote, TruesizeError } from '../../base/errors.ts';
import { turnedSize } from '../../base/orientation.ts';
import { type Size, sameSize } from '../../base/raster.ts';
import { FileChanged } from '../../base/stored-file.ts';
import { codecNamed, hasExtension } from '../../codecs/registry.ts';
import { turnOf } from '../plan/rule.ts';
import type { Variant } from './variant.ts';

export function nameOfWidth(width: number, codec?: string): string {
  if (!codec) return `${width}`;
  // Some codecs share an extension, and then only their own names tell them apart.
  const extension = codecNamed(codec)?.extensions[0];
  return `${width}.${extension && !codecNamed(extension) ? extension : codec}`;
}

export function fileNameOf(name: string, format: string): string {
  const codec = codecNamed(format);
  return codec && hasExtension(codec, name) ? name : `${name}.${codec?.extensions[0]}`;
}

/** Some file systems ignore case. */
export function checkDistinct(names: readonly string[]): void {
  const folded = names.map((name) => name.toLowerCase());
  const repeated = names.find((_, i) => folded.indexOf(folded[i]) < i);
  if (repeated) throw invalidParameter(`Two variants would both be named ${quote(repeated)}.`);
}

const BLAME = 'Variant ';

/** Adds the variant's name to an error that a caller will see. The error itself may be shared with other requests. */
export function inVariant(name: string, error: unknown): unknown {
  const isPlain = error instanceof TruesizeError && !(error instanceof FileChanged);
  if (!isPlain || error.message.startsWith(BLAME)) return error;
  return new TruesizeError(error.code, `${BLAME}${quote(name)}: ${error.message}`, { cause: error.cause });
}

/** Leaves out each width that gives the same picture as the one before it, as those past the source's do. */
export function withoutRepeats<T extends { readonly variant: Variant; readonly size?: Size }>(
  all: readonly T[],
): T[] {
  return all.filter(({ variant: { series }, size }, i) => {
    const before = all[i - 1];
    const follows = series && before?.variant.series && before.variant.series.codec === series.codec;
    return !(follows && size && before.size && sameSize(size, before.size));
  });
}

/** A width that the source could not fill is named for the width that it has. */
export function finalName({ name, series, options }: Variant, size: Size): string {
  // `width` applies before the picture is turned.
  const { width } = turnedSize(size, turnOf(options));
  return series && width < series.width ? nameOfWidth(width, series.codec) : name;
}
