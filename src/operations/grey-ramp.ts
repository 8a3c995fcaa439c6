import type { Colour, Raster } from '../base/raster.ts';
import { withChannels, withSampleType } from './convert.ts';
import type { Dither } from './dither.ts';
import { reduceDepth } from './reduce-depth.ts';

/** 2 to the power `bits` even greys, dark first. */
export const greyRamp = (bits: number): Colour[] =>
  Array.from({ length: 2 ** bits }, (_, index) => {
    const grey = Math.round((index * 255) / (2 ** bits - 1));
    return [grey, grey, grey, 255];
  });

function indexed(grey: Raster, bits: number, indexOf: (level: number) => number): Raster {
  const table = new Uint8Array(256).map((_, level) => indexOf(level));
  const from = grey.data;
  const data = new Uint8Array(from.length);
  for (let i = 0; i < data.length; i++) data[i] = table[from[i]];
  return { ...grey, data, palette: greyRamp(bits) };
}

/** The picture's grey as indices into `greyRamp(bits)`. Alpha is ignored: flatten first. */
export const toGreyRamp = (raster: Raster, bits: number, dither: Dither): Raster =>
  indexed(
    reduceDepth(withChannels(raster, 1), { type: 'uint8', bits, dither }),
    bits,
    (level) => level >> (8 - bits),
  );

/** Black where the 8-bit grey is below `level`, else white, as a 1-bit ramp. Alpha is ignored: flatten first. */
export const threshold = (raster: Raster, level: number): Raster =>
  indexed(withSampleType(withChannels(raster, 1), 'uint8'), 1, (grey) => Number(grey >= level));
