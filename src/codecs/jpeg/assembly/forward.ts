import { transpose, zipWordsHigh, zipWordsLow } from '../../../base/assembly/shuffles';
import { cosine, storeFactors } from './cosines';

// Even frequencies see the sums of places x and 7 - x, and odd ones their differences: four terms each, which are
// two dot products of pairs.

const FACTORS = memory.data(8 * 32, 16);
for (let u = 0; u < 8; u++) {
  storeFactors(FACTORS + 32 * u, cosine(u, 0), cosine(u, 1));
  storeFactors(FACTORS + 32 * u + 16, cosine(u, 2), cosine(u, 3));
}

const SCRATCH = memory.data(256, 64);

/** Bits of fraction that the first pass keeps. Sums of its results must still fit 16 bits. */
const FRACTION = 4;

const HALVES = memory.data<i32>([1 << (13 - FRACTION), 1 << (10 + FRACTION)]);
/** The thresholds of the dead zone follow the reciprocals. */
const THRESHOLDS = 256;
const MAGIC = memory.data<f32>([12582912]);

function sumOf(first: v128, second: v128, u: usize): v128 {
  const factors = FACTORS + 32 * u;
  return i32x4.add(
    i32x4.dot_i16x8_s(first, v128.load(factors)),
    i32x4.dot_i16x8_s(second, v128.load(factors, 16)),
  );
}

function rounded(sums: v128, half: v128, shift: i32): v128 {
  return i32x4.shr_s(i32x4.add(sums, half), shift);
}

function rowAt(samples: usize, pitch: usize, y: usize): v128 {
  return v128.load8x8_u(samples + y * pitch);
}

/** Makes frequencies `v`, `v + 2` and so on of every column, from the four terms. */
function downColumns(a: v128, b: v128, c: v128, d: v128, v: usize): void {
  const half = v128.load32_splat(HALVES);
  const abLow = zipWordsLow(a, b);
  const cdLow = zipWordsLow(c, d);
  const abHigh = zipWordsHigh(a, b);
  const cdHigh = zipWordsHigh(c, d);
  for (; v < 8; v += 2) {
    const low = rounded(sumOf(abLow, cdLow, v), half, 14 - FRACTION);
    const high = rounded(sumOf(abHigh, cdHigh, v), half, 14 - FRACTION);
    v128.store(16 * v, i16x8.narrow_i32x4_s(low, high), SCRATCH);
  }
}

// a0 a1 b0 b1 … -> a1 a0 b1 b0 …
function swapped(pairs: v128): v128 {
  return v128.shuffle<i16>(pairs, pairs, 1, 0, 3, 2, 5, 4, 7, 6);
}

// A coefficient is first rounded to eighths, as libjpeg's is, so that the same quality gives the same file size.
// Adding 1.5 × 2^23 then leaves the quotient's nearest integer in a float's low bits.
function quantised(sums: v128, reciprocals: usize, half: v128, magic: v128): v128 {
  const eighths = f32x4.convert_i32x4_s(rounded(sums, half, 11 + FRACTION));
  const quotients = f32x4.mul(eighths, v128.load(reciprocals));
  // Positive floats compare as integers do.
  const isDead = i32x4.gt_s(v128.load(reciprocals, THRESHOLDS), f32x4.abs(quotients));
  return v128.andnot(i32x4.sub(f32x4.add(quotients, magic), magic), isDead);
}

/** Makes and quantises frequencies `u`, `u + 2` and so on of every row. */
function alongRows(
  ab0: v128,
  cd0: v128,
  ab1: v128,
  cd1: v128,
  u: usize,
  reciprocals: usize,
  to: usize,
): void {
  const half = v128.load32_splat(HALVES, 4);
  const magic = v128.load32_splat(MAGIC);
  for (; u < 8; u += 2) {
    const low = quantised(sumOf(ab0, cd0, u), reciprocals + 32 * u, half, magic);
    const high = quantised(sumOf(ab1, cd1, u), reciprocals + 32 * u + 16, half, magic);
    v128.store(to + 16 * u, i16x8.narrow_i32x4_s(low, high));
  }
}

/** Eight rows of bytes to quantised coefficients, which like their `reciprocals` lie column after column. */
export function forwardTransform(samples: usize, pitch: usize, reciprocals: usize, to: usize): void {
  const r0 = rowAt(samples, pitch, 0);
  const r1 = rowAt(samples, pitch, 1);
  const r2 = rowAt(samples, pitch, 2);
  const r3 = rowAt(samples, pitch, 3);
  const r4 = rowAt(samples, pitch, 4);
  const r5 = rowAt(samples, pitch, 5);
  const r6 = rowAt(samples, pitch, 6);
  const r7 = rowAt(samples, pitch, 7);
  const middles = i16x8.splat(2 * 128);
  downColumns(
    i16x8.sub(i16x8.add(r0, r7), middles),
    i16x8.sub(i16x8.add(r1, r6), middles),
    i16x8.sub(i16x8.add(r2, r5), middles),
    i16x8.sub(i16x8.add(r3, r4), middles),
    0,
  );
  downColumns(i16x8.sub(r0, r7), i16x8.sub(r1, r6), i16x8.sub(r2, r5), i16x8.sub(r3, r4), 1);

  // Neighbouring columns move as one lane, and so come out in pairs.
  transpose(SCRATCH, 16, SCRATCH + 128, 16);
  transpose(SCRATCH + 64, 16, SCRATCH + 192, 16);
  const ab0 = v128.load(SCRATCH + 128);
  const cd0 = v128.load(SCRATCH + 144);
  const fe0 = swapped(v128.load(SCRATCH + 160));
  const hg0 = swapped(v128.load(SCRATCH + 176));
  const ab1 = v128.load(SCRATCH + 192);
  const cd1 = v128.load(SCRATCH + 208);
  const fe1 = swapped(v128.load(SCRATCH + 224));
  const hg1 = swapped(v128.load(SCRATCH + 240));
  alongRows(
    i16x8.add(ab0, hg0),
    i16x8.add(cd0, fe0),
    i16x8.add(ab1, hg1),
    i16x8.add(cd1, fe1),
    0,
    reciprocals,
    to,
  );
  alongRows(
    i16x8.sub(ab0, hg0),
    i16x8.sub(cd0, fe0),
    i16x8.sub(ab1, hg1),
    i16x8.sub(cd1, fe1),
    1,
    reciprocals,
    to,
  );
}
