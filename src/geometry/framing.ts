import type { Turn } from '../base/orientation.ts';
import { turnedSize } from '../base/orientation.ts';
import type { Region, Sides, Size } from '../base/raster.ts';
import type { Alignment, Anchor } from './alignment.ts';
import { align, CENTRE } from './alignment.ts';
import type { Portrait } from './faces.ts';
import { magnification, mapFace, middleFor } from './faces.ts';
import type { Geometry } from './geometry.ts';

// Every request is framed in the same four steps: crop the source, scale it, cut off what overflows, and set the rest
// on a canvas. A rule gives the sizes and the positions for those steps.

/** A part of the source that a rule asks for. */
export interface Cropping {
  /** The whole crop, or only its size where it is to be laid around the focus. */
  readonly region: Region;
  readonly followsFocus?: boolean;
}

/** Where the scaled crop overflows the resized picture, this says which part is kept. */
export type Cut =
  /** The crop is scaled by exactly this factor, so the kept part may start between pixels. */
  | { readonly factor: number; readonly around: Anchor | 'focus' }
  /** The crop is scaled to these whole pixels, and whole pixels are cut off. */
  | { readonly scaled: Size; readonly at: Gravity };

/** An alignment, or `focus` for what a probe found in the picture. */
export type Gravity = Alignment | 'focus';

/** What a probe found, in fractions of the part that it searched: the most striking point, or faces. */
export type Focus = Anchor | Portrait;

export interface Sizes {
  readonly resized: Size;
  /** Absent where the whole crop is kept. */
  readonly cut?: Cut;
  /** A larger canvas. One that `isPadding` is added with the padding, so that blurs and turns do not see it. */
  readonly canvas?: Size & { readonly at: Gravity; readonly isPadding?: boolean };
  readonly padding?: Sides;
  /** The pixel ratio that could be met. */
  readonly dpr: number;
}

export interface FramingRule {
  /** The rule's sizes and positions are those of the picture after this turn. */
  readonly turn: Turn;
  cropOf(source: Size): Cropping;
  sizesFor(crop: Size): Sizes;
}

/** What is taken from the displayed source, how large it becomes, and where it is put. */
export interface Framing extends Pick<Geometry, 'region' | 'resized' | 'canvas' | 'padding'> {
  /** The part of the source that cropping leaves. `region` lies in it, and the filter reads nothing outside it. */
  readonly crop: Region;
  /** The part of the source in which a focus is looked for. */
  readonly searched: Region;
  readonly dpr: number;
}

/** Where a rectangle in a turned picture of size `outer` was before the turn. */
function beforeTurn({ x, y, width, height }: Region, outer: Size, turn: Turn): Region {
  const left = turn.flipX ? Math.max(0, outer.width - x - width) : x;
  const top = turn.flipY ? Math.max(0, outer.height - y - height) : y;
  return turn.transpose
    ? { x: top, y: left, width: height, height: width }
    : { x: left, y: top, width, height };
}

/** The pixel that a point in fractions of `area` comes to. The point is from before the turn, and `area` from after. */
function pixelAfterTurn({ x, y }: Anchor, area: Region, { transpose, flipX, flipY }: Turn): Anchor {
  const [across, down] = transpose ? [y, x] : [x, y];
  return {
    x: area.x + (flipX ? 1 - across : across) * area.width,
    y: area.y + (flipY ? 1 - down : down) * area.height,
  };
}

/** The part of `crop` that fills `resized` at `factor`, as near to centred on `anchor` as it can be. */
function exactCut(crop: Region, resized: Size, factor: number, anchor: Anchor): Region {
  const width = Math.min(crop.width, resized.width / factor);
  const height = Math.min(crop.height, resized.height / factor);
  const offset = (fraction: number, whole: number, part: number) => {
    const exact = Math.min(whole - part, Math.max(0, fraction * whole - part / 2));
    // Without scaling, an offset of whole pixels copies them instead of filtering them.
    return factor === 1 ? Math.floor(exact) : exact;
  };
  return {
    x: crop.x + offset(anchor.x, crop.width, width),
    y: crop.y + offset(anchor.y, crop.height, height),
    width,
    height,
  };
}

/** The part of `crop` that becomes `kept` when the crop is scaled to `scaled`. */
const beforeScaling = (kept: Region, scaled: Size, crop: Region): Region => ({
  x: crop.x + (kept.x * crop.width) / scaled.width,
  y: crop.y + (kept.y * crop.height) / scaled.height,
  width: (kept.width * crop.width) / scaled.width,
  height: (kept.height * crop.height) / scaled.height,
});

