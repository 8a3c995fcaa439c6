import type { Address } from '../../../base/wasm.ts';
import { type JpegArena, OVERRUN } from '../loops.ts';

/** Small enough to stay in the second-level cache. */
export const WINDOW_BYTES = 32 * 1024;

/** No block is longer: 64 symbols of 27 bits, and a restart marker. */
const BLOCK_BYTES = 256;

/** The position of the first bit of the byte below this address. */
const positionBelow = (address: Address): number => 8 * (address - 8) + 7;

/** The part of a scan's coded data that is being decoded. It lies backwards, from `#top` down to `#low`. */
export class Window {
  position: number;
  /** Below this position the window needs filling, or the decoder has read past the end of the scan. */
  limit = Infinity;
  hasEnded = false;
  readonly #arena: JpegArena;
  readonly #staging: Address;
  readonly #top: Address;
  readonly #length: number;
  #unread: Uint8Array;
  #low: Address;

  /** `staging` has room for a window of the file's bytes, and may be shared. */
  constructor(arena: JpegArena, data: Uint8Array, staging: Address) {
    this.#arena = arena;
    this.#unread = data;
    this.#staging = staging;
    this.#length = Math.min(WINDOW_BYTES, data.length);
    const size = this.#length + 2 * BLOCK_BYTES + OVERRUN;
    this.#top = this.#low = arena.allocate(size) + size;
    this.position = positionBelow(this.#top);
  }

  /** Moves what is left to the top, and brings more below it. */
  fill(): void {
    const { bytes, loops } = this.#arena;
    const next = (this.position >> 3) + 8;
    const moved = this.#top - next;
    bytes.copyWithin(this.#low + moved, this.#low, next);
    this.position += 8 * moved;

    const piece = this.#unread.subarray(0, this.#length);
    bytes.set(piece, this.#staging);
    const read =
      loops.unstuff(this.#staging, this.#staging + piece.length, this.#low + moved) - this.#staging;
    this.hasEnded = read + 1 < piece.length || piece.length === this.#unread.length;
    this.#unread = this.#unread.subarray(read);
    this.#low = loops.unstuffedTo();
    this.limit = positionBelow(this.hasEnded ? this.#low : this.#low + BLOCK_BYTES);
  }
}
