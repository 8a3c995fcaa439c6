import { transpose } from '../../../base/assembly/shuffles';
import { cosine, storeFactors } from './cosines';

// A lane holds two coefficients for one dot product: frequencies 0 and 4, 2 and 6, 1 and 3, or 5 and 7. The even ones
// weigh places x and 7 - x alike and the odd ones oppositely, so four places' sums give all eight. Among the even
// ones, 0 and 4 weigh places x and 3 - x alike, and 2 and 6 oppositely.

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

/** The half that each pass adds for rounding. The second pass's also lifts 0 to middle grey. */
const BIASES = memory.data<i32>([1 << (13 - FRACTION), 257 << (13 + FRACTION)]);

function narrowed(low: v128, high: v128, isLast: bool): v128 {
  const shift = isLast ? 14 + FRACTION : 14 - FRACTION;
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

/** Stores places `x` and `7 - x` of eight lines, given the even frequencies' sums for four lines each. */
function twoPlaces(
  from: usize,
  x: usize,
  evenLow: v128,
  evenHigh: v128,
  to: usize,
  pitch: usize,
  isLast: bool,
): void {
  const first = v128.load(FACTORS + 64 * x + 32);
  const second = v128.load(FACTORS + 64 * x + 48);
  const oddLow = i32x4.add(
    i32x4.dot_i16x8_s(v128.load(from, 32), first),
    i32x4.dot_i16x8_s(v128.load(from, 48), second),
  );
  const oddHigh = i32x4.add(
    i32x4.dot_i16x8_s(v128.load(from, 96), first),
    i32x4.dot_i16x8_s(v128.load(from, 112), second),
  );
  const near = inline.always(narrowed(i32x4.add(evenLow, oddLow), i32x4.add(evenHigh, oddHigh), isLast));
  const far = inline.always(narrowed(i32x4.sub(evenLow, oddLow), i32x4.sub(evenHigh, oddHigh), isLast));
  if (isLast) {
    const both = i8x16.narrow_i16x8_u(near, far);
    v128.store64_lane(to + x * pitch, both, 0);
    v128.store64_lane(to + (7 - x) * pitch, both, 1);
  } else {
    v128.store(to + x * pitch, near);
    v128.store(to + (7 - x) * pitch, far);
  }
}

/** `from` has two sets of four vectors of pairs. */
function fourPlaces(from: usize, x: usize, bias: v128, to: usize, pitch: usize, isLast: bool): void {
  const first = v128.load(FACTORS + 64 * x);
  const second = v128.load(FACTORS + 64 * x + 16);
  const alikeLow = i32x4.add(i32x4.dot_i16x8_s(v128.load(from), first), bias);
  const alikeHigh = i32x4.add(i32x4.dot_i16x8_s(v128.load(from, 64), first), bias);
  const oppositeLow = i32x4.dot_i16x8_s(v128.load(from, 16), second);
  const oppositeHigh = i32x4.dot_i16x8_s(v128.load(from, 80), second);
  inline.always(
    twoPlaces(
      from,
      x,
      i32x4.add(alikeLow, oppositeLow),
      i32x4.add(alikeHigh, oppositeHigh),
      to,
      pitch,
      isLast,
    ),
  );
  inline.always(
    twoPlaces(
      from,
      3 - x,
      i32x4.sub(alikeLow, oppositeLow),
      i32x4.sub(alikeHigh, oppositeHigh),
      to,
      pitch,
      isLast,
    ),
  );
}

export function inverseTransform(blocks: usize, count: usize, to: usize, pitch: usize): void {
  const half = v128.load32_splat(BIASES);
  const middle = v128.load32_splat(BIASES, 4);
  for (let block = blocks; block < blocks + 128 * count; block += 128, to += 8) {
    inline.always(fourPlaces(block, 0, half, SCRATCH, 16, false));
    inline.always(fourPlaces(block, 1, half, SCRATCH, 16, false));
    transpose(SCRATCH, 16, SCRATCH + 128, 16);
    transpose(SCRATCH + 64, 16, SCRATCH + 192, 16);
    inline.always(fourPlaces(SCRATCH + 128, 0, middle, to, pitch, true));
    inline.always(fourPlaces(SCRATCH + 128, 1, middle, to, pitch, true));
  }
}
