import type { Raster, Size } from '../../../base/raster.ts';
import { areaOf } from '../../../base/raster.ts';
import type { Rectangle } from '../../shared/changes.ts';
import { changedPart, cutOut } from '../../shared/changes.ts';

/** The part of a frame that an animation stores. */
export interface Patch extends Rectangle {
  /** RGBA. Where it `blends`, a clear pixel leaves the canvas as it is. */
  readonly raster: Raster;
  readonly blends: boolean;
}

/** Changes are found, and stored, in squares of this side. A patch must start at even coordinates. */
const SQUARE = 8;
/** A mask of the unchanged squares costs more than it saves unless they are this share of the patch. */
const LEAST_MASKED_SHARE = 0.15;

/**
 * Cuts an animation's frames to what changes. Each frame is compared with the source pixels that were last stored for
 * the canvas, and not with the frame before, so small changes cannot add up unseen and a fade leaves no ghost.
 */
export class Patcher {
  readonly #tolerance: number;
  #stored?: Raster;

  /** A square is left as it is while no sample is more than `tolerance` levels off, and its mean less than one. */
  constructor(tolerance: number) {
    this.#tolerance = tolerance;
  }

  /** Takes the next RGBA frame. Gives undefined if the canvas shows it already. */
  patchFor(frame: Raster): Patch | undefined {
    const { width, height } = frame;
    const stored = this.#stored;
    if (!stored) {
      this.#stored = { ...frame, data: frame.data.slice() };
      return { left: 0, top: 0, width, height, raster: frame, blends: false };
    }
    const grid = { width: Math.ceil(width / SQUARE), height: Math.ceil(height / SQUARE) };
    const squareAt = (i: number): Rectangle =>
      inPixels({ left: i % grid.width, top: Math.floor(i / grid.width), width: 1, height: 1 }, frame);
    const changes = Uint8Array.from({ length: areaOf(grid) }, (_, i) =>
      Number(this.#differs(frame, stored, squareAt(i))),
    );
    const changed = [...changes.keys()].filter((i) => changes[i]).map(squareAt);
    if (changed.length === 0) return undefined;
    const bounds = changedPart(grid, (i) => changes[i] === 1);
    const part = inPixels(bounds, frame);
    const mask =
      changed.length <= (1 - LEAST_MASKED_SHARE) * areaOf(bounds)
        ? masked(frame, stored, part, changed)
        : undefined;
    for (const square of mask ? changed : [part])
      eachRow(frame, square, (from, to) => stored.data.set(frame.data.subarray(from, to), from));
    const data = mask ?? cutOut(frame.data as Uint8Array, width, part, 4);
    return { ...part, raster: { width: part.width, height: part.height, channels: 4, data }, blends: !!mask };
  }

  #differs({ data, width }: Raster, { data: stored }: Raster, square: Rectangle): boolean {
    let [red, green, blue] = [0, 0, 0];
    for (let y = square.top; y < square.top + square.height; y++) {
      for (let i = 4 * (y * width + square.left), end = i + 4 * square.width; i < end; i += 4) {
        if (data[i + 3] !== stored[i + 3]) return true;
        if (data[i + 3] === 0) continue;
        const r = data[i] - stored[i];
        const g = data[i + 1] - stored[i + 1];
        const b = data[i + 2] - stored[i + 2];
        if (Math.max(Math.abs(r), Math.abs(g), Math.abs(b)) > this.#tolerance) return true;
        red += r;
        green += g;
        blue += b;
      }
    }
    return Math.max(Math.abs(red), Math.abs(green), Math.abs(blue)) >= areaOf(square);
  }
}

/** From a rectangle of squares to the pixels of a frame that they cover. */
const inPixels = ({ left, top, width, height }: Rectangle, frame: Size): Rectangle => ({
  left: left * SQUARE,
  top: top * SQUARE,
  width: Math.min(width * SQUARE, frame.width - left * SQUARE),
  height: Math.min(height * SQUARE, frame.height - top * SQUARE),
});

/** Visits each row of a rectangle, with the range of its samples in the frame. */
function eachRow(
  { width }: Size,
  part: Rectangle,
  visit: (from: number, to: number, y: number) => void,
): void {
  for (let y = part.top; y < part.top + part.height; y++)
    visit(4 * (y * width + part.left), 4 * (y * width + part.left + part.width), y);
}

/**
 * The part of the frame with only the changed squares, to be laid over the canvas. Undefined if a pixel that is not opaque
 * has changed, since laying one over the canvas cannot give that.
 */
function masked(
  frame: Raster,
  stored: Raster,
  part: Rectangle,
  changed: readonly Rectangle[],
): Uint8Array | undefined {
  const { data } = frame;
  const result = new Uint8Array(4 * areaOf(part));
  let canBlend = true;
  for (const square of changed) {
    eachRow(frame, square, (from, to, y) => {
      const start = 4 * ((y - part.top) * part.width + square.left - part.left) - from;
      for (let i = from; i < to; i += 4) {
        if (data[i + 3] === 255) for (let c = i; c < i + 4; c++) result[start + c] = data[c];
        else if (data[i + 3] !== stored.data[i + 3]) canBlend = false;
        else if (data[i + 3] > 0) for (let c = i; c < i + 3; c++) canBlend &&= data[c] === stored.data[c];
      }
    });
    if (!canBlend) return undefined;
  }
  return result;
}
