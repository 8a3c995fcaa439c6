import { bytesOf, type Colour, type Raster } from '../base/raster.ts';
import { indexedPixels, rowOf, unpackRows } from '../packing/pixel-formats.ts';
import { withChannels, withSampleType } from './convert.ts';
import type { Dither } from './dither.ts';
import { exactColours } from './palette/census.ts';
import { choosePalette, type Quantizer } from './palette/choose.ts';
import { OPAQUE } from './palette/points.ts';
import { remap } from './palette/remap.ts';
import { reduceDepth } from './reduce-depth.ts';

export interface PaletteSettings {
  /** The most entries, from 2 to 256. */
  readonly colours: number;
  readonly quantizer: Quantizer;
  /** Used whole and in its order, instead of choosing one. */
  readonly palette?: readonly Colour[];
  /** For an animation: the palette of the frame before, which is empty for the first. */
  readonly previous?: readonly Colour[];
  readonly dither: Dither;
  /** What an entry's alpha can be. With `none` the raster's alpha is ignored: flatten it first. */
  readonly alpha: 'none' | 'binary' | 'full';
}

export const ALPHA_RULES = {
  none: () => OPAQUE,
  binary: (alpha: number) => (alpha < 128 ? 0 : OPAQUE),
  full: (alpha: number) => alpha,
};

/** An indexed raster. A picture that already has few enough colours keeps them exactly. */
export function toPalette(raster: Raster, settings: PaletteSettings): Raster {
  const { colours, quantizer, dither, previous } = settings;
  const limitAlpha = ALPHA_RULES[settings.alpha];
  const rgba = straightRgba(reduceDepth(raster, { type: 'uint8', bits: 8, dither }), limitAlpha);
  const shape = { width: raster.width, height: raster.height, channels: 1 } as const;
  const given = settings.palette?.map(
    ([red, green, blue, alpha]): Colour => [red, green, blue, limitAlpha(alpha)],
  );
  const exact = given ? undefined : exactColours(rgba, colours);
  if (exact) return { ...shape, ...exact };
  // An animation's writer needs one index for "as in the frame before".
  const count = previous ? Math.min(colours, 255) : colours;
  const palette = given ?? choosePalette(rgba, count, quantizer, previous?.length ? previous : undefined);
  return { ...shape, palette, data: remap(rgba, shape, palette, dither) };
}

/** The picture as an indexed raster, if it has no more than `colours` colours at 8 bits. */
export function withOwnPalette(raster: Raster, colours: number): Raster | undefined {
  const exact = exactColours(straightRgba(withSampleType(raster, 'uint8'), ALPHA_RULES.full), colours);
  return exact && { ...raster, channels: 1, ...exact };
}

/** A copy in which all clear pixels are the same colour. */
export function straightRgba(raster: Raster, limitAlpha: (alpha: number) => number): Uint8Array {
  const { data } = withChannels(raster, 4);
  const rgba = data instanceof Uint8Array && data !== raster.data ? data : new Uint8Array(data);
  const alphas = new Uint8Array(256).map((_, alpha) => limitAlpha(alpha));
  for (let at = 0; at < rgba.length; at += 4) {
    rgba[at + 3] = alphas[rgba[at + 3]];
    if (rgba[at + 3] === 0) rgba[at] = rgba[at + 1] = rgba[at + 2] = 0;
  }
  return rgba;
}

/** The colours of an indexed raster, in the fewest channels that hold them. Any other raster is returned as it is. */
export function fromPalette(raster: Raster): Raster {
  if (!raster.palette) return raster;
  const format = indexedPixels(8, raster.palette);
  let y = 0;
  return unpackRows(raster, format, () => bytesOf(rowOf(raster, y++)));
}
