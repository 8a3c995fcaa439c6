// AssemblyScript. The loops are described in ../sample.ts. A pixel of a patch is one vector, whatever its channels.
export { freeMemoryStart } from '../../../base/assembly/memory';

const PIXEL: usize = 16;

/**
 * V8 builds a constant vector anew wherever it is used, so the loops load theirs from here.
 * - The pole of the filter that undoes the cubic B-spline's own blur (Unser, Aldroubi and Eden, 1993).
 * - The gain that the filter's two passes along one axis need, which is -6 times that.
 * - 1.5 × 2^23. Adding it leaves the nearest whole number in a float's low bits.
 * - One, a sixth, two thirds, a half, and the largest sample.
 */
const CONSTANTS = memory.data<f32>([
  -0.2679491924311227,
  1.6076951545867362,
  12582912,
  1,
  1.0 / 6,
  2.0 / 3,
  0.5,
  65535,
]);
const POLE = 0;
const GAIN = 4;
const BIAS = 8;
const ONE = 12;
const SIXTH = 16;
const TWO_THIRDS = 20;
const HALF = 24;
const LARGEST = 28;

function constant(offset: usize): v128 {
  return v128.load32_splat(CONSTANTS + offset);
}

/** A swizzle that puts the last channel in every lane. */
function lastChannel(channels: i32): v128 {
  return i32x4.splat(0x03020100 + 0x04040404 * (channels - 1));
}

/** A mask of the last channel's lane. */
function lastLane(channels: i32): v128 {
  return i32x4.eq(i32x4(1, 2, 3, 4), i32x4.splat(channels));
}

/** The lanes beyond the channels hold a neighbour's samples, which are carried along and never shown. */
function loadPixel(at: usize, sampleBytes: i32): v128 {
  if (sampleBytes === 4) return v128.load(at);
  const words = sampleBytes === 2 ? v128.load64_zero(at) : v128.load8x8_u(at);
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(words));
}

function toIntegers(floats: v128, bias: v128): v128 {
  return i32x4.sub(f32x4.add(floats, bias), bias);
}

function storePixel(at: usize, pixel: v128, sampleBytes: i32, bias: v128): void {
  if (sampleBytes === 4) {
    v128.store(at, pixel);
    return;
  }
  const whole = toIntegers(pixel, bias);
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
  const end = to + count * PIXEL;
  if (sampleBytes === 1 && channels % 2 === 1) {
    for (; to < end; to += PIXEL, offsets += 4) v128.store(to, loadPixel(from + load<i32>(offsets), 1));
    return;
  }
  const alpha = lastChannel(channels);
  const weighed = channels % 2 === 0 ? v128.not(lastLane(channels)) : i32x4.splat(0);
  const perAlpha = f32x4.splat(1 / white);
  for (; to < end; to += PIXEL, offsets += 4) {
    const pixel = loadPixel(from + load<i32>(offsets), sampleBytes);
    v128.store(
      to,
      v128.bitselect(f32x4.mul(pixel, f32x4.mul(i8x16.swizzle(pixel, alpha), perAlpha)), pixel, weighed),
    );
  }
}

function filtered(at: usize, before: v128, pole: v128): v128 {
  const sum = f32x4.add(v128.load(at), f32x4.mul(pole, before));
  v128.store(at, sum);
  return sum;
}

/** The number of lines that advance together, so that no step waits for the one before it. */
const LINES = 8;

/** Runs the recursive filter forward and back along `length` pixels that lie `along` bytes apart, in lines that lie `across` apart. */
function filterLines(at: usize, length: i32, along: isize, across: usize): void {
  const pole = constant(POLE);
  for (let pass = 0; pass < 2; pass++, along = -along, at += along) {
    let a = f32x4.splat(0),
      b = a,
      c = a,
      d = a,
      e = a,
      f = a,
      g = a,
      h = a;
    for (let left = length; left > 0; left--, at += along) {
      a = filtered(at, a, pole);
      b = filtered(at + across, b, pole);
      c = filtered(at + 2 * across, c, pole);
      d = filtered(at + 3 * across, d, pole);
      e = filtered(at + 4 * across, e, pole);
      f = filtered(at + 5 * across, f, pole);
      g = filtered(at + 6 * across, g, pole);
      h = filtered(at + 7 * across, h, pole);
    }
  }
}

export function prefilter(patch: usize, pitch: usize, width: i32, height: i32): void {
  for (let y = 0; y < height; y += LINES) inline.always(filterLines(patch + y * pitch, width, PIXEL, pitch));
  for (let x = 0; x < width; x += LINES) inline.always(filterLines(patch + x * PIXEL, height, pitch, PIXEL));
}

// Points are located four at a time, one in each lane. The vectors for each four are their places in the patch, the shares
// of their pixels that the picture covers, and the weights of the coefficients across and down.
const LOCATED: usize = 160;
const COVERAGE: usize = 16;
const ACROSS: usize = 32;
const DOWN: usize = 96;

/** Stores the weights of the coefficient that lies `t` from each point, and of the next one out on the other side. */
function storeTwoWeights(near: usize, far: usize, t: v128): void {
  const squared = f32x4.mul(f32x4.mul(t, t), constant(GAIN));
  const cubed = f32x4.mul(squared, t);
  v128.store(
    near,
    f32x4.add(
      f32x4.sub(f32x4.mul(constant(TWO_THIRDS), constant(GAIN)), squared),
      f32x4.mul(cubed, constant(HALF)),
    ),
  );
  v128.store(far, f32x4.mul(cubed, constant(SIXTH)));
}

