import { clamp } from '../../base/clamp.ts';
import { type Colour, hasAlpha, isGrey, type Raster } from '../../base/raster.ts';
import {
  accumulate,
  centroids,
  keyAt,
  OPAQUE,
  type Points,
  readPoint,
  slotOf,
  type WeightedPoints,
} from './points.ts';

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

const coloursListed = ({ keys, size }: Numbering): Colour[] =>
  Array.from(keys.subarray(0, size), (key) => [key & 255, (key >> 8) & 255, (key >> 16) & 255, key >>> 24]);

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
  return { palette: coloursListed(numbering), data };
}

function listColours({ data, channels }: Raster, numbering: Numbering): boolean {
  const [green, blue] = isGrey(channels) ? [0, 0] : [1, 2];
  const seeThrough = hasAlpha(channels);
  // No pixel has this key, since all clear ones are zero.
  let last = 1;
  for (let at = 0; at < data.length; at += channels) {
    const alpha = seeThrough ? data[at + channels - 1] : OPAQUE;
    const key = alpha && data[at] | (data[at + green] << 8) | (data[at + blue] << 16) | (alpha << 24);
    if (key !== last && numbering.numberOf(key) < 0) return false;
    last = key;
  }
  return true;
}

/** The `known` colours and those of 8-bit frames, with one for all clear pixels. Undefined if there are more than `limit`. */
export function coloursIn(
  frames: readonly Raster[],
  limit: number,
  known: readonly Colour[] = [],
): Colour[] | undefined {
  const numbering = new Numbering(limit);
  const first: Raster = { width: known.length, height: 1, channels: 4, data: Uint8Array.from(known.flat()) };
  const fits = [first, ...frames].every(
    (frame) => frame.data instanceof Uint8Array && listColours(frame, numbering),
  );
  return fits ? coloursListed(numbering) : undefined;
}

/** Bounds a quantizer's work, and still holds every opaque colour at five bits a channel. */
const MAX_BINS = 1 << 15;
/** A small picture has fewer, so that they cost no more than its pixels do. There are still 16 for each of 256 entries. */
const LEAST_BINS = 1 << 12;
const PIXELS_PER_BIN = 4;

/** Sums of colours, in bins that grow coarser whenever they run out. */
class Bins {
  #numbering: Numbering;
  #sums: Float64Array;
  #mask = -1;

  constructor(capacity: number) {
    this.#numbering = new Numbering(capacity);
    this.#sums = new Float64Array(capacity * 5);
  }

  add(key: number, point: Points): void {
    let bin = this.#numbering.numberOf(key & this.#mask);
    for (; bin < 0; bin = this.#numbering.numberOf(key & this.#mask)) this.#coarsen();
    accumulate(this.#sums, bin, point, 0, 1);
  }

  means(): WeightedPoints {
    return centroids(this.#sums.subarray(0, this.#numbering.size * 5));
  }

  #coarsen(): void {
    const { keys } = this.#numbering;
    const sums = this.#sums;
    this.#mask &= (this.#mask << 1) & 0xfefefefe;
    this.#numbering = new Numbering(keys.length);
    this.#sums = new Float64Array(sums.length);
    for (let old = 0; old < keys.length; old++) {
      const bin = this.#numbering.numberOf(keys[old] & this.#mask);
      for (let k = 0; k < 5; k++) this.#sums[bin * 5 + k] += sums[old * 5 + k];
    }
  }
}

/**
 * The colours of the opaque pixels, or of the partly transparent ones. They are binned no more coarsely
 * than they must be, so that a gradient or a grey picture keeps all of its levels.
 */
export function census(rgba: Uint8Array, kind: 'opaque' | 'translucent'): WeightedPoints {
  const [lowest, highest] = kind === 'opaque' ? [OPAQUE, OPAQUE] : [1, OPAQUE - 1];
  const pixels = rgba.length / 4;
  const capacity = Math.min(pixels, clamp(Math.floor(pixels / PIXELS_PER_BIN), LEAST_BINS, MAX_BINS));
  let bins: Bins | undefined;
  const point = new Float64Array(4);
  for (let at = 0; at < rgba.length; at += 4) {
    if (rgba[at + 3] < lowest || rgba[at + 3] > highest) continue;
    readPoint(rgba, at, point);
    bins ??= new Bins(capacity);
    bins.add(keyAt(rgba, at), point);
  }
  return bins?.means() ?? centroids(new Float64Array());
}
