import { alphaLanes } from './alpha';
import { storeWords } from './samples';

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

// A look-up is several times quicker than the roots, and 16 bits of light place an 8-bit level to within 0.03.
const CODED_BYTES = memory.data(65536, 64);

function fillCodedBytes(): void {
  for (let word: usize = 0; word < 65536; word++) {
    const light = f64(word) / 65535;
    const coded = light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055;
    store<u8>(CODED_BYTES + word, u8(coded * 255 + 0.5));
  }
}

export function storeCodedBytes(from: usize, to: usize, count: usize): void {
  if (load<u8>(CODED_BYTES + 65535) === 0) fillCodedBytes();
  storeWords(from, to, count);
  for (let at = to, out = to; out < to + count; at += 8, out += 4) {
    store<u8>(out, load<u8>(load<u16>(at), CODED_BYTES));
    store<u8>(out, load<u8>(load<u16>(at, 2), CODED_BYTES), 1);
    store<u8>(out, load<u8>(load<u16>(at, 4), CODED_BYTES), 2);
    store<u8>(out, load<u8>(load<u16>(at, 6), CODED_BYTES), 3);
  }
}
