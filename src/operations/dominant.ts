import type { Colour, Raster } from '../base/raster.ts';

/** Colours are counted in cubes of this many levels a side, which lie half a side apart so that no colour is split. */
const CUBE = 32;
const CELL = CUBE / 2;
const CELLS = 256 / CELL;
/** The search closes in on the peak within these distances, so that a flat colour comes out exactly. */
const REACHES = [CELL, CELL, CELL / 2, CELL / 4, CELL / 8, 1];

type Point = readonly number[];

const cellOf = (level: number): number => (level / CELL) | 0;

/** The centre of the cube that holds the most, where each pixel counts by its alpha. */
function fullestCube({ data }: Raster): Point | undefined {
  const corners = CELLS + 1;
  const cells = new Float64Array(corners ** 3);
  for (let i = 0; i < data.length; i += 4)
    cells[(cellOf(data[i]) * corners + cellOf(data[i + 1])) * corners + cellOf(data[i + 2])] += data[i + 3];
  // A cube is the two cells on either side of a corner, along each axis.
  const weights = [1, corners, corners ** 2].reduce(
    (sums, step) => sums.map((sum, i) => sum + (i < step ? 0 : sums[i - step])),
    cells,
  );
  const best = weights.reduce((most, weight, i) => (weight > weights[most] ? i : most), 0);
  if (weights[best] === 0) return undefined;
  return [corners ** 2, corners, 1].map((place) => (Math.floor(best / place) % corners) * CELL);
}

function meanNear({ data }: Raster, centre: Point, reach: number): Point {
  const [red, green, blue] = centre;
  const sums = new Float64Array(4);
  for (let i = 0; i < data.length; i += 4) {
    if (Math.abs(data[i] - red) > reach || Math.abs(data[i + 1] - green) > reach) continue;
    if (Math.abs(data[i + 2] - blue) > reach) continue;
    for (let c = 0; c < 3; c++) sums[c] += data[i + c] * data[i + 3];
    sums[3] += data[i + 3];
  }
  return sums[3] > 0 ? [0, 1, 2].map((c) => sums[c] / sums[3]) : centre;
}

/** The commonest visible colour of 8-bit RGBA pixels, where near shades count as one. Undefined if none is visible. */
export function dominantColour(raster: Raster): Colour | undefined {
  const start = fullestCube(raster);
  if (!start) return undefined;
  const [red, green, blue] = REACHES.reduce((at, reach) => meanNear(raster, at, reach), start).map(
    Math.round,
  );
  return [red, green, blue, 255];
}
