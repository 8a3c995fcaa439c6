import type { Turn } from '../base/orientation.ts';
import type { Region, Sides, Size } from '../base/raster.ts';
import type { Pose } from '../resample/sphere/basis.ts';

/** A new picture of a sphere, at the source's own resolution. */
export interface Reprojection extends Size {
  /** Where its middle points, by the compass and the horizon. Absent for a flat view. */
  readonly pose?: Pose;
}

/**
 * How the output's pixels relate to the source's, in the order that the steps apply.
 * Every correction to metadata derives from this, so an operation that moves pixels must show here.
 */
export interface Geometry {
  /** The source as stored. */
  readonly stored: Size;
  /** From stored to displayed pixels: the EXIF orientation. */
  readonly orientation: Turn;
  /** Present when the sphere is seen afresh. `region` is then a part of that picture, and not of the source. */
  readonly reprojection?: Reprojection;
  /** The part of the displayed source that was kept. Across a wrapped edge it may lie past that edge. */
  readonly region: Region;
  /** The size that the region was resampled to. */
  readonly resized: Size;
  /** The padded canvas, with the resized picture's top left corner at `x`, `y` on it. */
  readonly canvas: Region;
  /** Rotation and flips of the canvas. */
  readonly turn: Turn;
  /** Clockwise degrees of free rotation after that; 0 for none. */
  readonly angle: number;
  /** Added last of all. */
  readonly padding?: Sides;
  /** The finished picture. */
  readonly output: Size;
}

/** What is taken from the displayed source, how large it becomes, and where it is put. */
export interface Framing extends Pick<Geometry, 'region' | 'resized' | 'canvas' | 'padding'> {
  /** The part of the source that `crop` leaves. `region` lies in it, and no tap leaves it. */
  readonly crop: Region;
  /** The `dpr` that could be met, where that differs from the one asked for. */
  readonly dpr?: number;
}
