import { DC, HORIZONTAL, TRUE_MOTION, VERTICAL } from './modes';

// RFC 6386, section 12. Every block has samples above it and to its left, real or made up.

function storeRow(to: usize, samples: v128, side: usize): void {
  if (side === 16) v128.store(to, samples);
  else if (side === 8) v128.store64_lane(to, samples, 0);
  else v128.store32_lane(to, samples, 0);
}

function meanOfEdges(block: usize, pitch: usize, side: usize, hasAbove: bool, hasLeft: bool): u32 {
  let sum: u32 = 0;
  if (hasAbove) for (let x: usize = 0; x < side; x++) sum += load<u8>(block - pitch + x);
  if (hasLeft) for (let y: usize = 0; y < side; y++) sum += load<u8>(block + y * pitch - 1);
  const count = side * (u32(hasAbove) + u32(hasLeft));
  return count ? (sum + count / 2) >> ctz(count) : 128;
}

/** Predicts a block of any size in one of the four basic modes. Only the mean ignores edges outside the picture. */
export function predictBlock(
  mode: u32,
  block: usize,
  pitch: usize,
  side: usize,
  hasAbove: bool,
  hasLeft: bool,
): void {
  const end = block + side * pitch;
  const above = v128.load(block - pitch);
  if (mode === TRUE_MOTION) {
    const corner = i16x8.splat(load<u8>(block - pitch - 1));
    const low = i16x8.sub(i16x8.extend_low_i8x16_u(above), corner);
    const high = i16x8.sub(i16x8.extend_high_i8x16_u(above), corner);
    for (let row = block; row < end; row += pitch) {
      const left = i16x8.splat(load<u8>(row - 1));
      storeRow(row, i8x16.narrow_i16x8_u(i16x8.add(low, left), i16x8.add(high, left)), side);
    }
  } else if (mode === HORIZONTAL) {
    for (let row = block; row < end; row += pitch) storeRow(row, v128.load8_splat(row - 1), side);
  } else {
    const samples = mode === DC ? i8x16.splat(i8(meanOfEdges(block, pitch, side, hasAbove, hasLeft))) : above;
    for (let row = block; row < end; row += pitch) storeRow(row, samples, side);
  }
}

/*
 * The other subblock modes carry smoothed samples of the edge along a direction. The edge runs up the left side, over
 * the corner and along the top, with its ends doubled:
 *
 *   5  6 7 8 9  10 11 12 13=14
 *   4  . . . .
 *   3  . . . .
 *   2  . . . .
 * 0=1  . . . .
 *
 * Below 16, a number is the 1-2-1 mean about that place. From 16 on, it is the mean of a place and the next.
 */
// biome-ignore format: a line for each mode
const DIRECTIONS = memory.data<u8>([
  6, 7, 8, 9, 6, 7, 8, 9, 6, 7, 8, 9, 6, 7, 8, 9,
  4, 4, 4, 4, 3, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1,
  7, 8, 9, 10, 8, 9, 10, 11, 9, 10, 11, 12, 10, 11, 12, 13,
  5, 6, 7, 8, 4, 5, 6, 7, 3, 4, 5, 6, 2, 3, 4, 5,
  21, 22, 23, 24, 5, 6, 7, 8, 4, 21, 22, 23, 3, 5, 6, 7,
  22, 23, 24, 25, 7, 8, 9, 10, 23, 24, 25, 11, 8, 9, 10, 12,
  20, 5, 6, 7, 19, 4, 20, 5, 18, 3, 19, 4, 17, 2, 18, 3,
  19, 3, 18, 2, 18, 2, 17, 1, 17, 1, 16, 16, 16, 16, 16, 16,
], 16);
const FIRST_WITH_TWOS: u32 = 6;

