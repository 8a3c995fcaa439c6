import type { Turn } from '../../base/orientation.ts';
import type { Size } from '../../base/raster.ts';
import type { MetadataBlocks } from '../../metadata/blocks.ts';
import type { Framing } from '../../metadata/geometry.ts';
import { detectPanorama } from '../../metadata/panorama.ts';
import type { Options } from '../../options/options.ts';
import { type Edges, PLAIN_EDGES } from '../../options/panorama.ts';
import { type Axis, mirrorAxis, shiftAxis, wholeAxis } from '../../resample/axis.ts';
import type { Edge } from '../../resample/edges.ts';

export interface Axes {
  readonly x: Axis;
  readonly y: Axis;
}

/** The edge rules, and which ends of the vertical one are real poles. */
export interface Topology extends Edges {
  readonly top: boolean;
  readonly bottom: boolean;
}

export function planTopology(
  { level, panorama = level ? 'auto' : PLAIN_EDGES }: Options,
  blocks: MetadataBlocks,
  source: Size,
): Topology {
  if (panorama !== 'auto') return { ...panorama, top: true, bottom: true };
  const { wrap, top, bottom } = detectPanorama(blocks, source);
  // Half a turn round a picture is only half a turn round the sphere if the picture goes all the way round.
  return { h: wrap ? 'wrap' : 'none', v: wrap && (top || bottom) ? 'pinch' : 'none', top, bottom };
}

/** A crop is a new plain edge, except where it leaves a wrapped axis whole or still reaches a pole. */
function cropBounds(edge: Edge, length: number, start: number, extent: number, poles = [true, true]) {
  const [min, max] = [Math.floor(start), Math.ceil(start + extent)];
  if (edge === 'wrap') return extent >= length ? {} : { min, max };
  return { min: min <= 0 && poles[0] ? undefined : min, max: max >= length && poles[1] ? undefined : max };
}

/** From the displayed source to the resized picture. */
export function planAxes(
  { crop, region, resized }: Framing,
  source: Size,
  edges: Topology,
  { shift }: Options,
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
  const [x, y] = [flipX ? mirrorAxis(axes.x) : axes.x, flipY ? mirrorAxis(axes.y) : axes.y];
  return transpose ? { x: y, y: x } : { x, y };
}

/** The same mapping for a source that was decoded `length` pixels long, each `pitch` of the planned ones. */
export function redecodedAxis(axis: Axis, length: number, pitch = axis.length / length): Axis {
  const { start, extent, min, max } = axis;
  // Bounds stay inside the decoded pixels, whose last may have been left out, with at least one between them.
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

/** The padded picture's own axes. An edge rule survives only on an axis that is still whole and not padded. */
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
