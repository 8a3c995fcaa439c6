import type { Turn } from '../base/orientation.ts';
import type { Region, Sides, Size } from '../base/raster.ts';
import type { Pose } from '../resample/sphere/basis.ts';
import type { Camera, Placement } from '../resample/sphere/camera.ts';

/** A sphere that is drawn again from another direction. Its size is that of the drawing at the source's resolution. */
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
  /** Present when the sphere is reprojected. `region` is then a part of that picture, and not of the source. */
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
  /** Added after the turns, so its sides are those of the finished picture. */
  readonly padding?: Sides;
  /** The finished picture. */
  readonly output: Size;
}

/** The camera of a reprojection, and the part of the sphere that the source covers. */
export interface Projection {
  readonly camera: Camera;
  readonly placement: Placement;
}
