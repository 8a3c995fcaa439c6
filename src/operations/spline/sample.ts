import { clamp } from '../../base/clamp.ts';
import type { Raster, Samples } from '../../base/raster.ts';
import { hasAlpha, maxSample, plainBytesOf } from '../../base/raster.ts';
import type { Address } from '../../base/wasm.ts';
import { rowPitch, wasmModule } from '../../base/wasm.ts';

// Samples the cubic B-spline surface that passes through every pixel of a raster, mirrored at its edges. The output is
// worked in tiles, each from a patch of the source that stays in the cache, so no frame of coefficients is held.

type PixelFormat = [channels: number, sampleBytes: number, white: number];

interface SplineLoops {
  /** Makes a row of a patch from the pixels that lie at byte `offsets` after `from`, with colour times alpha. */
  loadRow(from: Address, offsets: Address, count: number, ...rest: [...PixelFormat, to: Address]): void;
  /** Turns a patch into the spline's coefficients. Those near its border come out wrong. */
  prefilter(patch: Address, pitch: number, width: number, height: number): void;
  /**
   * Lists where in the patch `count` points along a line lie. `bounds` has four floats, for the left, right, top and bottom
   * where the picture has wholly given way to the fill.
   */
  locate(
    patch: Address,
    pitch: number,
    x: number,
    y: number,
    stepX: number,
    stepY: number,
    count: number,
    bounds: Address,
    points: Address,
  ): void;
  /** Writes the pixels at those points. */
  sampleRow(
    points: Address,
    pitch: number,
    count: number,
    fill: Address,
    ...rest: [...PixelFormat, to: Address]
  ): void;
}

const openArena = wasmModule<SplineLoops>(new URL('./loops.wasm', import.meta.url));

/** Output pixel (i, j) shows the source at (x + i cos + j sin, y − i sin + j cos). */
export interface Mapping {
  readonly x: number;
  readonly y: number;
  readonly cos: number;
  readonly sin: number;
}

/** Reflects a position about the first and last of `length` samples. */
export function mirrored(position: number, length: number): number {
  if (position >= 0 && position < length) return position;
  if (length === 1) return 0;
  const period = 2 * length - 2;
  const folded = Math.abs(position) % period;
  return folded < length ? folded : period - folded;
}

const TILE = 128;
/**
 * A patch reaches this far beyond its points, by the bytes of a sample. The spline reads two coefficients to each side, and
 * a pixel's effect on those from further off is below the samples' precision.
 */
const marginFor = (sampleBytes: number): number => (sampleBytes === 1 ? 9 : 15);
const POINT_BYTES = 40;
/** The filter works on whole groups of lines, and so may pass a patch's last row and column. */
const SPARE_LINES = 7;
const LARGEST_PATCH = Math.ceil(TILE * Math.SQRT2) + 2 * marginFor(4) + 2 + SPARE_LINES;
const PATCH_PIXEL_BYTES = 16;
const PITCH = rowPitch(LARGEST_PATCH * PATCH_PIXEL_BYTES);

/** The memory that sampling takes, whatever the picture's size. */
export const SPLINE_BYTES = (LARGEST_PATCH + 4) * PITCH;

/** One axis of a patch, which reaches the `corners` of a tile as far as they lie between `low` and `high`. */
function spanOf(
  corners: readonly number[],
  low: number,
  high: number,
  margin: number,
): { start: number; length: number } {
  const [first, last] = [Math.min(...corners), Math.max(...corners)].map((end) => clamp(end, low, high));
  const start = Math.floor(first) - margin;
  return { start, length: Math.ceil(last) + margin + 1 - start };
}

function premultiplied(pixel: Samples, { channels }: Raster): Float32Array {
  const opacity = hasAlpha(channels) ? pixel[channels - 1] / maxSample(pixel) : 1;
  return Float32Array.from(pixel, (sample, c) => (c < channels - 1 ? sample * opacity : sample));
}

/** Fills `result`, which has the source's kind of pixel. Beyond the source lies the `fill`, or without one its reflections. */
export function sampleSpline(source: Raster, result: Raster, mapping: Mapping, fill?: Samples): void {
  const { width, height, channels, data } = source;
  const { cos, sin } = mapping;
  const [sampleBytes, white] = [data.BYTES_PER_ELEMENT, maxSample(data)];
  const pixelBytes = channels * sampleBytes;
  const margin = marginFor(sampleBytes);
  const [from, to] = [data, result.data].map(plainBytesOf);
  const [low, right, bottom] = fill ? [-1, width, height] : [-Infinity, Infinity, Infinity];

  const arena = openArena();
  const patch = arena.allocate(LARGEST_PATCH * PITCH);
  const line = arena.allocate(PITCH + PATCH_PIXEL_BYTES);
  const offsets = arena.allocate(4 * LARGEST_PATCH);
  const points = arena.allocate(TILE * POINT_BYTES);
  const bounds = arena.allocate(4 * Float32Array.BYTES_PER_ELEMENT);
  const corner = fill ? arena.store(premultiplied(fill, source)) : 0;
  const { bytes, integers, loops } = arena;

  function loadPatch(xs: readonly number[], ys: readonly number[]): { left: number; top: number } {
    const [across, down] = [spanOf(xs, low, right, margin), spanOf(ys, low, bottom, margin)];
    const columns = Array.from({ length: across.length }, (_, i) => mirrored(across.start + i, width));
    const [first, last] = [Math.min(...columns), Math.max(...columns)];
    for (const [i, column] of columns.entries()) integers[offsets / 4 + i] = (column - first) * pixelBytes;
    for (let j = 0; j < down.length; j++) {
      const row = mirrored(down.start + j, height) * width;
      bytes.set(from.subarray((row + first) * pixelBytes, (row + last + 1) * pixelBytes), line);
      loops.loadRow(line, offsets, across.length, channels, sampleBytes, white, patch + j * PITCH);
    }
    loops.prefilter(patch, PITCH, across.length, down.length);
    return { left: across.start, top: down.start };
  }

  for (let j0 = 0; j0 < result.height; j0 += TILE) {
    for (let i0 = 0; i0 < result.width; i0 += TILE) {
      const [i1, j1] = [Math.min(i0 + TILE, result.width) - 1, Math.min(j0 + TILE, result.height) - 1];
      const xAt = (i: number, j: number) => mapping.x + i * cos + j * sin;
      const yAt = (i: number, j: number) => mapping.y - i * sin + j * cos;
      const [xs, ys] = [xAt, yAt].map((at) => [at(i0, j0), at(i1, j0), at(i0, j1), at(i1, j1)]);
      const { left, top } = loadPatch(xs, ys);
      new Float32Array(bytes.buffer, bounds).set([low - left, right - left, low - top, bottom - top]);
      const count = i1 + 1 - i0;
      for (let j = j0; j <= j1; j++) {
        loops.locate(patch, PITCH, xAt(i0, j) - left, yAt(i0, j) - top, cos, -sin, count, bounds, points);
        loops.sampleRow(points, PITCH, count, corner, channels, sampleBytes, white, line);
        to.set(bytes.subarray(line, line + count * pixelBytes), (j * result.width + i0) * pixelBytes);
      }
    }
  }
}
