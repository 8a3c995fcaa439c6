import { createRaster, isGrey, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { type Address, wasmModule } from '../base/wasm.ts';
import { linearToSrgb } from '../resample/srgb.ts';
import { levelOf, srgbLevels } from './srgb-levels.ts';

/** From a coded value to linear light, both from 0 to 1. */
export type Curve = (value: number) => number;

/** A profile that is no more than a curve for each channel and, for RGB, its primaries. */
export interface MatrixProfile {
  readonly curves: readonly Curve[];
  /** Turns the curves' three results into the light that is shown, in place, where each depends on the others. */
  readonly show?: (light: Float64Array) => void;
  /** For each primary, its X, Y and Z under D50. */
  readonly primaries?: readonly (readonly number[])[];
}

/** From XYZ under D50 to linear sRGB: the inverse of sRGB's primaries, as its ICC profile adapts them. */
const XYZ_TO_SRGB = [
  [3.1341124, -1.6173925, -0.4906334],
  [-0.9787873, 1.9162796, 0.0334547],
  [0.071983, -0.2289859, 1.4053851],
];

/** By rows. Each row sums to one, so that white and grey stay exactly neutral. */
export function toSrgbMatrix(primaries: MatrixProfile['primaries']): number[] {
  if (!primaries) return [1, 0, 0, 0, 1, 0, 0, 0, 1];
  return XYZ_TO_SRGB.flatMap(([x, y, z]) => {
    const row = primaries.map((primary) => x * primary[0] + y * primary[1] + z * primary[2]);
    return row.map((value) => value / (row[0] + row[1] + row[2]));
  });
}

/** The many editions of the sRGB profile differ by roundings, which are no reason to touch a pixel. */
export function isSrgb(profile: MatrixProfile): boolean {
  const probes = [0.02, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9];
  return (
    toSrgbMatrix(profile.primaries).every((value, i) => Math.abs(value - (i % 4 === 0 ? 1 : 0)) < 0.002) &&
    profile.curves.every((curve) =>
      probes.every((value) => Math.abs(linearToSrgb(curve(value)) - value) < 0.002),
    )
  );
}

function mixInPlace(
  { data, channels }: Raster,
  lights: Float64Array[],
  matrix: Float64Array,
  levels: Uint16Array,
  show: MatrixProfile['show'],
): void {
  const [red, green, blue] = lights;
  const light = new Float64Array(3);
  for (let i = 0; i < data.length; i += channels) {
    light[0] = red[data[i]];
    light[1] = green[data[i + 1]];
    light[2] = blue[data[i + 2]];
    show?.(light);
    const r = light[0];
    const g = light[1];
    const b = light[2];
    data[i] = levelOf(matrix[0] * r + matrix[1] * g + matrix[2] * b, levels);
    data[i + 1] = levelOf(matrix[3] * r + matrix[4] * g + matrix[5] * b, levels);
    data[i + 2] = levelOf(matrix[6] * r + matrix[7] * g + matrix[8] * b, levels);
  }
}

interface ColourLoops {
  /**
   * Converts 8-bit pixels in place. For each level of red, green and blue, `shares` has four 32-bit numbers: what the
   * level adds to each of the three results, and one unused. They are in 256ths of a step of `levels`, whose last step
   * is `last`.
   */
  mixBytes(
    pixels: Address,
    end: Address,
    channels: number,
    shares: Address,
    levels: Address,
    last: number,
  ): void;
}

const openArena = wasmModule<ColourLoops>(new URL('./loops.wasm', import.meta.url));

/** Pixels that are converted at a time. */
const PIECE = 16384;

/** As `mixInPlace`, and several times quicker. */
function mixBytesInPlace(
  data: Uint8Array,
  channels: number,
  lights: Float64Array[],
  matrix: Float64Array,
  levels: Uint16Array,
): void {
  const last = levels.length - 1;
  const shares = new Int32Array(3 * 256 * 4);
  for (let from = 0, at = 0; from < 3; from++) {
    for (let level = 0; level < 256; level++, at += 4) {
      // Each of the three shares adds a third of the half that is needed for rounding.
      for (let to = 0; to < 3; to++)
        shares[at + to] = 256 * (matrix[3 * to + from] * lights[from][level] * last + 1 / 6);
    }
  }
  const arena = openArena();
  const sharesAt = arena.store(shares);
  const levelsAt = arena.store(levels);
  const pixels = arena.allocate(PIECE * channels);
  for (let at = 0; at < data.length; at += PIECE * channels) {
    const piece = data.subarray(at, at + PIECE * channels);
    arena.bytes.set(piece, pixels);
    arena.loops.mixBytes(pixels, pixels + piece.length, channels, sharesAt, levelsAt, last);
    piece.set(arena.bytes.subarray(pixels, pixels + piece.length));
  }
}

/** The luminance that a profile gives to grey. In an RGB profile, grey is the same level in all three channels. */
export function greyCurve({ curves, show, primaries }: MatrixProfile): Curve {
  if (!primaries) return curves[0];
  const white = primaries[0][1] + primaries[1][1] + primaries[2][1];
  const light = new Float64Array(3);
  return (value) => {
    for (let c = 0; c < 3; c++) light[c] = curves[c](value);
    show?.(light);
    return light.reduce((sum, part, c) => sum + part * primaries[c][1], 0) / white;
  };
}

/**
 * Converts integer samples to sRGB, clipping colours outside it. Written here because the usual engine
 * interpolates 16-bit transforms from a coarse grid, and needs the pixels wrapped in a file.
 */
export function applyMatrixProfile(raster: Raster, profile: MatrixProfile): Raster {
  const white = maxSample(raster.data);
  const grey = isGrey(raster.channels);
  const lights = (grey ? [greyCurve(profile)] : profile.curves).map((curve) =>
    new Float64Array(white + 1).map((_, level) => curve(level / white)),
  );
  const levels = srgbLevels(white);
  const result = createRaster(raster, raster.channels, sampleTypeOf(raster.data));
  const { data, channels } = result;
  data.set(raster.data);
  const matrix = Float64Array.from(toSrgbMatrix(profile.primaries));
  if (grey) for (let i = 0; i < data.length; i += channels) data[i] = levelOf(lights[0][data[i]], levels);
  else if (data instanceof Uint8Array && !profile.show)
    mixBytesInPlace(data, channels, lights, matrix, levels);
  else mixInPlace(result, lights, matrix, levels, profile.show);
  return result;
}
