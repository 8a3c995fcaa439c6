import { createRaster, maxSample, type Raster, sampleTypeOf } from '../base/raster.ts';
import { toSrgbMatrix } from './matrix-transform.ts';
import { levelOf, srgbLevels } from './srgb-levels.ts';

/** ICC's D50, as three "primaries" that scale X, Y and Z to it. */
const D50 = [
  [0.9642, 0, 0],
  [0, 1, 0],
  [0, 0, 0.8249],
];

const KNEE = 6 / 29;

/** The inverse of CIE 1976's lightness function. */
const expand = (f: number): number => (f > KNEE ? f * f * f : 3 * KNEE * KNEE * (f - 4 / 29));

/** From integer L, a and b under D50, with a and b neutral at half their range. Alpha passes through. */
export function labToSrgb(lab: Raster): Raster {
  const { data: from, channels } = lab;
  const white = maxSample(from);
  const perLevel = 256 / (white + 1);
  const [rx, ry, rz, gx, gy, gz, bx, by, bz] = toSrgbMatrix(D50);
  const levels = srgbLevels(white);
  const result = createRaster(lab, channels, sampleTypeOf(from));
  const to = result.data;
  to.set(from);
  for (let i = 0; i < to.length; i += channels) {
    const f = ((100 * from[i]) / white + 16) / 116;
    const x = expand(f + (from[i + 1] * perLevel - 128) / 500);
    const y = expand(f);
    const z = expand(f - (from[i + 2] * perLevel - 128) / 200);
    to[i] = levelOf(rx * x + ry * y + rz * z, levels);
    to[i + 1] = levelOf(gx * x + gy * y + gz * z, levels);
    to[i + 2] = levelOf(bx * x + by * y + bz * z, levels);
  }
  return result;
}
