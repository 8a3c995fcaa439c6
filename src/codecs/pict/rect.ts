import type { Size } from '../../base/raster.ts';
import type { ByteReader } from '../../bytes/byte-reader.ts';

export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Coordinates lie between pixels, so `bottom` and `right` are just outside. */
export interface Rect {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

export const readPoint = (reader: ByteReader): Point => ({ y: reader.i16(), x: reader.i16() });

export const readRect = (reader: ByteReader): Rect => ({
  top: reader.i16(),
  left: reader.i16(),
  bottom: reader.i16(),
  right: reader.i16(),
});

export const sizeOf = ({ top, left, bottom, right }: Rect): Size => ({
  width: right - left,
  height: bottom - top,
});

export const rectAt = ({ x, y }: Point, { width, height }: Size): Rect => ({
  top: y,
  left: x,
  bottom: y + height,
  right: x + width,
});

export const isEmpty = ({ top, left, bottom, right }: Rect): boolean => bottom <= top || right <= left;

export const overlap = (a: Rect, b: Rect): Rect => ({
  top: Math.max(a.top, b.top),
  left: Math.max(a.left, b.left),
  bottom: Math.min(a.bottom, b.bottom),
  right: Math.min(a.right, b.right),
});

export const inset = ({ top, left, bottom, right }: Rect, { x, y }: Point): Rect => ({
  top: top + y,
  left: left + x,
  bottom: bottom - y,
  right: right - x,
});
