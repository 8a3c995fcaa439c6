import type { Colour } from '../../base/raster.ts';

/**
 * Palettes are chosen and matched as points of four numbers from 0 to 255: premultiplied red, green and blue, and
 * alpha. A colour thus counts in proportion to how much it shows.
 */
export type Points = Float64Array;

export const OPAQUE = 255;

/** Colours with the number of pixels that each stands for. */
export interface WeightedPoints {
  readonly points: Points;
  readonly weights: Float64Array;
}

/** Gives at most `count` points that stand for all of `colours`, of which there are more than that. */
export type Quantize = (colours: WeightedPoints, count: number) => Points;

/** The RGBA pixel that starts at `at`, as one 32-bit number. */
export const keyAt = (rgba: Uint8Array, at: number): number =>
  rgba[at] | (rgba[at + 1] << 8) | (rgba[at + 2] << 16) | (rgba[at + 3] << 24);

/** Where a key belongs in a table of 2 to the power `bits` slots. */
export const slotOf = (key: number, bits: number): number => Math.imul(key, 0x9e3779b1) >>> (32 - bits);

/** Reads the straight RGBA pixel that starts at `offset` into the point at the start of `point`. */
export function readPoint(rgba: ArrayLike<number>, offset: number, point: Points): void {
  const alpha = rgba[offset + 3];
  const opacity = alpha / OPAQUE;
  point[0] = rgba[offset] * opacity;
  point[1] = rgba[offset + 1] * opacity;
  point[2] = rgba[offset + 2] * opacity;
  point[3] = alpha;
}

export function pointsOf(colours: readonly Colour[]): Points {
  const points = new Float64Array(colours.length * 4);
  for (const [i, colour] of colours.entries()) readPoint(colour, 0, points.subarray(i * 4));
  return points;
}

export const coloursOf = (points: Points): Colour[] =>
  Array.from({ length: points.length / 4 }, (_, i) => {
    const alpha = points[i * 4 + 3];
    const straight = (axis: number) => Math.round((points[i * 4 + axis] * OPAQUE) / alpha);
    return [straight(0), straight(1), straight(2), Math.round(alpha)];
  });

/** The square of the distance between point `i` of `a` and point `j` of `b`. */
export function squaredDistance(a: Points, i: number, b: Points, j: number): number {
  const red = a[i * 4] - b[j * 4];
  const green = a[i * 4 + 1] - b[j * 4 + 1];
  const blue = a[i * 4 + 2] - b[j * 4 + 2];
  const alpha = a[i * 4 + 3] - b[j * 4 + 3];
  return red * red + green * green + blue * blue + alpha * alpha;
}

/** Adds point `i` to row `row` of a table that holds four weighted sums, then the weight. */
export function accumulate(sums: Float64Array, row: number, points: Points, i: number, weight: number): void {
  const to = row * 5;
  const from = i * 4;
  sums[to] += points[from] * weight;
  sums[to + 1] += points[from + 1] * weight;
  sums[to + 2] += points[from + 2] * weight;
  sums[to + 3] += points[from + 3] * weight;
  sums[to + 4] += weight;
}

/** The mean of each row of such a table that has any weight. */
export function centroids(sums: Float64Array): WeightedPoints {
  const weights = new Float64Array(sums.length / 5);
  const points = new Float64Array(4 * weights.length);
  let count = 0;
  for (let at = 0; at < sums.length; at += 5) {
    const weight = sums[at + 4];
    if (weight === 0) continue;
    for (let axis = 0; axis < 4; axis++) points[4 * count + axis] = sums[at + axis] / weight;
    weights[count++] = weight;
  }
  return { points: points.subarray(0, 4 * count), weights: weights.subarray(0, count) };
}
