import { type Edge, modulo } from './edges.ts';

/** How one axis of the source maps to the output. Source pixel `k` covers `k` to `k + 1`. */
export interface Axis {
  /** Source pixels. */
  readonly length: number;
  /** Output pixels. */
  readonly size: number;
  /** The stretch of the source that the output covers. It may reach past the ends. */
  readonly start: number;
  readonly extent: number;
  readonly edge: Edge;
  /** Taps before `min`, or from `max` on, are dropped: a crop, or a pole at one end alone. */
  readonly min?: number;
  readonly max?: number;
  /** The axis runs against the displayed one, so ties between two pixels break the other way. */
  readonly mirrored?: boolean;
}

export const wholeAxis = (length: number, size: number, edge: Edge = 'none'): Axis => ({
  length,
  size,
  start: 0,
  extent: length,
  edge,
});

/** Moves the picture along the axis. Whole laps are dropped, so that slots stay small numbers. */
export function shiftAxis(axis: Axis, shift: number): Axis {
  const lap = 2 * axis.length;
  const bounded = axis.edge === 'none' || axis.min !== undefined || axis.max !== undefined;
  const laps = bounded || Math.abs(shift) < lap ? 0 : shift - modulo(shift, lap);
  return { ...axis, start: axis.start - (shift - laps) };
}

/** The same mapping, for a source whose pixels are stored in the opposite order. */
export const mirrorAxis = (axis: Axis): Axis => ({
  ...axis,
  start: axis.length - axis.start - axis.extent,
  min: axis.max === undefined ? undefined : axis.length - axis.max,
  max: axis.min === undefined ? undefined : axis.length - axis.min,
  mirrored: !axis.mirrored,
});

/** The positions that taps may use, the end excluded. */
export function tapRange({ edge, length, min = -Infinity, max = Infinity }: Axis): [number, number] {
  return edge === 'none' ? [Math.max(min, 0), Math.min(max, length)] : [min, max];
}
