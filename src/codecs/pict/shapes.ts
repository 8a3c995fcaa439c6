import type { ByteReader } from '../../bytes/byte-reader.ts';
import { inset, type Point, type Rect, readPoint, readRect, sizeOf } from './rect.ts';

/** The ascending x coordinates at which a row alternately enters and leaves a shape. */
type Edges = readonly number[];

/** A set of pixels. */
export interface Shape {
  readonly bounds: Rect;
  /** Roughly the steps that one call of `row` takes, beyond a constant few. */
  readonly cost: number;
  /** Only for rows within `bounds`. */
  row(y: number): Edges;
}

const rowOfShape = ({ bounds, row }: Shape, y: number): Edges =>
  y >= bounds.top && y < bounds.bottom ? row(y) : [];

/** The parts of a row for which `keeps` holds, given whether they are in `a` and in `b`. */
export function combine(a: Edges, b: Edges, keeps: (inA: boolean, inB: boolean) => boolean): Edges {
  const edges: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const x = j >= b.length || (i < a.length && a[i] < b[j]) ? a[i] : b[j];
    while (i < a.length && a[i] === x) i++;
    while (j < b.length && b[j] === x) j++;
    if (keeps(i % 2 === 1, j % 2 === 1) !== (edges.length % 2 === 1)) edges.push(x);
  }
  return edges;
}

export const both = (inA: boolean, inB: boolean): boolean => inA && inB;

const span = (left: number, right: number): Edges => (left < right ? [left, right] : []);

export function rectangle(bounds: Rect): Shape {
  const edges = span(bounds.left, bounds.right);
  return { bounds, cost: 0, row: () => edges };
}

/** `corner` is the size of the oval whose quarters round the corners. A pixel is inside if its centre is. */
export function roundedRectangle(bounds: Rect, corner: Point): Shape {
  const { width, height } = sizeOf(bounds);
  const across = Math.min(corner.x, width) / 2;
  const down = Math.min(corner.y, height) / 2;
  if (across <= 0 || down <= 0) return rectangle(bounds);
  const row = (y: number): Edges => {
    const rise = Math.max(0, 1 - Math.min(y + 0.5 - bounds.top, bounds.bottom - y - 0.5) / down);
    const margin = Math.round(across * (1 - Math.sqrt(1 - rise * rise)));
    return span(bounds.left + margin, bounds.right - margin);
  };
  return { bounds, cost: 0, row };
}

export const difference = (outer: Shape, inner: Shape): Shape => ({
  bounds: outer.bounds,
  cost: outer.cost + inner.cost,
  row: (y) => combine(outer.row(y), rowOfShape(inner, y), (inOuter, inInner) => inOuter && !inInner),
});

export const intersection = (a: Shape, b: Shape): Shape => ({
  bounds: a.bounds,
  cost: a.cost + b.cost,
  row: (y) => combine(a.row(y), rowOfShape(b, y), both),
});

/** What is left of a shape when a pen of this size has taken its outline. */
export function shrunk(shape: Shape, pen: Point): Shape {
  const row = (y: number): Edges => {
    let edges = shape.row(y);
    for (let near = y - pen.y; near <= y + pen.y; near++) edges = combine(edges, shape.row(near), both);
    return edges.flatMap((x, i) => (i % 2 === 0 ? span(x + pen.x, edges[i + 1] - pen.x) : []));
  };
  return { bounds: inset(shape.bounds, pen), cost: (shape.cost + 8) * (2 * pen.y + 2), row };
}

/** Degrees run clockwise from the top, and are stretched with the rectangle: 45 always meets its corner. */
export function wedge(bounds: Rect, start: number, extent: number): Shape {
  const { width, height } = sizeOf(bounds);
  const first = Math.min(start, start + extent);
  const row = (y: number): Edges => {
    const edges: number[] = [];
    const up = 0.5 - (y + 0.5 - bounds.top) / height;
    for (let x = 0; x <= width; x++) {
      const angle = (Math.atan2((x + 0.5) / width - 0.5, up) * 180) / Math.PI;
      const inside = x < width && (((angle - first) % 360) + 360) % 360 < Math.abs(extent);
      if (inside !== (edges.length % 2 === 1)) edges.push(bounds.left + x);
    }
    return edges;
  };
  return { bounds, cost: 4 * width, row };
}

function boundsOf(points: readonly Point[]): Rect {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return { top: Math.min(...ys), left: Math.min(...xs), bottom: Math.max(...ys), right: Math.max(...xs) };
}

/** The trace of a rectangular pen that hangs below and to the right of the line. */
export function line(from: Point, to: Point, pen: Point): Shape {
  const { top, left, bottom, right } = boundsOf([from, to]);
  const slope = (to.x - from.x) / (to.y - from.y);
  // A shallow line has several pixels in a row: those from half a row above it to half a row below.
  const reach = Math.max(0, (Math.abs(slope) - 1) / 2);
  const row = (y: number): Edges => {
    if (top === bottom) return span(left, right + pen.x);
    const [a, b] = [Math.max(top, y - pen.y + 1), Math.min(bottom, y)].map(
      (at) => from.x + (at - from.y) * slope,
    );
    const first = Math.round(Math.min(a, b) - reach);
    const last = Math.round(Math.max(a, b) + reach);
    return span(Math.max(left, first), Math.min(right, last) + pen.x);
  };
  return { bounds: { top, left, bottom: bottom + pen.y, right: right + pen.x }, cost: 0, row };
}

/** The corners of a polygon, which follow its bounds. */
export const readCorners = (body: ByteReader): Point[] =>
  Array.from({ length: Math.floor(body.skip(8).remaining / 4) }, () => readPoint(body));

/** Filled by the even-odd rule. */
export function polygon(corners: readonly Point[]): Shape {
  const row = (y: number): Edges => {
    const crossings: number[] = [];
    for (let i = 0, a = corners[corners.length - 1]; i < corners.length; a = corners[i++]) {
      const b = corners[i];
      if (a.y <= y !== b.y <= y)
        crossings.push(Math.round(a.x + ((y + 0.5 - a.y) * (b.x - a.x)) / (b.y - a.y)));
    }
    return crossings.sort((p, q) => p - q);
  };
  return { bounds: boundsOf(corners), cost: corners.length, row };
}

const END_MARK = 0x7fff;

/**
 * A region has its bounds and, unless it fills them, a list of rows. Each row lists the points at which it starts or
 * stops differing from the row above, and holds until the next. `spend` is told how much memory this takes.
 */
export function readRegion(body: ByteReader, spend: (steps: number) => void): Shape {
  const bounds = readRect(body);
  if (body.remaining === 0) return rectangle(bounds);
  const bands: { top: number; edges: Edges }[] = [{ top: Number.NEGATIVE_INFINITY, edges: [] }];
  let cost = 0;
  for (let top = body.i16(); top !== END_MARK; top = body.i16()) {
    const changes: number[] = [];
    for (let x = body.i16(); x !== END_MARK; x = body.i16()) changes.push(x);
    const edges = combine(bands[bands.length - 1].edges, changes, (was, changed) => was !== changed);
    spend(edges.length * 64);
    cost = Math.max(cost, edges.length);
    bands.push({ top, edges });
  }
  // Rows are asked for in order, or nearly, so the search starts where the last one ended.
  let at = 0;
  const row = (y: number): Edges => {
    while (bands[at].top > y) at--;
    while (at + 1 < bands.length && bands[at + 1].top <= y) at++;
    return bands[at].edges;
  };
  return { bounds, cost, row };
}
