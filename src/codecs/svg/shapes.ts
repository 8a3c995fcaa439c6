import svgpath from 'svgpath';
import type { Region } from '../../base/raster.ts';
import { lengthOf } from './css/values.ts';
import { type Item, own } from './tree.ts';
import { toPixels } from './viewport.ts';

export type Point = readonly [x: number, y: number];

export const numbersIn = (text = ''): number[] =>
  (text.match(/[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?/gi) ?? []).map(Number);

/** The view box that an item's percentages refer to. The root always has a size by now. */
export function viewportOf(item: Item): Region {
  let outer = item.parent ?? item;
  const isViewport = ({ name, attributes }: Item) =>
    name === 'svg' || (name === 'symbol' && attributes.has('viewBox'));
  while (outer.parent && !isViewport(outer)) outer = outer.parent;
  const [x, y, width, height] = numbersIn(outer.attributes.get('viewBox'));
  if (width > 0 && height > 0) return { x, y, width, height };
  const side = (name: 'width' | 'height') =>
    outer.parent
      ? (measureOf(outer, name) ?? viewportOf(outer)[name])
      : (toPixels(outer.attributes.get(name)) ?? 0);
  return { x: 0, y: 0, width: side('width'), height: side('height') };
}

/** A coordinate or a size of an item, in pixels. `name` tells which side of the viewport a percentage is of. */
export function measureOf(item: Item, name: string, text = own(item, name)): number | undefined {
  if (!text?.includes('%')) return lengthOf(text, item);
  const { width, height } = viewportOf(item);
  return lengthOf(
    text,
    item,
    /x|width/.test(name) ? width : /y|height/.test(name) ? height : Math.hypot(width, height) / Math.SQRT2,
  );
}

/** The outline of a shape, or the rectangle of a picture. Rounded corners are taken as square. */
export function pathDataOf(item: Item): string {
  const [x, y, width, height, cx, cy, r] = ['x', 'y', 'width', 'height', 'cx', 'cy', 'r'].map(
    (name) => measureOf(item, name) ?? 0,
  );
  switch (item.name) {
    case 'path':
      return item.attributes.get('d') ?? '';
    case 'line':
      return `M${['x1', 'y1', 'x2', 'y2'].map((name) => measureOf(item, name) ?? 0).join(' ')}`;
    case 'polyline':
    case 'polygon':
      return `M${numbersIn(item.attributes.get('points')).join(' ')}${item.name === 'polygon' ? 'z' : ''}`;
    case 'circle':
    case 'ellipse': {
      const [rx, ry] = ['rx', 'ry'].map((name) => measureOf(item, name) ?? r);
      return `M${cx + rx} ${cy}a${rx} ${ry} 0 0 1 ${-2 * rx} 0a${rx} ${ry} 0 0 1 ${2 * rx} 0`;
    }
    default:
      return width > 0 && height > 0 ? `M${x} ${y}h${width}v${height}h${-width}z` : '';
  }
}

/** De Casteljau's rule, on one coordinate of a curve's control points. */
const curveAt = (values: readonly number[], t: number): number =>
  values.length === 1
    ? values[0]
    : curveAt(
        values.slice(1).map((next, i) => values[i] + t * (next - values[i])),
        t,
      );

/** Each subpath as a line through points. Each curve becomes `steps` straight pieces. */
export function flattened(data: string, steps: number): Point[][] {
  const lines: Point[][] = [];
  svgpath(data)
    .abs()
    .unarc()
    .unshort()
    .iterate(([command, ...values], _, x, y) => {
      const line = lines.at(-1) ?? [];
      if (command === 'M') lines.push([[values[0] ?? 0, values[1] ?? 0]]);
      else if (/z/i.test(command)) line.push(line[0]);
      else if (command === 'H' || command === 'V')
        line.push(command === 'H' ? [values[0] ?? 0, y] : [x, values[0] ?? 0]);
      else {
        const [xs, ys] = [x, y].map((start, axis) => [start, ...values.filter((_, i) => i % 2 === axis)]);
        const pieces = command === 'L' ? 1 : steps;
        for (let i = 1; i <= pieces; i++) line.push([curveAt(xs, i / pieces), curveAt(ys, i / pieces)]);
      }
    });
  return lines;
}

export function boundsOf(points: readonly Point[]): Region | undefined {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points)
    [left, top, right, bottom] = [
      Math.min(left, x),
      Math.min(top, y),
      Math.max(right, x),
      Math.max(bottom, y),
    ];
  return points.length > 0 ? { x: left, y: top, width: right - left, height: bottom - top } : undefined;
}

export const cornersOf = ({ x, y, width, height }: Region): Point[] => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
];
