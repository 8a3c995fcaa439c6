import type { Size } from '../base/raster.ts';

/** Pixels, or a percentage of something that its parameter names. */
export type Length = number | { readonly percent: number };

/** A length in output pixels, with its fraction. A percentage is of the picture's width, whichever way it runs. */
export const pixelsOf = (length: Length, { width }: Size, dpr: number): number =>
  typeof length === 'number' ? length * dpr : (length.percent * width) / 100;
