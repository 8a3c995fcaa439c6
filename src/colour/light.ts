import { createRaster, isGrey, maxSample, type Raster } from '../base/raster.ts';
import { linearToSrgb, srgbToLinear } from '../resample/srgb.ts';
import { type MatrixProfile, toSrgbMatrix } from './matrix-transform.ts';
import {
  type Chromaticities,
  colourants,
  SRGB_CHROMATICITIES,
  sameChromaticities,
  spanColours,
  unadaptedToSrgb,
} from './primaries.ts';

// Floats on their way to and from linear light with sRGB's primaries. Nothing here clips unless it says so.

function mapColours(raster: Raster, map: (value: number, channel: number) => number): Raster {
  const { data: from, channels } = raster;
  const result = createRaster(raster, channels, 'float32');
  const [colours, white] = [isGrey(channels) ? 1 : 3, maxSample(from)];
  for (let i = 0; i < from.length; i += channels) {
    for (let c = 0; c < colours; c++) result.data[i + c] = map(from[i + c] / white, c);
    if (channels > colours) result.data[i + colours] = from[i + colours] / white;
  }
  return result;
}

export const lightToSrgb = (raster: Raster): Raster => mapColours(raster, linearToSrgb);

/** Clips the ringing that a filter leaves beyond black and white, which the source did not have. */
export const srgbToLight = (raster: Raster): Raster =>
  mapColours(raster, (value) => srgbToLinear(Math.min(1, Math.max(0, value))));

function mixInPlace({ data, channels }: Raster, matrix: readonly number[]): void {
  for (let i = 0; !isGrey(channels) && i < data.length; i += channels) {
    const [red, green, blue] = [data[i], data[i + 1], data[i + 2]];
    for (let c = 0; c < 3; c++)
      data[i + c] = matrix[3 * c] * red + matrix[3 * c + 1] * green + matrix[3 * c + 2] * blue;
  }
}

function showInPlace({ data, channels }: Raster, show: (light: Float64Array) => void): void {
  const colours = isGrey(channels) ? 1 : 3;
  const light = new Float64Array(3);
  for (let i = 0; i < data.length; i += channels) {
    for (let c = 0; c < 3; c++) light[c] = Math.max(0, data[i + (c % colours)]);
    show(light);
    for (let c = 0; c < colours; c++) data[i + c] = light[c];
  }
}

/** A profile's curves end at white. Beyond it they are taken to keep the exponent that they end with. */
export function profileToLight(raster: Raster, { curves, show, primaries }: MatrixProfile): Raster {
  const exponents = curves.map((curve) => Math.log(curve(0.9)) / Math.log(0.9));
  const result = mapColours(raster, (value, c) => {
    const size = Math.abs(value);
    return Math.sign(value) * (size <= 1 ? curves[c](size) : size ** exponents[c]);
  });
  if (show) showInPlace(result, show);
  mixInPlace(result, toSrgbMatrix(primaries));
  return result;
}

/** Converts linear light whose file names its own primaries. Unless `adapts` is set, their white keeps its tint. */
export function convertPrimariesInPlace(
  raster: Raster,
  from: Chromaticities | undefined,
  adapts = true,
): void {
  if (
    from?.length !== SRGB_CHROMATICITIES.length ||
    !spanColours(from) ||
    sameChromaticities(from, SRGB_CHROMATICITIES)
  )
    return;
  mixInPlace(raster, adapts ? toSrgbMatrix(colourants(from)) : unadaptedToSrgb(from));
}
