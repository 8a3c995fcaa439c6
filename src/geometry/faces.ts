import { clamp } from '../base/clamp.ts';
import type { Region, Size } from '../base/raster.ts';
import type { Anchor } from './alignment.ts';

/** A face from its brow to its chin. It may reach past the picture's edge. */
export interface Face extends Region {
  readonly eyes: readonly Anchor[];
  readonly mouth: Anchor;
  /** Halfway between the ears. In a profile it lies behind the face. */
  readonly skull: Anchor;
  /** From 0 to 1. */
  readonly confidence: number;
}

/** The faces that a crop should keep, largest first. There is at least one. */
export interface Portrait {
  readonly faces: readonly Face[];
  /** From 0 for the widest crop to 1 for the largest head and little more. */
  readonly zoom: number;
  /** Whether zooming may make the source's pixels larger. */
  readonly enlarge: boolean;
}

/** The same face in a picture whose rectangle `from` has become `to`. */
export function mapFace(face: Face, from: Region, to: Region): Face {
  const across = to.width / from.width;
  const down = to.height / from.height;
  const map = ({ x, y }: Anchor) => ({ x: to.x + (x - from.x) * across, y: to.y + (y - from.y) * down });
  return {
    ...map(face),
    width: face.width * across,
    height: face.height * down,
    eyes: face.eyes.map(map),
    mouth: map(face.mouth),
    skull: map(face.skull),
    confidence: face.confidence,
  };
}

export function intersection(a: Region, b: Region): Region {
  const x = clamp(a.x, b.x, b.x + b.width);
  const y = clamp(a.y, b.y, b.y + b.height);
  return {
    x,
    y,
    width: clamp(a.x + a.width, x, b.x + b.width) - x,
    height: clamp(a.y + a.height, y, b.y + b.height) - y,
  };
}

function union(regions: readonly Region[]): Region {
  const x = Math.min(...regions.map((region) => region.x));
  const y = Math.min(...regions.map((region) => region.y));
  return {
    x,
    y,
    width: Math.max(...regions.map((region) => region.x + region.width)) - x,
    height: Math.max(...regions.map((region) => region.y + region.height)) - y,
  };
}

/** Adds margins, which are fractions of the face's size. */
const grown = (part: Region, face: Size, beside: number, above: number, below: number): Region => ({
  x: part.x - beside * face.width,
  y: part.y - above * face.height,
  width: part.width + 2 * beside * face.width,
  height: part.height + (above + below) * face.height,
});

const spanning = (points: readonly Anchor[]): Region =>
  union(points.map((point) => ({ ...point, width: 0, height: 0 })));

type Part = (face: Face) => Region;

const faceAndSkull: Part = (face) => union([face, grown(spanning([face.skull]), face, 0.5, 0, 0)]);
const headWithRoom: Part = (face) => grown(faceAndSkull(face), face, 0.3, 0.78, 0.32);
const head: Part = (face) => grown(faceAndSkull(face), face, 0.15, 0.65, 0.08);
const browToChin: Part = (face) => face;
const eyesAndMouth: Part = (face) => grown(spanning([...face.eyes, face.mouth]), face, 0.12, 0.08, 0.12);
const eyes: Part = (face) => grown(spanning(face.eyes), face, 0.12, 0.08, 0.06);

/** From what is given up first to what is given up last. */
const PARTS = [headWithRoom, head, browToChin, eyesAndMouth, eyes];

/** How far down a crop the eyes lie, where nothing else decides. */
const EYE_LINE = 0.4;

/** Hair is cut to let another face in only if that face has at least this share of the largest's height. */
const LEAST_COMPANION = 0.5;

const SIDES = ['width', 'height'] as const;

/** The largest face, and each further one that fits in beside those before it. */
function keptFaces(
  [largest, ...others]: readonly Face[],
  area: Region,
  size: Size,
  cutsHair: boolean,
): Face[] {
  const fits = (faces: readonly Face[], part: Part, side: keyof Size) =>
    intersection(union(faces.map(part)), area)[side] <= size[side];
  const kept = [largest];
  for (const face of others) {
    const isCompanion = cutsHair && face.height >= LEAST_COMPANION * largest.height;
    const wanted = PARTS.slice(PARTS.indexOf(isCompanion ? browToChin : head));
    // No more is asked for the group than the largest face could have alone.
    const partAlong = (side: keyof Size) => wanted.find((part) => fits([largest], part, side)) ?? eyes;
    if (SIDES.every((side) => fits([...kept, face], partAlong(side), side))) kept.push(face);
  }
  return kept;
}

/** The middle of the crop of this size that keeps the most of the faces in `area`. One that zooms cuts no hair to keep more. */
export function middleFor(
  { faces, zoom }: Pick<Portrait, 'faces' | 'zoom'>,
  area: Region,
  size: Size,
): Anchor {
  const visible = faces.filter((face) => SIDES.every((side) => intersection(face, area)[side] > 0));
  const kept = visible.length > 0 ? keptFaces(visible, area, size, zoom === 0) : faces;
  const parts = PARTS.map((part) => intersection(union(kept.map(part)), area));
  // Each part in turn moves the crop as little as it must: to hold the part if it can, and else to lie within it.
  const settle = (wish: number, axis: keyof Anchor, side: keyof Size) =>
    parts.reduce((middle, part) => {
      const slack = Math.abs(size[side] - part[side]) / 2;
      const centre = part[axis] + part[side] / 2;
      return clamp(middle, centre - slack, centre + slack);
    }, wish);
  const middleOf = (part: Part) => {
    const { x, y, width, height } = union(kept.map(part));
    return { x: x + width / 2, y: y + height / 2 };
  };
  // In a low crop, the eye line would put the mouth at the very edge.
  const level = Math.max(middleOf(eyes).y + (0.5 - EYE_LINE) * size.height, middleOf(eyesAndMouth).y);
  return { x: settle(middleOf(head).x, 'x', 'width'), y: settle(level, 'y', 'height') };
}

/** How many times smaller than the `widest` a zoomed crop is. Equal steps of zoom are equal ratios. */
export function magnification(largest: Face, widest: Size, zoom: number): number {
  const closest = headWithRoom(largest);
  return Math.max(1, Math.min(widest.width / closest.width, widest.height / closest.height)) ** zoom;
}
