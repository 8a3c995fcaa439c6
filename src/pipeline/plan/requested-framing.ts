import { clamp } from '../../base/clamp.ts';
import { type Turn, turnedSize } from '../../base/orientation.ts';
import type { Region, Size } from '../../base/raster.ts';
import type { Framing } from '../../metadata/geometry.ts';
import type { FramingRequest, Gravity } from '../../options/dialect.ts';
import type { Options } from '../../options/options.ts';
import { type Anchor, CENTRE } from '../../options/position.ts';
import { turnOf } from './turning.ts';

// A `FramingRequest` rounds at every step, and is about the turned picture, so all but the last step work on that.

export const roundToEven = (value: number): number =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

const side = (exact: number): number => Math.max(1, Math.round(exact));

const SIDES = ['top', 'right', 'bottom', 'left'] as const;

type Fixed = Exclude<Gravity, 'smart'>;

/** An offset in whole pixels. `dpr` scales one that is in pixels already. */
export const offsetIn = (asked: number, whole: number, dpr: number): number =>
  roundToEven(asked * (Math.abs(asked) >= 1 ? dpr : whole));

/** Where `inner` lies in `outer`. If it `overhangs`, only one pixel of it need lie inside. */
export function place(outer: Size, inner: Size, gravity: Fixed, dpr: number, overhangs = false): Region {
  function start(axis: 'x' | 'y', whole: number, part: number): number {
    if ('focus' in gravity) return roundToEven(whole * gravity.focus[axis]) - Math.floor(part / 2);
    const offset = offsetIn(gravity.offset[axis], whole, dpr);
    if (gravity.side[axis] === 0) return offset;
    return gravity.side[axis] === 1 ? whole - part - offset : roundToEven((whole - part + 1) / 2) + offset;
  }
  const [x, y] = (
    [
      ['x', 'width'],
      ['y', 'height'],
    ] as const
  ).map(([axis, length]) => {
    const [whole, part] = [outer[length], inner[length]];
    return clamp(start(axis, whole, part), overhangs ? 1 - part : 0, whole - (overhangs ? 1 : part));
  });
  return { x, y, width: inner.width, height: inner.height };
}

/** `striking` is in the whole picture's pixels, and `area` is the part of it that the gravity applies to. */
const fixed = (gravity: Gravity, striking: Anchor, area: Region): Fixed =>
  gravity === 'smart'
    ? { focus: { x: (striking.x - area.x) / area.width, y: (striking.y - area.y) / area.height } }
    : gravity;

const cropSide = (asked: number, whole: number): number =>
  asked === 0 ? whole : Math.min(whole, asked >= 1 ? Math.floor(asked) : side(asked * whole));

/** The scale on each axis that meets the box, before dpr and whether or not it enlarges. */
function scalesFor({ width, height }: Options, type: FramingRequest['type'], crop: Size): number[] {
  const [across, down] = [width ? width / crop.width : 1, height ? height / crop.height : 1];
  if (type === 'force') return [across, down];
  if (!width || !height) return width ? [across, across] : [down, down];
  const fits = type === 'fit' || (type === 'auto' && crop.width >= crop.height !== width >= height);
  const scale = fits ? Math.min(across, down) : Math.max(across, down);
  return [scale, scale];
}

/** Where a picture may not grow, dpr gives way too, and the box with it. */
function scaleToBox(options: Options, { type, extend, zoom, least }: FramingRequest, crop: Size) {
  const scales = scalesFor(options, type, crop).map((scale, axis) => scale * (zoom?.[axis ? 'y' : 'x'] ?? 1));
  const largest = Math.max(...scales);
  const excess = options.enlarge ? 1 : Math.max(1, largest);
  const dpr = options.enlarge ? options.dpr : Math.min(options.dpr * (extend ? 1 : excess), excess / largest);
  const [across, down] = scales.map((scale) => scale / excess);
  const lack = Math.max(
    1,
    (least?.width ?? 0) / (crop.width * across),
    (least?.height ?? 0) / (crop.height * down),
  );
  return { across: across * lack, down: down * lack, dpr };
}

/** The part of the scaled picture that is kept. `fill-down` keeps the box's shape where it cannot have its size. */
function keptSize(scaled: Size, box: Size, keepsShape: boolean): Size {
  const shortfall = keepsShape ? Math.max(1, box.width / scaled.width, box.height / scaled.height) : 1;
  return {
    width: Math.min(scaled.width, side(box.width / shortfall)),
    height: Math.min(scaled.height, side(box.height / shortfall)),
  };
}

/** The least size of the box's shape that holds the picture. */
function toShape({ width, height }: Size, box: Size): Size {
  const ratio = box.width / box.height;
  return { width: Math.max(width, side(height * ratio)), height: Math.max(height, side(width / ratio)) };
}

