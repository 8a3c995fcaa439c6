import type { Geometry } from '../geometry/geometry.ts';
import type { Density } from './blocks.ts';
import { mapResolution, netTurn } from './mapping.ts';

/** What happened to the picture, which its metadata has to follow. */
export interface Changes {
  readonly geometry: Geometry;
  /** False if the pixels were converted. */
  readonly keepProfile: boolean;
  /** They were converted to another space than sRGB, which only the output's profile describes. */
  readonly hasNewProfile?: boolean;
  /** The resolution that the output file states. */
  readonly density?: Density;
}

/** Values of EXIF's tags, which XMP shares. */
export const UPRIGHT = 1;
export const INCHES = 2;
export const SRGB = 1;
export const UNCALIBRATED = 0xffff;

type Stated = number | undefined;

const isUsable = (value: Stated): value is number => value !== undefined && value > 0 && value < Infinity;

/** The new focal-plane resolution. An axis that was not stated is taken to be like the other. */
export function focalPlaneResolution(
  { geometry }: Changes,
  x: Stated,
  y: Stated,
): [number, number] | undefined {
  const stated = [x, y].filter(isUsable);
  return stated.length > 0 ? mapResolution(geometry, [stated[0], stated[stated.length - 1]]) : undefined;
}

/** The new print resolution, if it changes: resizing leaves it alone, but a quarter turn swaps its axes. */
export function printResolution(
  { geometry, density }: Changes,
  x: Stated,
  y: Stated,
): [number, number] | undefined {
  if (density) return [density.x, density.y];
  return netTurn(geometry).transpose && isUsable(x) && isUsable(y) ? [y, x] : undefined;
}
