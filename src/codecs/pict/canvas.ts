import { TruesizeError } from '../../base/errors.ts';
import { createRaster, type Raster } from '../../base/raster.ts';
import { modulo } from '../../resample/edges.ts';
import { copiesExactly, type Ink, type Mix, MODE, mixFor, plainMode } from './ink.ts';
import { isEmpty, overlap, type Point, type Rect, rectAt, sizeOf } from './rect.ts';
import { both, combine, rectangle, type Shape } from './shapes.ts';

/** A step is about the work of painting one pixel. A picture gets a few seconds' worth, and more if it is large. */
const FREE_STEPS = 2 ** 28;
const STEPS_PER_PIXEL = 8;
const STEPS_PER_ROW = 16;

/** The page that a picture is drawn on, white at first. Shapes come in the picture's own coordinates. */
export class Canvas {
  readonly raster: Raster;
  /** The part of the picture's plane that the raster shows. */
  frame: Rect;
  clip: Shape | undefined;
  /** Whether anything has been painted. */
  marked = false;
  #stepsLeft: number;

  constructor(frame: Rect, channels: 3 | 4) {
    this.frame = frame;
    this.raster = createRaster(sizeOf(frame), channels, 'uint8');
    this.raster.data.fill(255);
    this.#stepsLeft = FREE_STEPS + STEPS_PER_PIXEL * this.raster.width * this.raster.height;
  }

  /** Charges steps to the budget before they are done, since a few bytes can paint the whole page again and again. */
  readonly spend = (steps: number): void => {
    this.#stepsLeft -= steps;
    if (this.#stepsLeft < 0) {
      throw new TruesizeError(
        'too_costly',
        'The PICT file is too complex to draw: it paints too much for its size.',
      );
    }
  };

  moveOrigin({ x, y }: Point): void {
    this.frame = rectAt({ x: this.frame.left + x, y: this.frame.top + y }, this.raster);
  }

  /** The part of a rectangle in which painting can show. */
  visible(bounds: Rect): Rect {
    return overlap(overlap(bounds, this.frame), this.clip?.bounds ?? bounds);
  }

  paint(shape: Shape, ink: Ink): void {
    const area = this.visible(shape.bounds);
    if (isEmpty(area) || plainMode(ink.mode) === MODE.hidden) return;
    const clip = this.clip ?? rectangle(area);
    this.spend((area.bottom - area.top) * (STEPS_PER_ROW + shape.cost + clip.cost));
    const mix = copiesExactly(ink) ? undefined : mixFor(ink);
    for (let y = area.top; y < area.bottom; y++) {
      const edges = combine(shape.row(y), clip.row(y), both);
      for (let i = 0; i + 1 < edges.length; i += 2) {
        const left = Math.max(edges[i], area.left);
        const right = Math.min(edges[i + 1], area.right);
        if (left < right) this.#paintSpan(y, left, right, ink, mix);
      }
    }
  }

  #paintSpan(y: number, left: number, right: number, { tile, origin, mode, back }: Ink, mix?: Mix): void {
    this.spend(right - left);
    this.marked = true;
    const { data, width, channels } = this.raster;
    const { data: source, channels: step } = tile;
    const rowStart = modulo(y - origin.y, tile.height) * tile.width * step;
    const rowEnd = rowStart + tile.width * step;
    let from = rowStart + modulo(left - origin.x, tile.width) * step;
    let to = ((y - this.frame.top) * width + left - this.frame.left) * channels;
    const end = to + (right - left) * channels;
    if (!mix && step === channels && from + end - to <= rowEnd) {
      data.set(source.subarray(from, from + end - to), to);
      return;
    }
    const keyed = mix !== undefined && plainMode(mode) === MODE.transparent;
    for (; to < end; to += channels, from = from + step < rowEnd ? from + step : rowStart) {
      if (
        keyed &&
        mix(source[from], 0, 0) === back[0] &&
        mix(source[from + 1], 0, 1) === back[1] &&
        mix(source[from + 2], 0, 2) === back[2]
      )
        continue;
      for (let c = 0; c < 3; c++)
        data[to + c] = mix ? mix(source[from + c], data[to + c], c) : source[from + c];
      if (channels === 4) data[to + 3] = step === 4 && !mix ? source[from + 3] : 255;
    }
  }
}
