import type { Raster, Size } from '../../../base/raster.ts';
import type { Address } from '../../../base/wasm.ts';
import { cutOut } from '../../shared/changes.ts';
import { ABOVE, LEFT, MACROBLOCK } from '../tables.ts';
import type { EncoderArena } from './loops.ts';

/** The spare bytes in a row of luma, for its left column and for loops that run on. Chroma has half as many. */
const MARGIN = 64;

/** One plane of the frame in the encoder's memory. It is whole macroblocks, with a row above and a column to the left. */
export class FramePlane {
  readonly pitch: number;
  readonly #arena: EncoderArena;
  readonly #side: number;
  readonly #paddedWidth: number;
  readonly #start: Address;

  /** `side` is a macroblock's in this plane's samples. The last column and the last row fill out the macroblocks. */
  constructor(arena: EncoderArena, { data, width, height }: Raster, side: number) {
    const paddedHeight = side * Math.ceil(height / side);
    this.#arena = arena;
    this.#side = side;
    this.#paddedWidth = side * Math.ceil(width / side);
    this.pitch = this.#paddedWidth + (MARGIN * side) / MACROBLOCK;
    const area = arena.allocate((paddedHeight + 2) * this.pitch);
    this.#start = area + this.pitch + MACROBLOCK;
    const { bytes } = arena;
    bytes.fill(ABOVE, area, area + this.pitch);
    for (let y = 0, at = this.#start; y < paddedHeight; y++, at += this.pitch) {
      const from = Math.min(y, height - 1) * width;
      bytes[at - 1] = LEFT;
      bytes.set(data.subarray(from, from + width), at);
      for (let x = width; x < this.#paddedWidth; x++) bytes[at + x] = data[from + width - 1];
    }
  }

  /** The address of a row of macroblocks. */
  rowAt(row: number): Address {
    return this.#start + row * this.#side * this.pitch;
  }

  /** The last macroblock of the next row predicts from four samples beyond the picture, which repeat the last one. */
  extendBelow(row: number): void {
    const end = this.rowAt(row + 1) - this.pitch + this.#paddedWidth;
    this.#arena.bytes.fill(this.#arena.bytes[end - 1], end, end + 4);
  }

  /** A copy of the top left part of the plane. */
  read({ width, height }: Size): Uint8Array {
    return cutOut(this.#arena.bytes.subarray(this.#start), this.pitch, { left: 0, top: 0, width, height });
  }
}
