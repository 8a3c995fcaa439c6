const BASE: u64 = 65521;
/** No lane's sum can pass 32 bits within this many bytes. */
const STRETCH: usize = 16384;

function sumOf(lanes: v128): u64 {
  const pairs = i64x2.add(i64x2.extend_low_i32x4_u(lanes), i64x2.extend_high_i32x4_u(lanes));
  return i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1);
}

export function adler32(at: usize, end: usize, earlier: u32): u32 {
  let low = u64(earlier & 0xffff);
  let high = u64(earlier >> 16);
  const ones = i16x8.splat(1);
  while (at + 16 <= end) {
    const length = min(STRETCH, (end - at) & ~15);
    // A byte counts in `high` once for each byte from it to the end of its vector, and 16 times for each later vector.
    let sums = i32x4.splat(0);
    let earlierSums = sums;
    let weighted = sums;
    for (const stop = at + length; at < stop; at += 16) {
      const first = v128.load8x8_u(at);
      const second = v128.load8x8_u(at, 8);
      const both = i16x8.add(first, second);
      earlierSums = i32x4.add(earlierSums, sums);
      sums = i32x4.add(sums, i32x4.dot_i16x8_s(both, ones));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(both, i16x8(8, 7, 6, 5, 4, 3, 2, 1)));
      weighted = i32x4.add(weighted, i32x4.dot_i16x8_s(i16x8.shl(first, 3), ones));
    }
    high = (high + low * u64(length) + 16 * sumOf(earlierSums) + sumOf(weighted)) % BASE;
    low = (low + sumOf(sums)) % BASE;
  }
  for (; at < end; at++) {
    low += load<u8>(at);
    high += low;
  }
  return u32(((high % BASE) << 16) | (low % BASE));
}
