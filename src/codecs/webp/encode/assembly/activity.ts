import { loadBlock, squaredErrors, sumsOfLanes } from './forward';

/** The standard deviation of each of four blocks. */
function deviations(a: v128, b: v128, c: v128, d: v128): v128 {
  const zero = i8x16.splat(0);
  const squares = sumsOfLanes(
    squaredErrors(a, zero),
    squaredErrors(b, zero),
    squaredErrors(c, zero),
    squaredErrors(d, zero),
  );
  const sums = sumsOfLanes(sumsOf(a), sumsOf(b), sumsOf(c), sumsOf(d));
  return f32x4.mul(
    f32x4.sqrt(f32x4.convert_i32x4_s(i32x4.sub(i32x4.shl(squares, 4), i32x4.mul(sums, sums)))),
    f32x4.splat(1 / 16.0),
  );
}

function sumsOf(block: v128): v128 {
  return i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(block));
}

function total(values: v128): f32 {
  return (
    f32x4.extract_lane(values, 0) +
    f32x4.extract_lane(values, 1) +
    f32x4.extract_lane(values, 2) +
    f32x4.extract_lane(values, 3)
  );
}

export function measureActivity(luma: usize, pitch: usize, count: usize, floor: f32, to: usize): void {
  for (const end = luma + 16 * count; luma < end; luma += 16, to += 12) {
    let reciprocals = f32x4.splat(0);
    let plain = f32x4.splat(0);
    let sums = i32x4.splat(0);
    for (let row = luma; row < luma + 16 * pitch; row += 4 * pitch) {
      const a = loadBlock(row, pitch);
      const b = loadBlock(row + 4, pitch);
      const c = loadBlock(row + 8, pitch);
      const d = loadBlock(row + 12, pitch);
      const busy = f32x4.add(deviations(a, b, c, d), f32x4.splat(floor));
      reciprocals = f32x4.add(reciprocals, f32x4.div(f32x4.splat(1), busy));
      plain = f32x4.add(plain, busy);
      sums = i32x4.add(sums, i32x4.add(i32x4.add(sumsOf(a), sumsOf(b)), i32x4.add(sumsOf(c), sumsOf(d))));
    }
    store<f32>(to, 16 / total(reciprocals));
    store<f32>(to, total(plain) / 16, 4);
    store<f32>(to, total(f32x4.convert_i32x4_s(sums)) / 256, 8);
  }
}
