import { addPrecisely, toFloats } from './doubles';

// Each loop keeps as many sums as fit the 16 vector registers of x86-64, so that fetching a row's address and
// weight is paid for once per 32 samples.

function addPairs(sums: v128, pairs: v128, weights: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(pairs, weights));
}

function storeSums(to: usize, sums: v128, gain: v128): void {
  v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(sums), gain));
}

// a0 a1 … , b0 b1 … -> a0 b0 a1 b1 …, so that one dot product weighs a sample of two rows.
function zipLowBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function zipHighBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function zipLowWords(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function zipHighWords(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

export function verticalBytes(
  rows: usize,
  weights: usize,
  taps: usize,
  gain: f32,
  to: usize,
  count: usize,
): void {
  const scale = f32x4.splat(gain);
  for (let i: usize = 0; i < count; i += 32) {
    let s0 = i32x4.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0,
      s6 = s0,
      s7 = s0;
    for (let k: usize = 0; k < taps; k += 2) {
      const a = load<usize>(rows + 4 * k) + i;
      const b = load<usize>(rows + 4 * k, 4) + i;
      const w = v128.load32_splat(weights + 2 * k);
      let upper = v128.load(a);
      let lower = v128.load(b);
      let pairs = zipLowBytes(upper, lower);
      s0 = addPairs(s0, i16x8.extend_low_i8x16_u(pairs), w);
      s1 = addPairs(s1, i16x8.extend_high_i8x16_u(pairs), w);
      pairs = zipHighBytes(upper, lower);
      s2 = addPairs(s2, i16x8.extend_low_i8x16_u(pairs), w);
      s3 = addPairs(s3, i16x8.extend_high_i8x16_u(pairs), w);
      upper = v128.load(a, 16);
      lower = v128.load(b, 16);
      pairs = zipLowBytes(upper, lower);
      s4 = addPairs(s4, i16x8.extend_low_i8x16_u(pairs), w);
      s5 = addPairs(s5, i16x8.extend_high_i8x16_u(pairs), w);
      pairs = zipHighBytes(upper, lower);
      s6 = addPairs(s6, i16x8.extend_low_i8x16_u(pairs), w);
      s7 = addPairs(s7, i16x8.extend_high_i8x16_u(pairs), w);
    }
    storeFourSums(to + 4 * i, s0, s1, s2, s3, scale);
    storeFourSums(to + 4 * i + 64, s4, s5, s6, s7, scale);
  }
}

function storeFourSums(to: usize, a: v128, b: v128, c: v128, d: v128, gain: v128): void {
  storeSums(to, a, gain);
  storeSums(to + 16, b, gain);
  storeSums(to + 32, c, gain);
  storeSums(to + 48, d, gain);
}

export function verticalWords(
  rows: usize,
  weights: usize,
  taps: usize,
  gain: f32,
  to: usize,
  count: usize,
): void {
  const scale = f32x4.splat(gain);
  for (let i: usize = 0; i < count; i += 32) {
    let s0 = i32x4.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0,
      s6 = s0,
      s7 = s0;
    for (let k: usize = 0; k < taps; k += 2) {
      const a = load<usize>(rows + 4 * k) + 2 * i;
      const b = load<usize>(rows + 4 * k, 4) + 2 * i;
      const w = v128.load32_splat(weights + 2 * k);
      let upper = v128.load(a);
      let lower = v128.load(b);
      s0 = addPairs(s0, zipLowWords(upper, lower), w);
      s1 = addPairs(s1, zipHighWords(upper, lower), w);
      upper = v128.load(a, 16);
      lower = v128.load(b, 16);
      s2 = addPairs(s2, zipLowWords(upper, lower), w);
      s3 = addPairs(s3, zipHighWords(upper, lower), w);
      upper = v128.load(a, 32);
      lower = v128.load(b, 32);
      s4 = addPairs(s4, zipLowWords(upper, lower), w);
      s5 = addPairs(s5, zipHighWords(upper, lower), w);
      upper = v128.load(a, 48);
      lower = v128.load(b, 48);
      s6 = addPairs(s6, zipLowWords(upper, lower), w);
      s7 = addPairs(s7, zipHighWords(upper, lower), w);
    }
    storeFourSums(to + 4 * i, s0, s1, s2, s3, scale);
    storeFourSums(to + 4 * i + 64, s4, s5, s6, s7, scale);
  }
}

function storeFourFloats(to: usize, a: v128, b: v128, c: v128, d: v128, gain: v128): void {
  v128.store(to, f32x4.mul(a, gain));
  v128.store(to, f32x4.mul(b, gain), 16);
  v128.store(to, f32x4.mul(c, gain), 32);
  v128.store(to, f32x4.mul(d, gain), 48);
}

export function verticalFloats(
  rows: usize,
  weights: usize,
  taps: usize,
  gain: f32,
  to: usize,
  count: usize,
): void {
  const scale = f32x4.splat(gain);
  for (let i: usize = 0; i < 4 * count; i += 128) {
    let s0 = f32x4.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0,
      s6 = s0,
      s7 = s0;
    for (let k: usize = 0; k < 4 * taps; k += 4) {
      const row = load<usize>(rows + k) + i;
      const w = v128.load32_splat(weights + k);
      s0 = f32x4.add(s0, f32x4.mul(v128.load(row), w));
      s1 = f32x4.add(s1, f32x4.mul(v128.load(row, 16), w));
      s2 = f32x4.add(s2, f32x4.mul(v128.load(row, 32), w));
      s3 = f32x4.add(s3, f32x4.mul(v128.load(row, 48), w));
      s4 = f32x4.add(s4, f32x4.mul(v128.load(row, 64), w));
      s5 = f32x4.add(s5, f32x4.mul(v128.load(row, 80), w));
      s6 = f32x4.add(s6, f32x4.mul(v128.load(row, 96), w));
      s7 = f32x4.add(s7, f32x4.mul(v128.load(row, 112), w));
    }
    storeFourFloats(to + i, s0, s1, s2, s3, scale);
    storeFourFloats(to + i + 64, s4, s5, s6, s7, scale);
  }
}

export function verticalPrecise(
  rows: usize,
  weights: usize,
  taps: usize,
  gain: f32,
  to: usize,
  count: usize,
): void {
  const scale = f32x4.splat(gain);
  for (let i: usize = 0; i < 4 * count; i += 32) {
    let s0 = f64x2.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0;
    for (let k: usize = 0; k < taps; k++) {
      const row = load<usize>(rows + 4 * k) + i;
      const w = v128.load64_splat(weights + 8 * k);
      s0 = addPrecisely(s0, row, w);
      s1 = addPrecisely(s1, row + 8, w);
      s2 = addPrecisely(s2, row + 16, w);
      s3 = addPrecisely(s3, row + 24, w);
    }
    v128.store(to + i, f32x4.mul(toFloats(s0, s1), scale));
    v128.store(to + i, f32x4.mul(toFloats(s2, s3), scale), 16);
  }
}
