import { createRaster, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { linearToSrgb } from '../resample/srgb.ts';
import type { MatrixProfile } from './matrix-profile.ts';

/** From XYZ under D50 to linear sRGB: the inverse of sRGB's primaries, as its ICC profile adapts them. */
const XYZ_TO_SRGB = [
  [3.1341124, -1.6173925, -0.4906334],
  [-0.9787873, 1.9162796, 0.0334547],
  [0.071983, -0.2289859, 1.4053851],
];

/** Steps in the table of the sRGB curve. Nearest steps are true to 0.03 of an 8-bit level. */
const STEPS = 65535;

let codedSteps: Float32Array | undefined;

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

/** From linear light to a coded level plus a half, for storing into an integer array. */
export function encoderFor(white: number): (light: number) => number {
  codedSteps ??= new Float32Array(STEPS + 2).map((_, step) => linearToSrgb(Math.min(1, step / STEPS)));
  const table = codedSteps;
  return (light) => {
    const position = light > 0 ? (light < 1 ? light * STEPS : STEPS) : 0;
    const step = position | 0;
    return (table[step] + (table[step + 1] - table[step]) * (position - step)) * white + 0.5;
  };
}

/**
 * Converts integer samples to sRGB, clipping colours outside it. Written here because the usual engine
 * interpolates 16-bit transforms from a coarse grid, and needs the pixels wrapped in a file.
 */
export function applyMatrixProfile(raster: Raster, profile: MatrixProfile): Raster {
  const { data: from, channels } = raster;
  const white = maxSample(from);
  const [red, green, blue] = profile.curves.map((curve) =>
    new Float32Array(white + 1).map((_, level) => curve(level / white)),
  );
  const encode = encoderFor(white);
  const result = createRaster(raster, channels, sampleTypeOf(from));
  const to = result.data;
  to.set(from);
  if (!profile.primaries) {
    for (let i = 0; i < to.length; i += channels) to[i] = encode(red[from[i]]);
    return result;
  }
  const [rr, rg, rb, gr, gg, gb, br, bg, bb] = toSrgbMatrix(profile.primaries);
  for (let i = 0; i < to.length; i += channels) {
    const r = red[from[i]];
    const g = green[from[i + 1]];
    const b = blue[from[i + 2]];
    to[i] = encode(rr * r + rg * g + rb * b);
    to[i + 1] = encode(gr * r + gg * g + gb * b);
    to[i + 2] = encode(br * r + bg * g + bb * b);
  }
  return result;
}
