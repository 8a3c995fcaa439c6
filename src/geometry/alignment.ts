import { clamp } from '../base/clamp.ts';
import type { Region, Size } from '../base/raster.ts';

/** Fractions of the width and height. */
export interface Anchor {
  readonly x: number;
  readonly y: number;
}

export const CENTRE: Anchor = { x: 0.5, y: 0.5 };

/** Where one rectangle lies in another. */
export type Alignment =
  /** This fraction of the spare room lies before it. */
  | { readonly anchor: Anchor }
  /** Its top left corner is at these pixels. */
  | { readonly corner: Anchor }
  /** It starts at a side (0, 0.5 or 1 on each axis), and moves inwards by an inset, as `insetPixels` reads it. */
  | { readonly side: Anchor; readonly inset: Anchor }
  /** Its middle is as near as it can be to this point of the outer rectangle. */
  | { readonly focus: Anchor };

export const roundToEven = (value: number): number =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

/** An inset under 1 is a fraction of the whole length. A larger one is in pixels, which `dpr` multiplies. */
export const insetPixels = (inset: number, whole: number, dpr: number): number =>
  roundToEven(inset * (Math.abs(inset) >= 1 ? dpr : whole));

/**
 * Where `inner` lies in `outer`, in whole pixels. An inset or a focus cannot move it outside, unless it `overhangs`:
 * then only one pixel of it need stay inside. They are rounded as imgproxy rounds them.
 */
export function align(outer: Size, inner: Size, alignment: Alignment, dpr = 1, overhangs = false): Region {
  function start(axis: keyof Anchor, whole: number, part: number): number {
    if ('anchor' in alignment) return Math.floor((whole - part) * alignment.anchor[axis]);
    if ('corner' in alignment) return alignment.corner[axis];
    const inside = (at: number) => (overhangs ? clamp(at, 1 - part, whole - 1) : clamp(at, 0, whole - part));
    if ('focus' in alignment)
      return inside(roundToEven(whole * alignment.focus[axis]) - Math.floor(part / 2));
    const inset = insetPixels(alignment.inset[axis], whole, dpr);
    if (alignment.side[axis] === 0) return inside(inset);
    if (alignment.side[axis] === 1) return inside(whole - part - inset);
    return inside(roundToEven((whole - part + 1) / 2) + inset);
  }
  const { width, height } = inner;
  return { x: start('x', outer.width, width), y: start('y', outer.height, height), width, height };
}

/** Where `inner` lies by an anchor, at a distance from the sides that the anchor names. */
export function alignWithMargin(outer: Size, inner: Size, anchor: Anchor, margin: number): Region {
  const gap = Math.round(margin);
  const place = align({ width: outer.width - 2 * gap, height: outer.height - 2 * gap }, inner, { anchor });
  return { ...place, x: place.x + gap, y: place.y + gap };
}
