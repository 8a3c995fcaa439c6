/** Adds two floats at `at`, weighted, to two double-precision sums. */
export function addPrecisely(sums: v128, at: usize, weight: v128): v128 {
  return f64x2.add(sums, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(at)), weight));
}

export function toFloats(low: v128, high: v128): v128 {
  return v128.shuffle<i64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}