/** The padding, with the room that is left around `picture` on `canvas` added to it. */
const withRoomAround = (picture: Region, canvas: Size, padding?: Sides): Sides => ({
  top: (padding?.top ?? 0) + picture.y,
  right: (padding?.right ?? 0) + canvas.width - picture.width - picture.x,
  bottom: (padding?.bottom ?? 0) + canvas.height - picture.height - picture.y,
  left: (padding?.left ?? 0) + picture.x,
});

const UNIT_SQUARE = { x: 0, y: 0, width: 1, height: 1 };

/** Frames a source by a rule. `focus` is in fractions of the framing's `searched`, which does not depend on it. */
export function frame(rule: FramingRule, source: Size, focus: Focus = CENTRE): Framing {
  const { turn } = rule;
  const whole = { x: 0, y: 0, ...turnedSize(source, turn) };
  const { region: asked, followsFocus } = rule.cropOf(whole);
  const searched = followsFocus ? whole : asked;
  // Faces are upright before the turn, so they are measured there.
  const upright = beforeTurn(searched, whole, turn);
  const faces = 'faces' in focus ? focus.faces.map((face) => mapFace(face, UNIT_SQUARE, upright)) : [];

  /** The point, in fractions of `searched`, that a part of `area` of this size is laid around. */
  function pointFor(area: Region, part: Size): Anchor {
    if (!('faces' in focus)) return focus;
    const { x, y } = middleFor({ ...focus, faces }, beforeTurn(area, whole, turn), turnedSize(part, turn));
    return { x: (x - upright.x) / upright.width, y: (y - upright.y) / upright.height };
  }
  function within(area: Region, gravity: Gravity, part: Size = area): Alignment {
    if (gravity !== 'focus') return gravity;
    const point = pixelAfterTurn(pointFor(area, part), searched, turn);
    return { focus: { x: (point.x - area.x) / area.width, y: (point.y - area.y) / area.height } };
  }

  const crop = followsFocus ? align(whole, asked, within(whole, 'focus', asked)) : asked;
  const { resized, cut, canvas, padding, dpr } = rule.sizesFor(crop);
  const sizeAt = (factor: number) => ({ width: resized.width / factor, height: resized.height / factor });
  function zoomed(factor: number): number {
    if (!('faces' in focus)) return factor;
    const closer = factor * magnification(faces[0], sizeAt(factor), focus.zoom);
    return focus.enlarge ? closer : Math.min(1, closer);
  }
  function keptPart(): Region {
    if (!cut) return crop;
    if ('scaled' in cut) {
      const part = beforeScaling({ x: 0, y: 0, ...resized }, cut.scaled, crop);
      return beforeScaling(align(cut.scaled, resized, within(crop, cut.at, part), dpr), cut.scaled, crop);
    }
    if (cut.around !== 'focus') return exactCut(crop, resized, cut.factor, cut.around);
    const factor = zoomed(cut.factor);
    return exactCut(crop, resized, factor, pointFor(crop, sizeAt(factor)));
  }
  const picture = canvas ? align(canvas, resized, within(crop, canvas.at), dpr) : { x: 0, y: 0, ...resized };
  const unturned = turnedSize(resized, turn);
  return {
    crop: beforeTurn(crop, whole, turn),
    searched: upright,
    region: beforeTurn(keptPart(), whole, turn),
    resized: unturned,
    canvas:
      canvas && !canvas.isPadding
        ? { ...beforeTurn(picture, canvas, turn), ...turnedSize(canvas, turn) }
        : { x: 0, y: 0, ...unturned },
    padding: canvas?.isPadding ? withRoomAround(picture, canvas, padding) : padding,
    dpr,
  };
}

/** The same framing in other coordinates of the source. */
export const mapRegions = (framing: Framing, map: (region: Region) => Region): Framing => ({
  ...framing,
  crop: map(framing.crop),
  searched: map(framing.searched),
  region: map(framing.region),
});

/** The same part of a picture, after the picture has been scaled from one size to another. */
export const rescaled = ({ x, y, width, height }: Region, from: Size, to: Size): Region => ({
  x: (x / from.width) * to.width,
  y: (y / from.height) * to.height,
  width: (width / from.width) * to.width,
  height: (height / from.height) * to.height,
});
