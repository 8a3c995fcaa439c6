/** The transform's basis (T.81, A.3.3) at frequency `u` and place `x`, times 2^14. */
export function cosine(u: i32, x: i32): i16 {
  const scale = u === 0 ? Math.SQRT1_2 / 2 : 0.5;
  return i16(Math.round(16384 * scale * Math.cos(((2 * x + 1) * u * Math.PI) / 16)));
}

/** Stores a vector that weighs each pair of 16-bit lanes by `first` and `second`. */
export function storeFactors(at: usize, first: i16, second: i16): void {
  v128.store(at, i32x4.splat((i32(second) << 16) | (i32(first) & 0xffff)));
}
