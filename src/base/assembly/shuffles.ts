// AssemblyScript, for all of our modules.

// a0 a1 … , b0 b1 … -> a0 b0 a1 b1 …
export function zipLow(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

export function zipHigh(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

// The same for 16-bit lanes.
export function zipWordsLow(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

export function zipWordsHigh(a: v128, b: v128): v128 {
  return v128.shuffle<i16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

//   a0 a1 a2 a3      a0 b0 c0 d0
//   b0 b1 b2 b3  ->  a1 b1 c1 d1
//   c0 c1 c2 c3      a2 b2 c2 d2
//   d0 d1 d2 d3      a3 b3 c3 d3
export function transpose(from: usize, fromPitch: usize, to: usize, toPitch: usize): void {
  const a = v128.load(from);
  const b = v128.load(from + fromPitch);
  const c = v128.load(from + 2 * fromPitch);
  const d = v128.load(from + 3 * fromPitch);
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<i64>(abLow, cdLow, 0, 2));
  v128.store(to + toPitch, v128.shuffle<i64>(abLow, cdLow, 1, 3));
  v128.store(to + 2 * toPitch, v128.shuffle<i64>(abHigh, cdHigh, 0, 2));
  v128.store(to + 3 * toPitch, v128.shuffle<i64>(abHigh, cdHigh, 1, 3));
}
