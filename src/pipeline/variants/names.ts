import { invalidParameter, quote, TruesizeError } from '../../base/errors.ts';
import { type Size, sameSize } from '../../base/raster.ts';
import { codecNamed, hasExtension } from '../../codecs/registry.ts';
import type { Variant } from './variant.ts';

export function nameOfWidth(width: number, codec?: string): string {
  const format = codecNamed(codec);
  return codec ? `${width}.${format?.name === 'jpeg' ? format.extensions[0] : codec}` : `${width}`;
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

/** Adds the variant's name to an error that a caller will see. */
export function inVariant(name: string, error: unknown): unknown {
  if (error instanceof TruesizeError) error.message = `Variant ${quote(name)}: ${error.message}`;
  return error;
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
  const isTurned = options.rotate !== undefined && options.rotate % 180 !== 0;
  return series && size.width < series.width && !isTurned ? nameOfWidth(size.width, series.codec) : name;
}
