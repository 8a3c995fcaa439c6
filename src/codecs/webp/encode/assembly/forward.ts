import { walshPass } from '../../assembly/transforms';

// Only the decoder's inverse transforms must be exact. These need only be close to undoing them.

export function loadBlock(from: usize, pitch: usize): v128 {
  const upper = v128.load32_lane(from + pitch, v128.load32_zero(from), 1);
  return v128.load32_lane(from + 3 * pitch, v128.load32_lane(from + 2 * pitch, upper, 2), 3);
}

const LOW_BYTES = memory.data<u16>([255, 255, 255, 255, 255, 255, 255, 255], 16);

/** The squared differences between two blocks, summed as far as four lanes. */
export function squaredErrors(a: v128, b: v128): v128 {
  const distances = v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
  const even = v128.and(distances, v128.load(LOW_BYTES));
  const odd = i16x8.shr_u(distances, 8);
  return i32x4.add(i32x4.dot_i16x8_s(even, even), i32x4.dot_i16x8_s(odd, odd));
}

/** Gives the sum of each argument's lanes, in a lane of its own. */
export function sumsOfLanes(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = i32x4.add(v128.shuffle<i32>(a, b, 0, 4, 1, 5), v128.shuffle<i32>(a, b, 2, 6, 3, 7));
  const cd = i32x4.add(v128.shuffle<i32>(c, d, 0, 4, 1, 5), v128.shuffle<i32>(c, d, 2, 6, 3, 7));
  return i32x4.add(v128.shuffle<i64>(ab, cd, 0, 2), v128.shuffle<i64>(ab, cd, 1, 3));
}

export function sumOfLanes(values: v128): i32 {
  const pairs = i32x4.add(values, swapHalves(values));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

export function swapHalves(values: v128): v128 {
  return v128.shuffle<i32>(values, values, 2, 3, 0, 1);
}

/** Puts the last two rows, and the last two columns, in reverse order, so that mirrored samples lie alike. */
const FOLDED = memory.data<u8>([0, 1, 3, 2, 4, 5, 7, 6, 12, 13, 15, 14, 8, 9, 11, 10], 16);

// The cosine transform's factors are 1, 1.307 and 0.541. Times 13 they are nearly whole, and the sums fit 16 bits.
// biome-ignore format: a line for each vector
const DOWN = memory.data<i16>([
  13, 13, 13, 13, -13, -13, -13, -13,
  13, 13, 13, 13, 13, 13, 13, 13,
  17, 17, 17, 17, -17, -17, -17, -17,
  7, 7, 7, 7, 7, 7, 7, 7,
], 16);
// The same times 1024, as a pair for each frequency.
// biome-ignore format: a line for each vector
const ACROSS = memory.data<i16>([
  1024, 1024, 1024, 1024, 1024, 1024, 1024, 1024,
  1338, 554, 1338, 554, 1338, 554, 1338, 554,
  1024, -1024, 1024, -1024, 1024, -1024, 1024, -1024,
  554, -1338, 554, -1338, 554, -1338, 554, -1338,
], 16);

function storeColumn(to: usize, u: usize, pairs: v128): void {
  v128.store(to + 16 * u, f32x4.convert_i32x4_s(i32x4.dot_i16x8_s(pairs, v128.load(ACROSS + 16 * u))));
}

/**
 * Transforms the difference between a block and its prediction, into the form of `COEFFICIENTS`. The decoder's mean is
 * half the samples' sum, so the results are 2 × 13 × 1024 times what it would take.
 */
export function forwardTransform(source: v128, prediction: v128, to: usize): void {
  const own = i8x16.swizzle(source, v128.load(FOLDED));
  const predicted = i8x16.swizzle(prediction, v128.load(FOLDED));
  const upper = i16x8.sub(i16x8.extend_low_i8x16_u(own), i16x8.extend_low_i8x16_u(predicted));
  const lower = i16x8.sub(i16x8.extend_high_i8x16_u(own), i16x8.extend_high_i8x16_u(predicted));
  const sums = i16x8.add(upper, lower);
  const differences = i16x8.sub(upper, lower);
  // One vector has the rows of frequencies 0 and 2, and the other those of 1 and 3.
  const even = i16x8.add(i16x8.mul(sums, v128.load(DOWN)), i16x8.mul(swapHalves(sums), v128.load(DOWN, 16)));
  const odd = i16x8.add(
    i16x8.mul(differences, v128.load(DOWN, 32)),
    i16x8.mul(swapHalves(differences), v128.load(DOWN, 48)),
  );
  // Each row's first two columns move as one lane, and so do its last two.
  const low = v128.shuffle<i32>(even, odd, 0, 4, 1, 5);
  const high = v128.shuffle<i32>(even, odd, 2, 6, 3, 7);
  const left = v128.shuffle<i64>(low, high, 0, 2);
  const right = v128.shuffle<i64>(low, high, 1, 3);
  storeColumn(to, 0, i16x8.add(left, right));
  storeColumn(to, 1, i16x8.sub(left, right));
  storeColumn(to, 2, i16x8.add(left, right));
  storeColumn(to, 3, i16x8.sub(left, right));
}

/** Transforms the means of sixteen blocks together. Walsh's transform is its own inverse, but for a factor. */
export function gatherMeans(blocks: usize, to: usize): void {
  // They are stored turned, so that the result lies column after column.
  for (let i: usize = 0; i < 16; i++)
    store<i32>(to + 16 * (i & 3) + (i & 12), i32(load<f32>(blocks + 64 * i)));
  walshPass(to);
  walshPass(to);
  for (let at = to; at < to + 64; at += 16)
    v128.store(at, f32x4.mul(f32x4.convert_i32x4_s(v128.load(at)), f32x4.splat(0.5)));
}
