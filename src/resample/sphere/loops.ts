import type { Address } from '../../base/wasm.ts';

/** Keeps a direction off the axis through the poles, where it would have no longitude. */
export const OFF_AXIS = 1e-12;

/**
 * Filters `count` pixels out of a patch of the source, into interleaved floats. `spots` holds four arrays, `pitch` bytes
 * apart, as `aimTaps` leaves them: the first column, the first row, and the addresses of the weights across and down.
 * Every pixel reads `groups` times four columns, on `lines` lines of the patch.
 */
type Gather = (
  spots: Address,
  pitch: number,
  count: number,
  patch: Address,
  linePitch: number,
  groups: number,
  lines: number,
  channels: number,
  gain: number,
  to: Address,
) => void;

/** The inner loops of reprojection. They may write up to four values past the end of an array. */
export interface SphereLoops {
  /**
   * Finds where each pixel of a block looks. It fills four arrays, `pitch` bytes apart, all in radians: the longitude,
   * within half a turn of `origin` and counted from it; the way down from the horizon; and the pixel's footprint along
   * each of those. `columns` is the six arrays of `columnOf`, and `rows` one `rowOf` after another.
   */
  locatePixels(
    columns: Address,
    columnPitch: number,
    rows: Address,
    width: number,
    height: number,
    origin: number,
    cylindrical: boolean,
    to: Address,
    pitch: number,
  ): void;

  /** Stores the least and the greatest of these floats. */
  findRange(from: Address, count: number, to: Address): void;

  /**
   * For one axis, replaces each position with its first tap, and each footprint with the address of its weights. A
   * position times `gain` plus `offset` is in pixels of the patch. `table` has `rowBytes` for each phase of each stretch.
   */
  aimTaps(
    positions: Address,
    footprints: Address,
    count: number,
    gain: number,
    offset: number,
    least: number,
    most: number,
    mostStretch: number,
    radius: number,
    table: Address,
    rowBytes: number,
    phaseBits: number,
  ): void;

  /** Each line holds two rows, as `pairBytes` leaves them, and the weights down are 16-bit integers. */
  gatherPairs: Gather;
  gatherFloats: Gather;
}
