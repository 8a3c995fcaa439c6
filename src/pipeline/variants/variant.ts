import type { Size } from '../../base/raster.ts';
import type { Options } from '../../options/options.ts';
import type { Placeholders } from '../placeholders.ts';
import type { EncodedImage } from '../result.ts';

/** One output of a set, as it is asked for. */
export interface Variant {
  readonly name: string;
  readonly options: Options;
  /** Present for an output of `widths`. */
  readonly series?: { readonly width: number; readonly codec?: string };
  /** What its parameters gave rise to. */
  readonly warnings?: readonly string[];
}

export interface MadeVariant extends Omit<EncodedImage, 'timings' | 'untouched' | 'dependsOnHost'> {
  readonly name: string;
  /** The name with its format's extension. */
  readonly file: string;
  readonly warnings: readonly string[];
}

export interface MadeSet extends Placeholders, Pick<EncodedImage, 'timings'> {
  /** The size is as displayed. */
  readonly source: Size & { readonly format: string };
  readonly variants: readonly MadeVariant[];
}
