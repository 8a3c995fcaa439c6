import type { Size } from './raster.ts';

/** One of the eight symmetries of a rectangle: swap the axes if asked, then mirror the result. */
export interface Turn {
  readonly transpose: boolean;
  readonly flipX: boolean;
  readonly flipY: boolean;
}

export const NO_TURN: Turn = { transpose: false, flipX: false, flipY: false };

/** EXIF's Orientation tag, from 1 to 8. */
export type Orientation = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8;

/** Values outside the standard's range are common in real files, and mean "as stored". */
export const toOrientation = (value: unknown): Orientation =>
  typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= 8
    ? (value as Orientation)
    : 1;

/** The turn that takes stored pixels to displayed ones. */
export const turnForOrientation = (orientation: Orientation): Turn => ({
  transpose: orientation >= 5,
  flipX: [2, 3, 6, 7].includes(orientation),
  flipY: [3, 4, 7, 8].includes(orientation),
});

/** The turn for a clockwise multiple of 90 degrees. */
export const turnForDegrees = (degrees: number): Turn =>
  turnForOrientation(([1, 6, 3, 8] as const)[(((degrees / 90) % 4) + 4) % 4]);

/** The one turn that does `first` and then `second`. */
export const composeTurns = (first: Turn, second: Turn): Turn => ({
  transpose: first.transpose !== second.transpose,
  flipX: (second.transpose ? first.flipY : first.flipX) !== second.flipX,
  flipY: (second.transpose ? first.flipX : first.flipY) !== second.flipY,
});

export const turnedSize = ({ width, height }: Size, turn: Turn): Size =>
  turn.transpose ? { width: height, height: width } : { width, height };
