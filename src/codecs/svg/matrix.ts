import type { Point } from './shapes.ts';

/** The six numbers of SVG's `matrix()`. */
export type Matrix = readonly number[];

export const translation = (x: number, y: number): Matrix => [1, 0, 0, 1, x, y];

export const scaling = (x: number, y: number): Matrix => [x, 0, 0, y, 0, 0];

export const rotation = (radians: number): Matrix => [
  Math.cos(radians),
  Math.sin(radians),
  -Math.sin(radians),
  Math.cos(radians),
  0,
  0,
];

export const applied = ([a, b, c, d, e, f]: Matrix, [x, y]: Point): Point => [
  a * x + c * y + e,
  b * x + d * y + f,
];

/** As in a list of transforms, the last one acts first. */
export const product = (...matrices: Matrix[]): Matrix =>
  matrices.reduce(
    (m, [a, b, c, d, e, f]) => [
      m[0] * a + m[2] * b,
      m[1] * a + m[3] * b,
      m[0] * c + m[2] * d,
      m[1] * c + m[3] * d,
      ...applied(m, [e, f]),
    ],
    translation(0, 0),
  );

export const around = ([x, y]: Point, matrix: Matrix): Matrix =>
  product(translation(x, y), matrix, translation(-x, -y));
