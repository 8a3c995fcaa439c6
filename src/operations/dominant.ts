import type { Colour, Raster } from '../base/raster.ts';

/** Colours are counted in cubes of this many levels a side, which lie half a side apart so that no colour is split. */
const CUBE = 32;
const CELL = CUBE / 2;
const CELLS = 256 / CELL;
/** The search closes in on the peak within these distances, so that a flat colour comes out exactly. */
const REACHES = [CELL, CELL, CELL / 2, CELL / 4, CELL / 8, 1];

type Point = readonly number[];

/** The centre of the cube that holds the most, where each pixel counts by its alpha. */
function fullestCube({ data }: Raster): Point | undefined {
  const corners = CELLS + 1;
  const weights = new Float64Array(corners ** 3);
  for (let i = 0; i < data.length; i += 4) {
    const cell = (c: number) => Math.floor(data[i + c] / CELL);
    const first = (cell(0) * corners + cell(1)) * corners + cell(2);
    for (let corner = 0; corner < 8; corner++)
      weights[first + (corner >> 2) * corners ** 2 + ((corner >> 1) & 1) * corners + (corner & 1)] +=
        data[i + 3];
  }
  const best = weights.reduce((most, weight, i) => (weight > weights[most] ? i : most), 0);
  if (weights[best] === 0) return undefined;
  return [corners ** 2, corners, 1].map((place) => (Math.floor(best / place) % corners) * CELL);
}

const distance = ({ data }: Raster, at: number, [red, green, blue]: Point): number =>
  Math.max(Math.abs(data[at] - red), Math.abs(data[at + 1] - green), Math.abs(data[at + 2] - blue));

function meanNear(raster: Raster, centre: Point, reach: number): Point {
  const { data } = raster;
  const sums = [0, 0, 0];
  let total = 0;
  for (let i = 0; i < data.length; i += 4) {
    if (distance(raster, i, centre) > reach) continue;
    for (let c = 0; c < 3; c++) sums[c] += data[i + c] * data[i + 3];
    total += data[i + 3];
  }
  return total > 0 ? sums.map((sum) => sum / total) : centre;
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
