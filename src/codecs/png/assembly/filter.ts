const SUB: u32 = 1;
const UP: u32 = 2;
const AVERAGE: u32 = 3;
const PAETH: u32 = 4;

function distance(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

/**
 * Whichever of left, above and corner is nearest to left + above - corner. The corner's distance is the sum of the other
 * two if they lie on one side of it, and else their difference. A sum that saturates is too large to win anyway.
 */
function paeth(left: v128, above: v128, corner: v128): v128 {
  const toLeft = distance(above, corner);
  const toAbove = distance(left, corner);
  const areOpposite = v128.xor(i8x16.ge_u(above, corner), i8x16.ge_u(left, corner));
  const toCorner = v128.bitselect(distance(toLeft, toAbove), i8x16.add_sat_u(toLeft, toAbove), areOpposite);
  const nearer = v128.bitselect(left, above, i8x16.le_u(toLeft, toAbove));
  return v128.bitselect(nearer, corner, i8x16.le_u(i8x16.min_u(toLeft, toAbove), toCorner));
}

/** Sixteen bytes less their prediction. */
function filtered(filter: u32, at: usize, pitch: usize, step: usize): v128 {
  const left = v128.load(at - step);
  const above = v128.load(at - pitch);
  let prediction = left;
  if (filter === UP) prediction = above;
  // The mean must round down, so this works on complements, whose mean rounds up.
  if (filter === AVERAGE) prediction = v128.not(i8x16.avgr_u(v128.not(left), v128.not(above)));
  if (filter === PAETH) prediction = paeth(left, above, v128.load(at - pitch - step));
  return i8x16.sub(v128.load(at), prediction);
}

/** For each distance from zero up to 15, about the bits that it takes, in quarters. Further ones count as 15. */
const BITS = memory.data<u8>([0, 4, 7, 9, 11, 12, 13, 14, 15, 16, 17, 17, 18, 18, 19, 22], 16);

function costOf(filter: u32, row: usize, length: usize, pitch: usize, step: usize): u32 {
  const bits = v128.load(BITS);
  const furthest = i8x16.splat(15);
  let sums = i32x4.splat(0);
  for (let at = row; at < row + length; at += 16) {
    const costs = i8x16.swizzle(bits, i8x16.min_u(i8x16.abs(filtered(filter, at, pitch, step)), furthest));
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(costs)));
  }
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

export function filterRows(
  from: usize,
  pitch: usize,
  rows: usize,
  length: usize,
  step: usize,
  to: usize,
): void {
  for (const end = from + rows * pitch; from < end; from += pitch, to += length + 1) {
    // Each cost carries its filter in its low bits.
    const simple = min(
      8 * costOf(SUB, from, length, pitch, step) + SUB,
      8 * costOf(UP, from, length, pitch, step) + UP,
    );
    const mixed = min(
      8 * costOf(AVERAGE, from, length, pitch, step) + AVERAGE,
      8 * costOf(PAETH, from, length, pitch, step) + PAETH,
    );
    const best = min(simple, mixed) & 7;
    store<u8>(to, best);
    for (let x: usize = 0; x < length; x += 16) v128.store(to + 1 + x, filtered(best, from + x, pitch, step));
  }
}
