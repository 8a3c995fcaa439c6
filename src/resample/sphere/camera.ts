import type { Region, Size } from '../../base/raster.ts';
import { type Basis, rotate } from './basis.ts';

/** How an output looks out from the middle of the sphere. */
export interface Camera extends Size {
  readonly basis: Basis;
  /** Rectilinear, and else equirectangular. */
  readonly flat: boolean;
  /**
   * The camera's field, rightwards and down from its axis. For a flat camera it is on a plane at a distance of 1, and
   * otherwise in radians.
   */
  readonly window: Region;
}

/** Where a picture lies on the sphere. */
export interface Placement {
  /** In radians, rightwards and down from yaw 0 on the horizon. A cylinder's rows are in radii instead. */
  readonly area: Region;
  readonly cylindrical: boolean;
  /** The picture goes all the way round. */
  readonly wrap: boolean;
  /** The picture goes all the way round, and reaches that pole. */
  readonly top: boolean;
  readonly bottom: boolean;
}

export const WHOLE_SPHERE: Placement = {
  area: { x: -Math.PI, y: -Math.PI / 2, width: 2 * Math.PI, height: Math.PI },
  cylindrical: false,
  wrap: true,
  top: true,
  bottom: true,
};

export const isWhole = ({ top, bottom }: Placement): boolean => top && bottom;

/*
 * For either kind of camera, a pixel looks along `gain × column + lift`, where `column` depends on x alone, and `gain`
 * and `lift` on y alone. Each comes with its change from one pixel to the next, which gives the pixel's footprint.
 */

export const COLUMN_FLOATS = 6;
export const ROW_FLOATS = 8;

/** `column`, then its change. */
export function columnOf({ basis, flat, window, width }: Camera, pixel: number): number[] {
  const step = window.width / width;
  const x = window.x + (pixel + 0.5) * step;
  const [sin, cos] = [Math.sin(x), Math.cos(x)];
  return [
    ...rotate(basis, flat ? [x, 0, 1] : [sin, 0, cos]),
    ...rotate(basis, flat ? [step, 0, 0] : [step * cos, 0, -step * sin]),
  ];
}

/** `gain` and `lift`, then their changes. */
export function rowOf({ basis: [, up], flat, window, height }: Camera, pixel: number): number[] {
  const step = window.height / height;
  const y = window.y + (pixel + 0.5) * step;
  const [sin, cos] = [Math.sin(y), Math.cos(y)];
  const [gain, lift, gainChange, liftChange] = flat
    ? [1, -y, 0, -step]
    : [cos, -sin, -step * sin, -step * cos];
  return [
    gain,
    lift * up[0],
    lift * up[1],
    lift * up[2],
    gainChange,
    liftChange * up[0],
    liftChange * up[1],
    liftChange * up[2],
  ];
}

/** The least angle that any pixel spans. In a flat picture that is at the corner furthest from the axis. */
export function finestAngle({ flat, window, width, height }: Camera): number {
  const step = Math.min(window.width / width, window.height / height);
  const x = Math.max(-window.x, window.x + window.width);
  const y = Math.max(-window.y, window.y + window.height);
  return flat ? step / (1 + x * x + y * y) : step;
}
