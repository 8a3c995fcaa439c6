import { invalidParameter } from '../base/errors.ts';
import { type Colour, createRaster, type Raster, type Size, sampleTypeOf } from '../base/raster.ts';
import { atEightBits } from './convert.ts';
import { greyRamp } from './grey-ramp.ts';
import { remap } from './palette/remap.ts';

export interface Fill {
  /** Without a colour or an index, every stored sample is zero. */
  readonly color?: Colour;
  readonly palette?: readonly Colour[];
  readonly index?: number;
}

const BLACK: Colour = [0, 0, 0, 255];

function paletteFor(bits: number, { color, palette, index }: Fill): readonly Colour[] {
  const entries = 2 ** bits;
  if (palette && palette.length !== entries) {
    throw invalidParameter(
      `palette must be complete: bits=${bits} takes ${entries} colours, not ${palette.length}.`,
    );
  }
  if (palette) return palette;
  if (color && index !== undefined)
    return greyRamp(bits).map((entry, i) => (i === index ? atEightBits(color) : entry));
  const [red, green, blue, alpha] = color ?? BLACK;
  if (!color || (red === green && green === blue && alpha === 255)) return greyRamp(bits);
  return Array.from({ length: entries }, (_, entry) => (entry === 0 ? atEightBits(color) : BLACK));
}

/** One indexed pixel of `bits` bits, with its palette: `index`, or else the entry nearest to `color`. */
export function indexedPixel(bits: number, fill: Fill): Raster {
  const palette = paletteFor(bits, fill);
  const {
    color,
    index = color ? remap(Uint8Array.from(color), { width: 1, height: 1 }, palette, 'none')[0] : 0,
  } = fill;
  if (index >= palette.length) {
    throw invalidParameter(`index must be from 0 to ${palette.length - 1} at bits=${bits}, not ${index}.`);
  }
  return { width: 1, height: 1, channels: 1, palette, data: Uint8Array.of(index) };
}

/** A raster in which every pixel is the one pixel of `pixel`. */
export function repeated(pixel: Raster, { width, height }: Size): Raster {
  const result = createRaster({ width, height }, pixel.channels, sampleTypeOf(pixel.data));
  const { data } = result;
  data.set(pixel.data);
  for (let filled = pixel.channels; filled < data.length; filled *= 2) data.copyWithin(filled, 0, filled);
  return { ...result, palette: pixel.palette };
}
