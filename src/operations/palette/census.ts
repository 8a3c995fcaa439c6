import type { Colour } from '../../base/raster.ts';
import { accumulate, centroids, keyAt, OPAQUE, readPoint, slotOf, type WeightedPoints } from './points.ts';

/** Numbers 32-bit keys in the order that they first appear. */
class Numbering {
  readonly keys: Int32Array;
  size = 0;
  /** Open addressing, at most half full. A slot holds a key's number plus one. */
  readonly #slots: Int32Array;
  readonly #bits: number;

  constructor(capacity: number) {
    this.keys = new Int32Array(capacity);
    this.#bits = 32 - Math.clz32(capacity * 2 - 1);
    this.#slots = new Int32Array(1 << this.#bits);
  }

  /** Gives -1 for a new key when there is no room left. */
  numberOf(key: number): number {
    const slots = this.#slots;
    let slot = slotOf(key, this.#bits);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      if (this.keys[slots[slot] - 1] === key) return slots[slot] - 1;
    }
    if (this.size === this.keys.length) return -1;
    this.keys[this.size] = key;
    slots[slot] = ++this.size;
    return this.size - 1;
  }
}

/** The picture's own colours and each pixel's place among them, unless there are more than `limit`. */
export function exactColours(
  rgba: Uint8Array,
  limit: number,
): { palette: Colour[]; data: Uint8Array } | undefined {
  const numbering = new Numbering(limit);
  const data = new Uint8Array(rgba.length / 4);
  for (let i = 0; i < data.length; i++) {
    const index = numbering.numberOf(keyAt(rgba, i * 4));
    if (index < 0) return undefined;
    data[i] = index;
  }
  const palette = [...numbering.keys.subarray(0, numbering.size)].map(
    (key): Colour => [key & 255, (key >> 8) & 255, (key >> 16) & 255, key >>> 24],
  );
  return { palette, data };
}

/** Bounds a quantizer's work, and still holds every opaque colour at five bits a channel. */
const MAX_BINS = 1 << 16;

/**
 * The colours of the opaque pixels, or of the partly transparent ones. They are binned no more coarsely
 * than they must be, so that a gradient or a grey picture keeps all of its levels.
 */
export function census(rgba: Uint8Array, kind: 'opaque' | 'translucent'): WeightedPoints {
  const [lowest, highest] = kind === 'opaque' ? [OPAQUE, OPAQUE] : [1, OPAQUE - 1];
  const capacity = Math.min(MAX_BINS, rgba.length / 4);
  const point = new Float64Array(4);
  for (let dropped = 0; ; dropped++) {
    const mask = ((255 << dropped) & 255) * 0x01010101;
    const bins = new Numbering(capacity);
    const sums = new Float64Array(capacity * 5);
    let at = 0;
    for (; at < rgba.length; at += 4) {
      if (rgba[at + 3] < lowest || rgba[at + 3] > highest) continue;
      const bin = bins.numberOf(keyAt(rgba, at) & mask);
      if (bin < 0) break;
      readPoint(rgba, at, point);
      accumulate(sums, bin, point, 0, 1);
    }
    if (at === rgba.length) return centroids(sums);
  }
}
