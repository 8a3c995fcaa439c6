import { createRaster, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { linearToSrgb } from '../resample/srgb.ts';
import type { MatrixProfile } from './matrix-profile.ts';
import { levelOf, srgbLevels } from './srgb-levels.ts';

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
): void {
  const [red, green, blue] = lights;
  for (let i = 0; i < data.length; i += channels) {
    const r = red[data[i]];
    const g = green[data[i + 1]];
    const b = blue[data[i + 2]];
    data[i] = levelOf(matrix[0] * r + matrix[1] * g + matrix[2] * b, levels);
    data[i + 1] = levelOf(matrix[3] * r + matrix[4] * g + matrix[5] * b, levels);
    data[i + 2] = levelOf(matrix[6] * r + matrix[7] * g + matrix[8] * b, levels);
  }
}

/**
 * Converts integer samples to sRGB, clipping colours outside it. Written here because the usual engine
 * interpolates 16-bit transforms from a coarse grid, and needs the pixels wrapped in a file.
 */
export function applyMatrixProfile(raster: Raster, profile: MatrixProfile): Raster {
  const white = maxSample(raster.data);
  const lights = profile.curves.map((curve) =>
    new Float64Array(white + 1).map((_, level) => curve(level / white)),
  );
  const levels = srgbLevels(white);
  const result = createRaster(raster, raster.channels, sampleTypeOf(raster.data));
  const { data, channels } = result;
  data.set(raster.data);
  if (profile.primaries)
    mixInPlace(result, lights, Float64Array.from(toSrgbMatrix(profile.primaries)), levels);
  else for (let i = 0; i < data.length; i += channels) data[i] = levelOf(lights[0][data[i]], levels);
  return result;
}