/** Stores the weights of the four coefficients around points that lie `t` past the second. They include the filter's gain. */
function storeWeights(at: usize, t: v128): void {
  storeTwoWeights(at + 16, at + 48, t);
  storeTwoWeights(at + 32, at, f32x4.sub(constant(ONE), t));
}

/** The share of a pixel at `position` past `whole` that lies between two bounds. It smooths the picture's edge. */
function coverage(position: v128, whole: v128, bounds: usize): v128 {
  const fromLow = f32x4.add(position, f32x4.sub(whole, v128.load32_splat(bounds)));
  const fromHigh = f32x4.sub(f32x4.sub(v128.load32_splat(bounds, 4), whole), position);
  return f32x4.pmax(f32x4.pmin(f32x4.pmin(fromLow, fromHigh), constant(ONE)), f32x4.splat(0));
}

export function locate(
  patch: usize,
  pitch: usize,
  x: f64,
  y: f64,
  stepX: f64,
  stepY: f64,
  count: i32,
  bounds: usize,
  to: usize,
): void {
  const lanesX = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(<f32>stepX));
  const lanesY = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(<f32>stepY));
  const corner = i32x4.splat(i32(patch - pitch - PIXEL));
  const pitches = i32x4.splat(i32(pitch));
  for (; count > 0; count -= 4, to += LOCATED, x += 4 * stepX, y += 4 * stepY) {
    // Single precision is enough once the first point's whole pixels are set apart.
    const left = f32x4.splat(<f32>floor(x));
    const top = f32x4.splat(<f32>floor(y));
    const u = f32x4.add(f32x4.splat(<f32>(x - floor(x))), lanesX);
    const v = f32x4.add(f32x4.splat(<f32>(y - floor(y))), lanesY);
    const columns = f32x4.floor(u);
    const rows = f32x4.floor(v);
    const across = toIntegers(f32x4.add(columns, left), constant(BIAS));
    const down = toIntegers(f32x4.add(rows, top), constant(BIAS));
    v128.store(to, i32x4.add(corner, i32x4.add(i32x4.shl(across, 4), i32x4.mul(down, pitches))));
    v128.store(to, f32x4.mul(coverage(u, left, bounds), coverage(v, top, bounds + 8)), COVERAGE);
    storeWeights(to + ACROSS, f32x4.sub(u, columns));
    storeWeights(to + DOWN, f32x4.sub(v, rows));
  }
}

function weighted(a: v128, b: v128, c: v128, d: v128, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  return f32x4.add(
    f32x4.add(f32x4.mul(a, w0), f32x4.mul(b, w1)),
    f32x4.add(f32x4.mul(c, w2), f32x4.mul(d, w3)),
  );
}

function rowValue(at: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  return weighted(v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48), w0, w1, w2, w3);
}

/** The rows are taken in a loop. V8 would otherwise load all sixteen coefficients first, and run out of registers. */
function valueAt(point: usize, pitch: usize): v128 {
  const w0 = v128.load32_splat(point, ACROSS);
  const w1 = v128.load32_splat(point, ACROSS + 16);
  const w2 = v128.load32_splat(point, ACROSS + 32);
  const w3 = v128.load32_splat(point, ACROSS + 48);
  let sum = f32x4.splat(0);
  for (let at = load<usize>(point), down = point; down < point + 64; at += 2 * pitch, down += 32) {
    const upper = f32x4.mul(rowValue(at, w0, w1, w2, w3), v128.load32_splat(down, DOWN));
    sum = f32x4.add(
      sum,
      f32x4.add(upper, f32x4.mul(rowValue(at + pitch, w0, w1, w2, w3), v128.load32_splat(down, DOWN + 16))),
    );
  }
  return sum;
}

function unweighed(pixel: v128, channels: i32, sampleBytes: i32, white: f32): v128 {
  const whites = f32x4.splat(white);
  const zero = f32x4.splat(0);
  const opacity = i8x16.swizzle(pixel, lastChannel(channels));
  const colour = f32x4.div(f32x4.mul(pixel, whites), opacity);
  const straight = v128.and(
    v128.bitselect(f32x4.pmin(opacity, whites), colour, lastLane(channels)),
    f32x4.gt(opacity, zero),
  );
  // A faint alpha can magnify a ripple beyond what `storePixel` rounds.
  return sampleBytes < 4 ? f32x4.pmin(f32x4.pmax(straight, zero), constant(LARGEST)) : straight;
}

// Inlined with constants for the commonest pixels, so that their tests vanish.
function samplePoints(
  points: usize,
  pitch: usize,
  count: usize,
  fill: usize,
  channels: i32,
  sampleBytes: i32,
  white: f32,
  to: usize,
): void {
  for (let i: usize = 0; i < count; i++, to += channels * sampleBytes) {
    const point = points + (i >> 2) * LOCATED + 4 * (i & 3);
    const inside = load<f32>(point, COVERAGE);
    let pixel = inside > 0 ? valueAt(point, pitch) : f32x4.splat(0);
    if (inside < 1)
      pixel = f32x4.add(
        f32x4.mul(pixel, f32x4.splat(inside)),
        f32x4.mul(v128.load(fill), f32x4.splat(1 - inside)),
      );
    storePixel(
      to,
      channels % 2 === 0 ? unweighed(pixel, channels, sampleBytes, white) : pixel,
      sampleBytes,
      constant(BIAS),
    );
  }
}

export function sampleRow(
  points: usize,
  pitch: usize,
  count: usize,
  fill: usize,
  channels: i32,
  sampleBytes: i32,
  white: f32,
  to: usize,
): void {
  if (channels === 3 && sampleBytes === 1)
    inline.always(samplePoints(points, pitch, count, fill, 3, 1, white, to));
  else inline.always(samplePoints(points, pitch, count, fill, channels, sampleBytes, white, to));
}
