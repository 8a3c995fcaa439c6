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

/** Adding 1.5 × 2^23 leaves the nearest whole number in a float's low bits. */
function toIntegers(floats: v128): v128 {
  const bias = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(floats, bias), bias);
}

function storePixel(at: usize, pixel: v128, sampleBytes: i32): void {
  if (sampleBytes === 4) {
    v128.store(at, pixel);
    return;
  }
  const whole = toIntegers(f32x4.pmin(pixel, f32x4.splat(65535)));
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

// Points are located four at a time, one in each lane. The vectors for each four are their places in the patch, the shares
// of their pixels that the picture covers, and the weights of the coefficients across and down.
const LOCATED: usize = 160;
const COVERAGE: usize = 16;
const ACROSS: usize = 32;
const DOWN: usize = 96;

/** Stores the weights of the four coefficients around points that lie `t` past the second. */
function storeWeights(at: usize, t: v128): void {
  const sixth = f32x4.splat(1.0 / 6);
  const s = f32x4.sub(f32x4.splat(1), t);
  const tSquared = f32x4.mul(t, t);
  const sSquared = f32x4.mul(s, s);
  const tCubed = f32x4.mul(tSquared, t);
  const sCubed = f32x4.mul(sSquared, s);
  v128.store(at, f32x4.mul(sCubed, sixth));
  v128.store(
    at,
    f32x4.add(f32x4.sub(f32x4.splat(2.0 / 3), tSquared), f32x4.mul(tCubed, f32x4.splat(0.5))),
    16,
  );
  v128.store(
    at,
    f32x4.add(f32x4.sub(f32x4.splat(2.0 / 3), sSquared), f32x4.mul(sCubed, f32x4.splat(0.5))),
    32,
  );
  v128.store(at, f32x4.mul(tCubed, sixth), 48);
}

/** The share of a pixel at `position` that lies between two bounds. It smooths the picture's edge. */
function coverage(position: v128, whole: f32, bounds: usize): v128 {
  const fromLow = f32x4.add(position, f32x4.splat(whole - load<f32>(bounds)));
  const fromHigh = f32x4.sub(f32x4.splat(load<f32>(bounds, 4) - whole), position);
  return f32x4.pmax(f32x4.pmin(f32x4.pmin(fromLow, fromHigh), f32x4.splat(1)), f32x4.splat(0));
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
  for (let i = 0; i < count; i += 4, to += LOCATED) {
    // Single precision is enough once the first point's whole pixels are set apart.
    const left = floor(x + i * stepX);
    const top = floor(y + i * stepY);
    const u = f32x4.add(f32x4.splat(<f32>(x + i * stepX - left)), lanesX);
    const v = f32x4.add(f32x4.splat(<f32>(y + i * stepY - top)), lanesY);
    const columns = f32x4.floor(u);
    const rows = f32x4.floor(v);
    const across = toIntegers(f32x4.add(columns, f32x4.splat(<f32>left - 1)));
    const down = toIntegers(f32x4.add(rows, f32x4.splat(<f32>top - 1)));
    v128.store(
      to,
      i32x4.add(
        i32x4.splat(i32(patch)),
        i32x4.add(i32x4.shl(across, 4), i32x4.mul(down, i32x4.splat(i32(pitch)))),
      ),
    );
    v128.store(to, f32x4.mul(coverage(u, <f32>left, bounds), coverage(v, <f32>top, bounds + 8)), COVERAGE);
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

function valueAt(point: usize, pitch: usize): v128 {
  const at = load<usize>(point);
  const w0 = v128.load32_splat(point, ACROSS);
  const w1 = v128.load32_splat(point, ACROSS + 16);
  const w2 = v128.load32_splat(point, ACROSS + 32);
  const w3 = v128.load32_splat(point, ACROSS + 48);
  return weighted(
    rowValue(at, w0, w1, w2, w3),
    rowValue(at + pitch, w0, w1, w2, w3),
    rowValue(at + 2 * pitch, w0, w1, w2, w3),
    rowValue(at + 3 * pitch, w0, w1, w2, w3),
    v128.load32_splat(point, DOWN),
    v128.load32_splat(point, DOWN + 16),
    v128.load32_splat(point, DOWN + 32),
    v128.load32_splat(point, DOWN + 48),
  );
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
  const alpha = lastChannel(channels);
  const alphaLane = lastLane(channels);
  const whites = f32x4.splat(white);
  const zero = f32x4.splat(0);
  for (let i: usize = 0; i < count; i++, to += channels * sampleBytes) {
    const point = points + (i >> 2) * LOCATED + 4 * (i & 3);
    const inside = load<f32>(point, COVERAGE);
    let pixel = inside > 0 ? valueAt(point, pitch) : zero;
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
