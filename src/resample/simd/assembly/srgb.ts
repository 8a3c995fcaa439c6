import { alphaLanes } from './alpha';

// A float's bits are nearly its logarithm, so scaling their distance from those of 1.0 guesses a root to
// within 6%. Each step of Halley's method then cubes the error, and two reach float precision.
function guessRoot(values: v128, power: f32): v128 {
  const one = f32x4.splat(1);
  const logarithm = f32x4.convert_i32x4_s(i32x4.sub(values, one));
  return i32x4.add(i32x4.trunc_sat_f32x4_s(f32x4.mul(logarithm, f32x4.splat(power))), one);
}

/** Improves `root`, given it raised to its `degree`. Written as a correction, which is exactly 0 at 1. */
function halleyStep(root: v128, raised: v128, values: v128, degree: f32): v128 {
  const slope = f32x4.add(
    f32x4.mul(raised, f32x4.splat((degree + 1) / 2)),
    f32x4.mul(values, f32x4.splat((degree - 1) / 2)),
  );
  return f32x4.add(root, f32x4.mul(root, f32x4.div(f32x4.sub(values, raised), slope)));
}

function cubeRoot(values: v128): v128 {
  let root = guessRoot(values, 1.0 / 3.0);
  for (let step = 0; step < 2; step++) {
    root = halleyStep(root, f32x4.mul(f32x4.mul(root, root), root), values, 3);
  }
  return root;
}

function fifthRoot(values: v128): v128 {
  let root = guessRoot(values, 0.2);
  for (let step = 0; step < 2; step++) {
    const square = f32x4.mul(root, root);
    root = halleyStep(root, f32x4.mul(f32x4.mul(square, square), root), values, 5);
  }
  return root;
}

// x^2.4 = x² × (x²)^(1/5)
export function decodeSrgb(row: usize, count: usize, alphaEvery: i32): void {
  const kept = alphaLanes(alphaEvery);
  const knee = f32x4.splat(0.04045);
  const one = f32x4.splat(1);
  for (let at = row; at < row + 4 * count; at += 16) {
    const coded = v128.load(at);
    const base = f32x4.add(f32x4.mul(f32x4.sub(f32x4.pmax(coded, knee), one), f32x4.splat(1.0 / 1.055)), one);
    const square = f32x4.mul(base, base);
    const curved = f32x4.mul(square, fifthRoot(square));
    const light = v128.bitselect(curved, f32x4.mul(coded, f32x4.splat(1.0 / 12.92)), f32x4.gt(coded, knee));
    v128.store(at, v128.bitselect(coded, light, kept));
  }
}

// x^(1/2.4) = x^(1/3) × (x^(1/3))^(1/4)
export function encodeSrgb(row: usize, count: usize, alphaEvery: i32): void {
  const kept = alphaLanes(alphaEvery);
  const knee = f32x4.splat(0.0031308);
  const one = f32x4.splat(1);
  for (let at = row; at < row + 4 * count; at += 16) {
    const light = v128.load(at);
    const root = cubeRoot(f32x4.pmax(light, knee));
    const power = f32x4.mul(root, f32x4.sqrt(f32x4.sqrt(root)));
    const curved = f32x4.add(f32x4.mul(f32x4.sub(power, one), f32x4.splat(1.055)), one);
    const coded = v128.bitselect(curved, f32x4.mul(light, f32x4.splat(12.92)), f32x4.gt(light, knee));
    v128.store(at, v128.bitselect(light, coded, kept));
  }
}

// WebAssembly has no gather, so look-ups are scalar. A table of every pair of bytes halves their number, and
// a photograph's neighbouring samples are alike enough to keep the part in use in the nearest cache.
const PAIRS = memory.data(4 * 65536, 64);

function fillPairs(): void {
  for (let level: usize = 0; level < 256; level++) {
    const coded = f64(level) / 255;
    const light = coded <= 0.04045 ? coded / 12.92 : ((coded + 0.055) / 1.055) ** 2.4;
    const word = u16(light * 32767 + 0.5);
    for (let other: usize = 0; other < 256; other++) {
      store<u16>(PAIRS + 4 * (256 * other + level), word);
      store<u16>(PAIRS + 4 * (256 * level + other), word, 2);
    }
  }
}

function pairAt(at: usize): u32 {
  return load<u32>(usize(load<u16>(at)) << 2, PAIRS);
}

export function lineariseBytes(from: usize, to: usize, count: usize): void {
  if (load<u16>(PAIRS + 4) === 0) fillPairs();
  for (let at = from, out = to; at < from + count; at += 8, out += 16) {
    store<u32>(out, pairAt(at));
    store<u32>(out, pairAt(at + 2), 4);
    store<u32>(out, pairAt(at + 4), 8);
    store<u32>(out, pairAt(at + 6), 12);
  }
}
