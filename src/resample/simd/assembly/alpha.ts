/** All ones in the lanes that hold alpha. A vector holds two grey pixels or one RGBA pixel. */
export function alphaLanes(alphaEvery: i32): v128 {
  if (alphaEvery === 2) return i32x4(0, -1, 0, -1);
  return alphaEvery === 4 ? i32x4(0, 0, 0, -1) : i32x4.splat(0);
}

// g0 a0 g1 a1 -> a0 a0 a1 a1        r g b a -> a a a a
function spreadAlpha(pixels: v128, alphaEvery: i32): v128 {
  return alphaEvery === 2
    ? v128.shuffle<f32>(pixels, pixels, 1, 1, 3, 3)
    : v128.shuffle<f32>(pixels, pixels, 3, 3, 3, 3);
}

// A byte times its alpha is exact in 16 bits. Alpha itself is multiplied by 255, to share their scale.
function storePremultiplied(words: v128, to: usize, grey: bool): void {
  const factors = grey
    ? v128.or(v128.shuffle<i16>(words, words, 1, 1, 3, 3, 5, 5, 7, 7), i16x8(0, 255, 0, 255, 0, 255, 0, 255))
    : v128.or(v128.shuffle<i16>(words, words, 3, 3, 3, 3, 7, 7, 7, 7), i16x8(0, 0, 0, 255, 0, 0, 0, 255));
  const products = i16x8.mul(words, factors);
  v128.store(to, f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(products)));
  v128.store(to, f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_u(products)), 16);
}

function premultiplyBytes(from: usize, to: usize, count: usize, grey: bool): void {
  for (let at = from, out = to; at < from + count; at += 32, out += 128) {
    inline.always(storePremultiplied(v128.load8x8_u(at), out, grey));
    inline.always(storePremultiplied(v128.load8x8_u(at, 8), out + 32, grey));
    inline.always(storePremultiplied(v128.load8x8_u(at, 16), out + 64, grey));
    inline.always(storePremultiplied(v128.load8x8_u(at, 24), out + 96, grey));
  }
}

export function loadPremultipliedBytes(from: usize, to: usize, count: usize, alphaEvery: i32): void {
  if (alphaEvery === 2) inline.always(premultiplyBytes(from, to, count, true));
  else inline.always(premultiplyBytes(from, to, count, false));
}

export function premultiply(row: usize, count: usize, alphaEvery: i32): void {
  const kept = alphaLanes(alphaEvery);
  for (let at = row; at < row + 4 * count; at += 16) {
    const pixels = v128.load(at);
    const weighted = f32x4.mul(pixels, spreadAlpha(pixels, alphaEvery));
    v128.store(at, v128.bitselect(pixels, weighted, kept));
  }
}

// Alpha is not clipped first: where it overshoots, colour has overshot by the same factor.
export function unpremultiply(row: usize, count: usize, alphaEvery: i32, faintest: f32): void {
  const kept = alphaLanes(alphaEvery);
  const floor = f32x4.splat(faintest);
  for (let at = row; at < row + 4 * count; at += 16) {
    const pixels = v128.load(at);
    const alpha = spreadAlpha(pixels, alphaEvery);
    const straight = v128.and(f32x4.div(pixels, alpha), f32x4.gt(alpha, floor));
    v128.store(at, v128.bitselect(pixels, straight, kept));
  }
}
