import { type Turn, turnedSize, turnForDegrees } from '../../base/orientation.ts';
import type { Size } from '../../base/raster.ts';
import type { Framing, Region } from '../../metadata/geometry.ts';
import type { FramingRequest, Gravity } from '../../options/framing-request.ts';
import type { Options } from '../../options/options.ts';
import { type Anchor, CENTRE } from '../../options/position.ts';

// A `FramingRequest` rounds at every step, and is about the rotated picture, so all but the last step work on that.

const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));

const roundToEven = (value: number): number =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

const side = (exact: number): number => Math.max(1, Math.round(exact));

type Fixed = Exclude<Gravity, 'smart'>;

/** Where `inner` lies in `outer`. `dpr` scales offsets that are in pixels. */
function place(outer: Size, inner: Size, gravity: Fixed, dpr: number): Region {
  function start(axis: 'x' | 'y', whole: number, part: number): number {
    if ('focus' in gravity) return roundToEven(whole * gravity.focus[axis]) - Math.floor(part / 2);
    const asked = gravity.offset[axis];
    const offset = roundToEven(asked * (Math.abs(asked) >= 1 ? dpr : whole));
    if (gravity.side[axis] === 0) return offset;
    return gravity.side[axis] === 1 ? whole - part - offset : roundToEven((whole - part + 1) / 2) + offset;
  }
  return {
    x: clamp(start('x', outer.width, inner.width), 0, outer.width - inner.width),
    y: clamp(start('y', outer.height, inner.height), 0, outer.height - inner.height),
    width: inner.width,
    height: inner.height,
  };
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
function scaleToBox(options: Options, { type, extend }: FramingRequest, crop: Size) {
  const scales = scalesFor(options, type, crop);
  const largest = Math.max(...scales);
  const excess = options.enlarge ? 1 : Math.max(1, largest);
  const dpr = options.enlarge ? options.dpr : Math.min(options.dpr * (extend ? 1 : excess), excess / largest);
  const [across, down] = scales.map((scale) => (scale / excess) * dpr);
  const scaled = { width: side(crop.width * across), height: side(crop.height * down) };
  const { width, height } = options;
  const box = {
    width: width ? side(width * dpr) : scaled.width,
    height: height ? side(height * dpr) : scaled.height,
  };
  return { scaled, box, dpr };
}

/** The part of the scaled picture that is kept. `fill-down` keeps the box's shape where it cannot have its size. */
function keptSize(scaled: Size, box: Size, keepsShape: boolean): Size {
  const shortfall = keepsShape ? Math.max(1, box.width / scaled.width, box.height / scaled.height) : 1;
  return {
    width: Math.min(scaled.width, side(box.width / shortfall)),
    height: Math.min(scaled.height, side(box.height / shortfall)),
  };
}

function frameTurned(options: Options, framing: FramingRequest, whole: Region, striking: Anchor): Framing {
  const { width = 0, height = 0, gravity = framing.gravity } = framing.crop ?? {};
  const cropSize = { width: cropSide(width, whole.width), height: cropSide(height, whole.height) };
  const crop = place(whole, cropSize, fixed(gravity, striking, whole), 1);

  const { scaled, box, dpr } = scaleToBox(options, framing, crop);
  const resized = keptSize(scaled, box, framing.type === 'fill-down' && !!options.width && !!options.height);
  const kept = place(scaled, resized, fixed(framing.gravity, striking, crop), dpr);
  const region = {
    x: crop.x + (kept.x * crop.width) / scaled.width,
    y: crop.y + (kept.y * crop.height) / scaled.height,
    width: (kept.width * crop.width) / scaled.width,
    height: (kept.height * crop.height) / scaled.height,
  };
  const { extend } = framing;
  const canvas = extend
    ? { ...place(box, resized, fixed(extend, striking, crop), dpr), ...box }
    : { ...resized, x: 0, y: 0 };
  return { crop, region, resized, canvas };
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
  const turn = turnForDegrees(options.rotate);
  const whole = { x: 0, y: 0, ...turnedSize(source, turn) };
  const searched = searchedArea(framing, whole);
  const point = afterTurn(options.position === 'attention' ? CENTRE : options.position, searched, turn);
  const striking = { x: searched.x + point.x, y: searched.y + point.y };
  const { crop, region, resized, canvas } = frameTurned(options, framing, whole, striking);
  // `withSmartCrop` plans with `fill` to see all that it may choose from, then again with the position that it found.
  const surveying = options.fit === 'fill';
  return {
    crop: beforeTurn(surveying ? searched : crop, whole, turn),
    region: beforeTurn(surveying ? searched : region, whole, turn),
    resized: turnedSize(resized, turn),
    canvas: { ...beforeTurn({ ...canvas, ...resized }, canvas, turn), ...turnedSize(canvas, turn) },
  };
}