/** Every size from the scaled picture to the result, at a scale of `dpr`. */
function sizesAt(options: Options, framing: FramingRequest, unscaled: Size, dpr: number) {
  const { width, height } = options;
  const { type, zoom = { x: 1, y: 1 }, extend, extendToShape, padding } = framing;
  const scaled = { width: side(unscaled.width * dpr), height: side(unscaled.height * dpr) };
  const box = {
    width: width ? side(width * dpr * zoom.x) : scaled.width,
    height: height ? side(height * dpr * zoom.y) : scaled.height,
  };
  const resized = keptSize(scaled, box, type === 'fill-down' && !!width && !!height);
  const extended = extend ? box : extendToShape && width && height ? toShape(resized, box) : resized;
  const [top, right, bottom, left] = SIDES.map((name) => roundToEven((padding?.[name] ?? 0) * dpr));
  const longest = Math.max(extended.width + left + right, extended.height + top + bottom);
  return { scaled, resized, extended, top, right, bottom, left, longest, dpr };
}

function frameTurned(options: Options, framing: FramingRequest, whole: Region, striking: Anchor) {
  const { width = 0, height = 0, gravity = framing.gravity } = framing.crop ?? {};
  const cropSize = { width: cropSide(width, whole.width), height: cropSide(height, whole.height) };
  const crop = place(whole, cropSize, fixed(gravity, striking, whole), 1);

  const { across, down, dpr: asked } = scaleToBox(options, framing, crop);
  const at = (dpr: number) =>
    sizesAt(options, framing, { width: crop.width * across, height: crop.height * down }, dpr);
  const fitting = Math.min(1, (framing.mostSide ?? Infinity) / at(asked).longest);
  const { scaled, resized, extended, dpr, top, right, bottom, left } = at(asked * fitting);
  const kept = place(scaled, resized, fixed(framing.gravity, striking, crop), dpr);
  const region = {
    x: crop.x + (kept.x * crop.width) / scaled.width,
    y: crop.y + (kept.y * crop.height) / scaled.height,
    width: (kept.width * crop.width) / scaled.width,
    height: (kept.height * crop.height) / scaled.height,
  };
  const { x, y } = place(
    extended,
    resized,
    fixed(framing.extend ?? framing.extendToShape ?? 'smart', striking, crop),
    dpr,
  );
  const padding = {
    top: top + y,
    right: right + extended.width - resized.width - x,
    bottom: bottom + extended.height - resized.height - y,
    left: left + x,
  };
  return { crop, region, resized, padding, dpr };
}

/** Where a rectangle in a turned picture of size `outer` was before the turn. */
function beforeTurn({ x, y, width, height }: Region, outer: Size, turn: Turn): Region {
  const left = turn.flipX ? Math.max(0, outer.width - x - width) : x;
  const top = turn.flipY ? Math.max(0, outer.height - y - height) : y;
  return turn.transpose
    ? { x: top, y: left, width: height, height: width }
    : { x: left, y: top, width, height };
}

/** The pixel of a turned picture of size `outer` that a fractional point comes to. */
function afterTurn({ x, y }: Anchor, outer: Size, { transpose, flipX, flipY }: Turn): Anchor {
  const [across, down] = transpose ? [y, x] : [x, y];
  return { x: (flipX ? 1 - across : across) * outer.width, y: (flipY ? 1 - down : down) * outer.height };
}

/** What smart gravity chooses from: the whole picture, or a crop that does not itself depend on the choice. */
function searchedArea({ crop }: FramingRequest, whole: Region): Region {
  if (!crop || crop.gravity === 'smart') return whole;
  const size = { width: cropSide(crop.width, whole.width), height: cropSide(crop.height, whole.height) };
  return place(whole, size, crop.gravity, 1);
}

export function planRequestedFraming(options: Options, framing: FramingRequest, source: Size): Framing {
  const turn = turnOf(options);
  const whole = { x: 0, y: 0, ...turnedSize(source, turn) };
  const searched = searchedArea(framing, whole);
  const point = afterTurn(options.position === 'attention' ? CENTRE : options.position, searched, turn);
  const striking = { x: searched.x + point.x, y: searched.y + point.y };
  const { crop, region, resized, padding, dpr } = frameTurned(options, framing, whole, striking);
  // `withSmartCrop` plans with `fill` to see all that it may choose from, then again with the position that it found.
  const surveying = options.fit === 'fill';
  return {
    crop: beforeTurn(surveying ? searched : crop, whole, turn),
    region: beforeTurn(surveying ? searched : region, whole, turn),
    resized: turnedSize(resized, turn),
    canvas: { x: 0, y: 0, ...turnedSize(resized, turn) },
    padding,
    dpr,
  };
}
