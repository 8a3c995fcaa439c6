import type { Turn } from '../base/orientation.ts';
import type { Size } from '../base/raster.ts';
import type { Axis } from '../resample/axis.ts';
import { mirrorAxis, shiftAxis, wholeAxis } from '../resample/axis.ts';
import type { Edge } from '../resample/edges.ts';
import type { Anchor } from './alignment.ts';
import type { Framing } from './framing.ts';

export interface Axes {
  readonly x: Axis;
  readonly y: Axis;
}

/** The edge rule of the horizontal axis, and of the vertical one. */
export interface Edges {
  readonly h: Edge;
  readonly v: Edge;
}

export const PLAIN_EDGES: Edges = { h: 'none', v: 'none' };

/** The edge rules, and whether the picture's top and bottom are the sphere's poles. */
export interface Topology extends Edges {
  readonly top: boolean;
  readonly bottom: boolean;
}

/** A crop is a new plain edge, except where it leaves a wrapped axis whole or still reaches a pole. */
function cropBounds(edge: Edge, length: number, start: number, extent: number, poles = [true, true]) {
  const [min, max] = [Math.floor(start), Math.ceil(start + extent)];
  if (edge === 'wrap') return extent >= length ? {} : { min, max };
  return { min: min <= 0 && poles[0] ? undefined : min, max: max >= length && poles[1] ? undefined : max };
}

/** From the displayed source to the resized picture. */
export function planAxes(
  { crop, region, resized }: Pick<Framing, 'crop' | 'region' | 'resized'>,
  source: Size,
  edges: Topology,
  shift?: Anchor,
): Axes {
  const x = {
    ...wholeAxis(source.width, resized.width, edges.h),
    ...cropBounds(edges.h, source.width, crop.x, crop.width),
    start: region.x,
    extent: region.width,
  };
  const y = {
    ...wholeAxis(source.height, resized.height, edges.v),
    ...cropBounds(edges.v, source.height, crop.y, crop.height, [edges.top, edges.bottom]),
    start: region.y,
    extent: region.height,
  };
  return { x: shiftAxis(x, shift?.x ?? 0), y: shiftAxis(y, shift?.y ?? 0) };
}

/** The same mapping for pixels as they are stored, so that it is the smaller result that gets turned. */
export function storedAxes(axes: Axes, { transpose, flipX, flipY }: Turn): Axes {
  const x = flipX ? mirrorAxis(axes.x) : axes.x;
  const y = flipY ? mirrorAxis(axes.y) : axes.y;
  return transpose ? { x: y, y: x } : { x, y };
}

/** The same mapping for a source that was decoded `length` pixels long. Each of those covers `pitch` planned pixels. */
export function redecodedAxis(axis: Axis, length: number, pitch = axis.length / length): Axis {
  const { start, extent, min, max } = axis;
  // The decoder may have left out the last pixel. The bounds must still enclose at least one that exists.
  const first =
    min === undefined
      ? undefined
      : Math.min(Math.floor(min / pitch), axis.edge === 'wrap' ? Infinity : length - 1);
  return {
    ...axis,
    length,
    start: start / pitch,
    extent: extent / pitch,
    min: first,
    max: max === undefined ? undefined : Math.ceil(max / pitch),
  };
}

/** The axes of the canvas itself, for filters that run on it. An edge rule holds only on a whole, unpadded axis. */
export function surfaceAxes({ x, y }: Axes, canvas: Size): Axes {
  const whole = (axis: Axis, size: number) => axis.size === size && axis.extent >= axis.length;
  const surface = (axis: Axis, size: number, otherIsWhole: boolean): Axis => {
    if (axis.edge !== 'pinch') return wholeAxis(size, size, whole(axis, size) ? axis.edge : 'none');
    const intact = otherIsWhole && axis.size === size;
    const startsAtPole = intact && axis.min === undefined && axis.start <= 0;
    const endsAtPole = intact && axis.max === undefined && axis.start + axis.extent >= axis.length;
    return {
      ...wholeAxis(size, size, 'pinch'),
      min: startsAtPole ? undefined : 0,
      max: endsAtPole ? undefined : size,
    };
  };
  return {
    x: surface(x, canvas.width, whole(y, canvas.height)),
    y: surface(y, canvas.height, whole(x, canvas.width)),
  };
}
