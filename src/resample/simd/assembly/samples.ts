function storeEightWords(words: v128, gain: v128, to: usize): void {
  v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(words)), gain));
  v128.store(to, f32x4.mul(f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(words)), gain), 16);
}

export function loadBytes(from: usize, to: usize, count: usize): void {
  const gain = f32x4.splat(1.0 / 255.0);
  for (let i: usize = 0; i < count; i += 8) {
    storeEightWords(v128.load8x8_u(from + i), gain, to + 4 * i);
  }
}

export function loadWords(from: usize, to: usize, count: usize): void {
  const gain = f32x4.splat(1.0 / 65535.0);
  for (let i: usize = 0; i < count; i += 8) {
    storeEightWords(v128.load(from + 2 * i), gain, to + 4 * i);
  }
}

export function loadFloats(from: usize, to: usize, count: usize): void {
  const largest = f32x4.splat(1e12);
  const least = f32x4.neg(largest);
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const samples = v128.load(from + i);
    const numbers = v128.and(samples, f32x4.eq(samples, samples));
    v128.store(to + i, f32x4.pmax(f32x4.pmin(numbers, largest), least));
  }
}

// Adding 2^23 leaves a float's nearest integer in its low bits, which is far cheaper than a saturating
// conversion.
function toLevels(samples: v128, white: v128): v128 {
  const magic = f32x4.splat(8388608.0);
  const clipped = f32x4.pmax(f32x4.pmin(f32x4.mul(samples, white), white), f32x4.splat(0));
  return i32x4.sub(f32x4.add(clipped, magic), magic);
}

function eightLevels(from: usize, white: v128): v128 {
  return i16x8.narrow_i32x4_u(toLevels(v128.load(from), white), toLevels(v128.load(from, 16), white));
}

export function storeBytes(from: usize, to: usize, count: usize): void {
  const white = f32x4.splat(255);
  for (let i: usize = 0; i < count; i += 16) {
    const low = eightLevels(from + 4 * i, white);
    const high = eightLevels(from + 4 * i + 32, white);
    v128.store(to + i, i8x16.narrow_i16x8_u(low, high));
  }
}

export function storeWords(from: usize, to: usize, count: usize): void {
  const white = f32x4.splat(65535);
  for (let i: usize = 0; i < count; i += 8) {
    v128.store(to + 2 * i, eightLevels(from + 4 * i, white));
  }
}
