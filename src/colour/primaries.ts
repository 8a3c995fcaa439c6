export type Triple = readonly number[];
type Matrix = readonly Triple[];

/** The x and y of red, green, blue and white, in that order. */
export type Chromaticities = readonly number[];

export const D65 = [0.3127, 0.329];
export const SRGB_CHROMATICITIES: Chromaticities = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, ...D65];
export const P3_CHROMATICITIES: Chromaticities = [0.68, 0.32, 0.265, 0.69, 0.15, 0.06, ...D65];
export const ADOBE_CHROMATICITIES: Chromaticities = [0.64, 0.33, 0.21, 0.71, 0.15, 0.06, ...D65];
export const REC_2020_CHROMATICITIES: Chromaticities = [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, ...D65];

/** X, Y and Z themselves. */
export const XYZ_CHROMATICITIES: Chromaticities = [1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3];

/** Files give the same primaries to between two and five decimals. */
export const sameChromaticities = (a: Chromaticities, b: Chromaticities): boolean =>
  a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) < 0.002);

export const D50 = [0.9642, 1, 0.8249];
const BRADFORD = [
  [0.8951, 0.2664, -0.1614],
  [-0.7502, 1.7135, 0.0367],
  [0.0389, -0.0685, 1.0296],
];

const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Triple, b: Triple): Triple =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);
const transpose = (matrix: Matrix): Matrix => [0, 1, 2].map((i) => matrix.map((row) => row[i]));
const times = (matrix: Matrix, vector: Triple): Triple => matrix.map((row) => dot(row, vector));

/** The weights that make `target` from three vectors, by Cramer's rule. */
export const weights = ([a, b, c]: Matrix, target: Triple): Triple =>
  [cross(b, c), cross(c, a), cross(a, b)].map((normal) => dot(normal, target) / dot(a, cross(b, c)));

/** The XYZ of full red, green and blue, which add up to white. */
function fullColours(xy: Chromaticities): Matrix {
  const [red, green, blue, white] = [0, 2, 4, 6].map((i) => [xy[i], xy[i + 1], 1 - xy[i] - xy[i + 1]]);
  const strengths = weights([red, green, blue], white);
  return [red, green, blue].map((colour, i) => colour.map((value) => (value * strengths[i]) / white[1]));
}

/** From linear light in these primaries to that in sRGB's, by rows. */
export const unadaptedToSrgb = (xy: Chromaticities): number[] =>
  transpose(fullColours(xy).map((xyz) => weights(fullColours(SRGB_CHROMATICITIES), xyz))).flat();

export const luminancesOf = (xy: Chromaticities): Triple => fullColours(xy).map((xyz) => xyz[1]);

/** The XYZ of full red, green and blue, adapted to D50 as profiles need. */
export function colourants(xy: Chromaticities): Matrix {
  const colours = fullColours(xy);
  const [from, to] = [times(transpose(colours), [1, 1, 1]), D50].map((white) => times(BRADFORD, white));
  return colours.map((colour) =>
    weights(
      transpose(BRADFORD),
      times(BRADFORD, colour).map((cone, k) => (cone * to[k]) / from[k]),
    ),
  );
}

/** No real colour space has a larger value, and a profile's numbers can still hold this one. */
const MOST_COLOURANT = 100;

/** Writers leave zeros where they know no better, and those span no colour space. */
export const spanColours = (xy: Chromaticities): boolean =>
  colourants(xy).every((xyz) => xyz.every((value) => Math.abs(value) < MOST_COLOURANT));
