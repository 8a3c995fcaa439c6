import { lengthOf } from '../css/values.ts';
import { applied, type Matrix, product, rotation, translation } from '../matrix.ts';
import { flattened, type Point, pathDataOf } from '../shapes.ts';
import type { Item } from '../tree.ts';

const STEPS_PER_CURVE = 128;

interface Piece {
  readonly from: Point;
  readonly angle: number;
  /** The distance along the track at which it starts. */
  readonly at: number;
}

/** The line that a `textPath` follows. */
export class Track {
  /** The distance at which the text starts. */
  readonly start: number;
  readonly #pieces: Piece[] = [];
  readonly #length: number = 0;

  /** `shape` is what the `textPath` links to, and `matrix` is its transform. */
  constructor(textPath: Item, shape: Item | undefined, matrix: Matrix) {
    const data = textPath.attributes.get('path') ?? (shape ? pathDataOf(shape) : '');
    const lines = flattened(data, STEPS_PER_CURVE).map((line) => line.map((point) => applied(matrix, point)));
    for (const line of lines) {
      for (let i = 1; i < line.length; i++) {
        const [dx, dy] = [line[i][0] - line[i - 1][0], line[i][1] - line[i - 1][1]];
        if (dx || dy) this.#pieces.push({ from: line[i - 1], angle: Math.atan2(dy, dx), at: this.#length });
        this.#length += Math.hypot(dx, dy);
      }
    }
    const statedLength = Number(shape?.attributes.get('pathLength')) || this.#length;
    this.start =
      (lengthOf(textPath.attributes.get('startOffset'), textPath, statedLength) ?? 0) *
      (this.#length / statedLength || 0);
  }

  pointAt(distance: number): { point: Point; angle: number } {
    let [low, high] = [0, this.#pieces.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.#pieces[middle].at <= distance) low = middle;
      else high = middle;
    }
    const { from, angle, at } = this.#pieces[low] ?? { from: [0, 0], angle: 0, at: 0 };
    const along = Math.min(distance, this.#length) - at;
    return { point: [from[0] + along * Math.cos(angle), from[1] + along * Math.sin(angle)], angle };
  }

  /** Coordinates whose x axis touches the track this far from the text's start. There are none beyond its ends. */
  frameAt(offset: number): Matrix | undefined {
    const distance = this.start + offset;
    if (distance < 0 || distance > this.#length || this.#length === 0) return undefined;
    const { point, angle } = this.pointAt(distance);
    return product(translation(...point), rotation(angle));
  }
}