export function edgeOf(block: usize, pitch: usize, aboveRight: usize): v128 {
  let left = v128.load8_splat(block + 3 * pitch - 1);
  left = v128.load8_lane(block + 2 * pitch - 1, left, 12);
  left = v128.load8_lane(block + pitch - 1, left, 13);
  left = v128.load8_lane(block - 1, left, 14);
  left = v128.load8_lane(block - pitch - 1, left, 15);
  const above = v128.load32_lane(aboveRight, v128.load32_zero(block - pitch), 1);
  const ended = v128.load8_lane(aboveRight + 3, above, 8);
  return i8x16.shuffle(left, ended, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25);
}

/** For each sample of a subblock, the place on the edge that lies above it, and the one to its left. */
const PLACES_ABOVE = DIRECTIONS;
const PLACES_LEFT = DIRECTIONS + 16;
const PLACES_AROUND = memory.data<u8>([1, 2, 3, 4, 6, 7, 8, 9, 1, 2, 3, 4, 6, 7, 8, 9], 16);
const CORNER: u8 = 5;

// Each of these gives a subblock's prediction as one vector, row after row.

export function meanPrediction(edge: v128): v128 {
  const around = i8x16.swizzle(edge, v128.load(PLACES_AROUND));
  const fours = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(around));
  return i8x16.splat(i8((i32x4.extract_lane(fours, 0) + i32x4.extract_lane(fours, 1) + 4) >> 3));
}

/** Above plus left minus the corner, clamped. At most one of the two differences is other than zero. */
export function trueMotionPrediction(edge: v128): v128 {
  const above = i8x16.swizzle(edge, v128.load(PLACES_ABOVE));
  const left = i8x16.swizzle(edge, v128.load(PLACES_LEFT));
  const corner = i8x16.splat(i8x16.extract_lane_u(edge, CORNER));
  return i8x16.sub_sat_u(
    i8x16.add_sat_u(above, i8x16.sub_sat_u(left, corner)),
    i8x16.sub_sat_u(corner, left),
  );
}

function followingPlaces(edge: v128): v128 {
  return i8x16.shuffle(edge, edge, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0);
}

/** The 1-2-1 mean about each place of the edge. */
export function meansOfThree(edge: v128): v128 {
  const before = i8x16.shuffle(edge, edge, 15, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
  // The mean of the outer two must round down, for the whole to round only once.
  return i8x16.avgr_u(v128.not(i8x16.avgr_u(v128.not(before), v128.not(followingPlaces(edge)))), edge);
}

export function meansOfTwo(edge: v128): v128 {
  return i8x16.avgr_u(edge, followingPlaces(edge));
}

export function directionalPrediction(mode: u32, threes: v128, twos: v128): v128 {
  const order = v128.load(DIRECTIONS + 16 * (mode - VERTICAL));
  const smoothed = i8x16.swizzle(threes, order);
  return mode < FIRST_WITH_TWOS
    ? smoothed
    : v128.or(smoothed, i8x16.swizzle(twos, i8x16.sub(order, i8x16.splat(16))));
}

export function storeSubblock(block: usize, pitch: usize, samples: v128): void {
  v128.store32_lane(block, samples, 0);
  v128.store32_lane(block + pitch, samples, 1);
  v128.store32_lane(block + 2 * pitch, samples, 2);
  v128.store32_lane(block + 3 * pitch, samples, 3);
}

/** Where the four samples above and right of subblock `i` lie. The right column takes those of the whole macroblock. */
export function aboveRightOf(i: usize, block: usize, macroblock: usize, pitch: usize): usize {
  return ((i & 3) === 3 ? macroblock + 16 : block + 4) - pitch;
}

export function predictSubblock(mode: u32, block: usize, pitch: usize, aboveRight: usize): void {
  const edge = edgeOf(block, pitch, aboveRight);
  if (mode === DC) storeSubblock(block, pitch, meanPrediction(edge));
  else if (mode === TRUE_MOTION) storeSubblock(block, pitch, trueMotionPrediction(edge));
  else storeSubblock(block, pitch, directionalPrediction(mode, meansOfThree(edge), meansOfTwo(edge)));
}
