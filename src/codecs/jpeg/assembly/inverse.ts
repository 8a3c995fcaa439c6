import { transpose } from '../../../base/assembly/shuffles';
import { cosine, storeFactors } from './cosines';

// A lane holds two coefficients for one dot product: frequencies 0 and 4, 2 and 6, 1 and 3, or 5 and 7. The even ones
// weigh places x and 7 - x alike and the odd ones oppositely, so four places' sums give all eight.

const FACTORS = memory.data(4 * 64, 16);
for (let x = 0; x < 4; x++) {
  storeFactors(FACTORS + 64 * x, cosine(0, x), cosine(4, x));
  storeFactors(FACTORS + 64 * x + 16, cosine(2, x), cosine(6, x));
  storeFactors(FACTORS + 64 * x + 32, cosine(1, x), cosine(3, x));
  storeFactors(FACTORS + 64 * x + 48, cosine(5, x), cosine(7, x));
}

const SCRATCH = memory.data(256, 64);

/** Bits of fraction that the first pass keeps. */
const FRACTION = 4;

function sumOf(pairs: usize, factors: usize): v128 {
  const first = i32x4.dot_i16x8_s(v128.load(pairs), v128.load(factors));
  return i32x4.add(first, i32x4.dot_i16x8_s(v128.load(pairs + 16), v128.load(factors + 16)));
}

/** Makes places `x` and `7 - x` of eight lines, from two sets of four vectors of pairs. */
function twoPlaces(
  from: usize,
  x: usize,
  bias: v128,
  shift: i32,
  to: usize,
  pitch: usize,
  bytes: bool,
): void {
  const factors = FACTORS + 64 * x;
  const evenLow = i32x4.add(sumOf(from, factors), bias);
  const oddLow = sumOf(from + 32, factors + 32);
  const evenHigh = i32x4.add(sumOf(from + 64, factors), bias);
  const oddHigh = sumOf(from + 96, factors + 32);
  const near = i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.add(evenLow, oddLow), shift),
    i32x4.shr_s(i32x4.add(evenHigh, oddHigh), shift),
  );
  const far = i16x8.narrow_i32x4_s(
    i32x4.shr_s(i32x4.sub(evenLow, oddLow), shift),
    i32x4.shr_s(i32x4.sub(evenHigh, oddHigh), shift),
  );
  if (bytes) {
    const both = i8x16.narrow_i16x8_u(near, far);
    v128.store64_lane(to + x * pitch, both, 0);
    v128.store64_lane(to + (7 - x) * pitch, both, 1);
  } else {
    v128.store(to + x * pitch, near);
    v128.store(to + (7 - x) * pitch, far);
  }
}

function pass(from: usize, bias: v128, shift: i32, to: usize, pitch: usize, bytes: bool): void {
  inline.always(twoPlaces(from, 0, bias, shift, to, pitch, bytes));
  inline.always(twoPlaces(from, 1, bias, shift, to, pitch, bytes));
  inline.always(twoPlaces(from, 2, bias, shift, to, pitch, bytes));
  inline.always(twoPlaces(from, 3, bias, shift, to, pitch, bytes));
}

export function inverseTransform(blocks: usize, count: usize, to: usize, pitch: usize): void {
  const half = i32x4.splat(1 << (13 - FRACTION));
  const middle = i32x4.splat(257 << (13 + FRACTION));
  for (let block = blocks; block < blocks + 128 * count; block += 128, to += 8) {
    inline.always(pass(block, half, 14 - FRACTION, SCRATCH, 16, false));
    transpose(SCRATCH, 16, SCRATCH + 128, 16);
    transpose(SCRATCH + 64, 16, SCRATCH + 192, 16);
    inline.always(pass(SCRATCH + 128, middle, 14 + FRACTION, to, pitch, true));
  }
}
