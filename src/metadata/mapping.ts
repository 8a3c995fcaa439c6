import { composeTurns, type Turn, turnedSize } from '../base/orientation.ts';
import type { Region, Size } from '../base/raster.ts';
import { sameSize } from '../base/raster.ts';
import type { Geometry } from '../geometry/geometry.ts';
import { modulo } from '../resample/edges.ts';

// What a `Geometry` does to positions and resolutions. Every correction goes through these.

export const displayedSize = ({ stored, orientation }: Geometry): Size => turnedSize(stored, orientation);

/** The turn from stored pixels to the output's, without any free rotation. */
export const netTurn = ({ orientation, turn }: Geometry): Turn => composeTurns(orientation, turn);

export const isTurned = ({ transpose, flipX, flipY }: Turn): boolean => transpose || flipX || flipY;

/** Output pixels for each source pixel, along the displayed source's axes. */
export const scaleOf = ({ region, resized }: Geometry): [x: number, y: number] => [
  resized.width / region.width,
  resized.height / region.height,
];

/** Whether one size can be a scaled copy of the other, allowing for rounding. */
export function sameShape(a: Size, b: Size): boolean {
  const slack = Math.max(a.width, a.height) + Math.max(b.width, b.height);
  return Math.abs(a.width * b.height - a.height * b.width) <= slack + 0.005 * a.width * b.height;
}

/** The canvas as it would be if the last padding had been added before the turn. */
export function paddedCanvas({ canvas, turn, padding }: Geometry): Region {
  if (!padding) return canvas;
  const { top, right, bottom, left } = padding;
  const start = [turn.flipX ? right : left, turn.flipY ? bottom : top];
  const [x, y] = turn.transpose ? start.toReversed() : start;
  const added = turnedSize({ width: left + right, height: top + bottom }, turn);
  return {
    x: canvas.x + x,
    y: canvas.y + y,
    width: canvas.width + added.width,
    height: canvas.height + added.height,
  };
}

export const isPadded = (geometry: Geometry): boolean => !sameSize(paddedCanvas(geometry), geometry.resized);

/** Whether a position given as a fraction of the stored picture is the same fraction of the output. */
export function keepsFraming(geometry: Geometry): boolean {
  const { region, angle } = geometry;
  const whole = region.x === 0 && region.y === 0 && sameSize(region, displayedSize(geometry));
  return (
    whole && !isPadded(geometry) && !isTurned(netTurn(geometry)) && angle === 0 && !geometry.reprojection
  );
}

export const scaleRegion = ({ x, y, width, height }: Region, scaleX: number, scaleY: number): Region => ({
  x: x * scaleX,
  y: y * scaleY,
  width: width * scaleX,
  height: height * scaleY,
});

/** Where a rectangle lies once the picture that holds it, of size `within`, has been turned. */
export function turnRegion(region: Region, within: Size, turn: Turn): Region {
  const [size, whole] = [turnedSize(region, turn), turnedSize(within, turn)];
  const [x, y] = turn.transpose ? [region.y, region.x] : [region.x, region.y];
  return {
    x: turn.flipX ? whole.width - x - size.width : x,
    y: turn.flipY ? whole.height - y - size.height : y,
    width: size.width,
    height: size.height,
  };
}

/** The part of a span that lies inside the kept span, measured from the start of that. Undefined if its centre is cut off. */
function keptSpan(start: number, length: number, keptStart: number, keptLength: number, period: number) {
  const centre = modulo(start + length / 2 - keptStart, period);
  if (!(centre <= keptLength)) return undefined;
  const from = Math.max(0, centre - length / 2);
  return { start: from, length: Math.min(keptLength, centre + length / 2) - from };
}

/**
 * Where a rectangle of stored pixels, or a point, lies in the output. Undefined if it was cropped away, or
 * after free rotation or reprojection.
 */
export function mapRegion(geometry: Geometry, stored: Region): Region | undefined {
  const { region } = geometry;
  const canvas = paddedCanvas(geometry);
  const displayed = displayedSize(geometry);
  const shown = turnRegion(stored, geometry.stored, geometry.orientation);
  const across = keptSpan(shown.x, shown.width, region.x, region.width, displayed.width);
  const down = keptSpan(shown.y, shown.height, region.y, region.height, displayed.height);
  if (!across || !down || geometry.angle !== 0 || geometry.reprojection) return undefined;
  const kept = { x: across.start, y: down.start, width: across.length, height: down.length };
  const scaled = scaleRegion(kept, ...scaleOf(geometry));
  return turnRegion({ ...scaled, x: scaled.x + canvas.x, y: scaled.y + canvas.y }, canvas, geometry.turn);
}

type Pair = [x: number, y: number];

const turnPair = ([x, y]: Pair, turn: Turn): Pair => (turn.transpose ? [y, x] : [x, y]);

/** Converts the pixels per unit of length on the sensor from the stored axes to the output's. */
export function mapResolution(geometry: Geometry, stored: Pair): Pair {
  const [shownX, shownY] = turnPair(stored, geometry.orientation);
  const [scaleX, scaleY] = scaleOf(geometry);
  const [x, y] = turnPair([shownX * scaleX, shownY * scaleY], geometry.turn);
  if (geometry.angle === 0) return [x, y];
  // One output pixel now spans a part of each old axis.
  const radians = (geometry.angle * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return [1 / Math.hypot(cos / x, sin / y), 1 / Math.hypot(sin / x, cos / y)];
}

/**
 * Maps EXIF's subject area to the output. The area is a centre, optionally followed by a diameter or by a width and
 * height. Its numbers refer to `declared`, the size that the same metadata gave, even if that is stale. If that size
 * has another shape than the picture, an earlier crop or turn has made them meaningless.
 */
export function mapSubjectArea(
  geometry: Geometry,
  numbers: readonly number[],
  declared: Size,
): number[] | undefined {
  const [centreX, centreY, width = 0, height = width] = numbers;
  if (numbers.length < 2 || !(centreX < declared.width && centreY < declared.height)) return undefined;
  const area = { x: centreX - width / 2, y: centreY - height / 2, width, height };
  const { stored } = geometry;
  if (!sameShape(declared, stored)) return undefined;
  const mapped = mapRegion(
    geometry,
    scaleRegion(area, stored.width / declared.width, stored.height / declared.height),
  );
  if (!mapped) return undefined;
  const extent =
    numbers.length === 3 ? [Math.sqrt(mapped.width * mapped.height)] : [mapped.width, mapped.height];
  const result = [mapped.x + mapped.width / 2, mapped.y + mapped.height / 2, ...extent];
  return result.slice(0, numbers.length).map(Math.round);
}
