// AssemblyScript. The loops are described in ../sample.ts. A pixel of a patch is one vector, whatever its channels.
export { freeMemoryStart } from '../../../base/assembly/memory';

const PIXEL: usize = 16;
/** The pole of the filter that undoes the cubic B-spline's own blur (Unser, Aldroubi and Eden, 1993). */
const POLE: f32 = -0.2679491924311227;
/** The filter's two passes along one axis need this gain. */
const GAIN: f32 = -6 * POLE;

/** A swizzle that puts the last channel in every lane. */
function lastChannel(channels: i32): v128 {
  return i32x4.splat(0x03020100 + 0x04040404 * (channels - 1));
}

/** A mask of the last channel's lane. */
function lastLane(channels: i32): v128 {
  return i32x4.eq(i32x4(1, 2, 3, 4), i32x4.splat(channels));
}

function loadPixel(at: usize, sampleBytes: i32): v128 {
  if (sampleBytes === 4) return v128.load(at);
  const words = sampleBytes === 2 ? v128.load64_zero(at) : i16x8.extend_low_i8x16_u(v128.load32_zero(at));
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(words));
}

function storePixel(at: usize, pixel: v128, sampleBytes: i32): void {
  if (sampleBytes === 4) {
    v128.store(at, pixel);
    return;
  }
  // Adding 1.5 × 2^23 leaves the nearest whole number in a float's low bits. Narrowing then clips it.
  const bias = f32x4.splat(12582912);
  const whole = i32x4.sub(f32x4.add(f32x4.pmin(pixel, f32x4.splat(65535)), bias), bias);
  if (sampleBytes === 2) {
    v128.store64_lane(at, i16x8.narrow_i32x4_u(whole, whole), 0);
  } else {
    const words = i16x8.narrow_i32x4_s(whole, whole);
    v128.store32_lane(at, i8x16.narrow_i16x8_u(words, words), 0);
  }
}

export function loadRow(
  from: usize,
  offsets: usize,
  count: i32,
  channels: i32,
  sampleBytes: i32,
  white: f32,
  to: usize,
): void {
  const alpha = lastChannel(channels);
  const gain = f32x4.splat(GAIN * GAIN);
  // The lanes beyond the channels hold a neighbour's samples, which are dropped here.
  const used = i32x4.le_s(i32x4(1, 2, 3, 4), i32x4.splat(channels));
  const weighed = channels % 2 === 0 ? v128.not(lastLane(channels)) : i32x4.splat(0);
  const perAlpha = f32x4.splat((GAIN * GAIN) / white);
  for (let i = 0; i < count; i++, to += PIXEL) {
    const pixel = v128.and(loadPixel(from + load<i32>(offsets + 4 * i), sampleBytes), used);
    const factor = v128.bitselect(f32x4.mul(i8x16.swizzle(pixel, alpha), perAlpha), gain, weighed);
    v128.store(to, f32x4.mul(pixel, factor));
  }
}

/**
 * Runs the recursive filter forward and back along `length` pixels that lie `along` bytes apart, in `lines` lines that lie
 * `across` bytes apart. The lines advance together, so that no step waits for the one before it.
 */
function filterLines(start: usize, length: i32, along: isize, lines: i32, across: usize): void {
  const pole = f32x4.splat(POLE);
  for (let pass = 0; pass < 2; pass++, along = -along) {
    for (let i = 1; i < length; i++) {
      start += along;
      for (let line = 0, at = start; line < lines; line++, at += across)
        v128.store(at, f32x4.add(v128.load(at), f32x4.mul(pole, v128.load(at - along))));
    }
  }
}

const ROWS_TOGETHER = 6;

export function prefilter(patch: usize, pitch: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y += ROWS_TOGETHER)
    filterLines(patch + y * pitch, width, PIXEL, min(ROWS_TOGETHER, height - y), pitch);
  filterLines(patch, height, pitch, width, PIXEL);
}

/** The weights of the four coefficients around a point that lies `fraction` past the second. */
function weightsAt(fraction: f64): v128 {
  const t = f32x4.splat(<f32>fraction);
  let sum = f32x4.add(f32x4.mul(f32x4(-1.0 / 6, 0.5, -0.5, 1.0 / 6), t), f32x4(0.5, -1, 0.5, 0));
  sum = f32x4.add(f32x4.mul(sum, t), f32x4(-0.5, 0, 0.5, 0));
  return f32x4.add(f32x4.mul(sum, t), f32x4(1.0 / 6, 2.0 / 3, 1.0 / 6, 0));
}

function weighted(a: v128, b: v128, c: v128, d: v128, weights: v128): v128 {
  const first = f32x4.mul(a, v128.shuffle<f32>(weights, weights, 0, 0, 0, 0));
  const second = f32x4.mul(b, v128.shuffle<f32>(weights, weights, 1, 1, 1, 1));
  const third = f32x4.mul(c, v128.shuffle<f32>(weights, weights, 2, 2, 2, 2));
  const fourth = f32x4.mul(d, v128.shuffle<f32>(weights, weights, 3, 3, 3, 3));
  return f32x4.add(f32x4.add(first, second), f32x4.add(third, fourth));
}

function rowValue(at: usize, weights: v128): v128 {
  return weighted(v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48), weights);
}

function valueAt(patch: usize, pitch: usize, x: f64, y: f64): v128 {
  const column = floor(x);
  const row = floor(y);
  const at = patch + (<i32>row - 1) * pitch + (<i32>column - 1) * PIXEL;
  const across = weightsAt(x - column);
  return weighted(
    rowValue(at, across),
    rowValue(at + pitch, across),
    rowValue(at + 2 * pitch, across),
    rowValue(at + 3 * pitch, across),
    weightsAt(y - row),
  );
}

/** The share of a pixel at `position` that lies between two bounds. It smooths the picture's edge. */
function coverage(position: f64, low: f64, high: f64): f32 {
  const share = min(position - low, high - position);
  if (share >= 1) return 1;
  return share > 0 ? <f32>share : 0;
}

export function sampleRow(
  patch: usize,
  pitch: usize,
  x: f64,
  y: f64,
  stepX: f64,
  stepY: f64,
  count: i32,
  bounds: usize,
  fill: usize,
  channels: i32,
  sampleBytes: i32,
  white: f32,
  to: usize,
): void {
  const alpha = lastChannel(channels);
  const alphaLane = lastLane(channels);
  const whites = f32x4.splat(white);
  const zero = f32x4.splat(0);
  for (let i = 0; i < count; i++, to += channels * sampleBytes) {
    const u = x + i * stepX;
    const v = y + i * stepY;
    const inside =
      coverage(u, load<f64>(bounds), load<f64>(bounds, 8)) *
      coverage(v, load<f64>(bounds, 16), load<f64>(bounds, 24));
    let pixel = inside > 0 ? valueAt(patch, pitch, u, v) : zero;
    if (inside < 1)
      pixel = f32x4.add(
        f32x4.mul(pixel, f32x4.splat(inside)),
        f32x4.mul(v128.load(fill), f32x4.splat(1 - inside)),
      );
    if (channels % 2 === 0) {
      const opacity = i8x16.swizzle(pixel, alpha);
      const colour = f32x4.div(f32x4.mul(pixel, whites), opacity);
      pixel = v128.and(
        v128.bitselect(f32x4.pmin(opacity, whites), colour, alphaLane),
        f32x4.gt(opacity, zero),
      );
      // A faint alpha can magnify a negative ripple beyond what `storePixel` rounds.
      if (sampleBytes < 4) pixel = f32x4.pmax(pixel, zero);
    }
    storePixel(to, pixel, sampleBytes);
  }
}
