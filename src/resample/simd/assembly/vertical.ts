import { addPrecisely, toFloats } from './doubles';

// V8 issues a step's loads before its arithmetic. Six sums, six loads and a weight are as many as then fit the
// vector registers of x86-64; a seventh sum would live in memory.
const STEP: usize = 6 * 16;
const ENTRY: usize = 16;

function storeThree(to: usize, a: v128, b: v128, c: v128, gain: v128): void {
  v128.store(to, f32x4.mul(a, gain));
  v128.store(to, f32x4.mul(b, gain), 16);
  v128.store(to, f32x4.mul(c, gain), 32);
}

function addTap(sums: v128, samples: v128, weight: v128, pairs: bool): v128 {
  return pairs
    ? i32x4.add(sums, i32x4.dot_i16x8_s(samples, weight))
    : f32x4.add(sums, f32x4.mul(samples, weight));
}

function asFloats(sums: v128, pairs: bool): v128 {
  return pairs ? f32x4.convert_i32x4_s(sums) : sums;
}

// A lane holds a float, or a sample of each of two rows that one dot product weighs together. All the output rows
// take a step before the next is begun: they share most of their source rows, which are then in the nearest cache.
// Inlined with a constant `pairs`, so that its tests vanish.
function sumRows(list: usize, listEnd: usize, count: usize, pairs: bool): void {
  for (let i: usize = 0; i < 4 * count; i += STEP) {
    for (let head = list; head < listEnd; head = load<usize>(head, 4)) {
      const end = load<usize>(head, 4);
      let s0 = i32x4.splat(0),
        s1 = s0,
        s2 = s0,
        s3 = s0,
        s4 = s0,
        s5 = s0;
      for (let tap = head + ENTRY; tap < end; tap += ENTRY) {
        const row = load<usize>(tap) + i;
        const w = v128.load32_splat(tap, 8);
        s0 = addTap(s0, v128.load(row), w, pairs);
        s1 = addTap(s1, v128.load(row, 16), w, pairs);
        s2 = addTap(s2, v128.load(row, 32), w, pairs);
        s3 = addTap(s3, v128.load(row, 48), w, pairs);
        s4 = addTap(s4, v128.load(row, 64), w, pairs);
        s5 = addTap(s5, v128.load(row, 80), w, pairs);
      }
      const to = load<usize>(head) + i;
      const gain = v128.load32_splat(head, 8);
      storeThree(to, asFloats(s0, pairs), asFloats(s1, pairs), asFloats(s2, pairs), gain);
      storeThree(to + 48, asFloats(s3, pairs), asFloats(s4, pairs), asFloats(s5, pairs), gain);
    }
  }
}

export function verticalPairs(list: usize, listEnd: usize, count: usize): void {
  inline.always(sumRows(list, listEnd, count, true));
}

export function verticalFloats(list: usize, listEnd: usize, count: usize): void {
  inline.always(sumRows(list, listEnd, count, false));
}

export function verticalPrecise(list: usize, listEnd: usize, count: usize): void {
  for (let i: usize = 0; i < 4 * count; i += 32) {
    for (let head = list; head < listEnd; head = load<usize>(head, 4)) {
      const end = load<usize>(head, 4);
      let s0 = f64x2.splat(0),
        s1 = s0,
        s2 = s0,
        s3 = s0;
      for (let tap = head + ENTRY; tap < end; tap += ENTRY) {
        const row = load<usize>(tap) + i;
        const w = v128.load64_splat(tap, 8);
        s0 = addPrecisely(s0, row, w);
        s1 = addPrecisely(s1, row + 8, w);
        s2 = addPrecisely(s2, row + 16, w);
        s3 = addPrecisely(s3, row + 24, w);
      }
      const to = load<usize>(head) + i;
      const gain = v128.load32_splat(head, 8);
      v128.store(to, f32x4.mul(toFloats(s0, s1), gain));
      v128.store(to, f32x4.mul(toFloats(s2, s3), gain), 16);
    }
  }
}
