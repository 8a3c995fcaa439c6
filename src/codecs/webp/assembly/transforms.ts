import { transpose } from '../../../base/assembly/shuffles';

// RFC 6386, section 14. Prediction builds on these results, so they must be exact. Both clear their input.

// A lane holds a magnitude and, in its upper half, 1 for a negative sign. Products are kept to 16 bits, as libwebp's are.
function dequantiseRow(row: usize, steps: v128): void {
  const gathered = v128.load(row);
  const signs = i32x4.neg(i32x4.shr_u(gathered, 16));
  const products = i32x4.sub(v128.xor(i16x8.mul(gathered, steps), signs), signs);
  v128.store(row, i32x4.shr_s(i32x4.shl(products, 16), 16));
}

/** `steps` has the first coefficient's, and that of the rest. */
export function dequantise(block: usize, steps: usize): void {
  const rest = i32x4.splat(load<u16>(steps, 2));
  dequantiseRow(block, i32x4.replace_lane(rest, 0, load<u16>(steps)));
  dequantiseRow(block + 16, rest);
  dequantiseRow(block + 32, rest);
  dequantiseRow(block + 48, rest);
}

/** √2 cos(π/8) - 1 and √2 sin(π/8), times 2^16. */
const FACTORS = memory.data<i32>([20091, 35468]);

/** Results are in eighths. */
const HALF = 4;

function timesCosine(values: v128): v128 {
  return i32x4.add(values, i32x4.shr_s(i32x4.mul(values, v128.load32_splat(FACTORS)), 16));
}

function timesSine(values: v128): v128 {
  return i32x4.shr_s(i32x4.mul(values, v128.load32_splat(FACTORS, 4)), 16);
}

function cosinePass(block: usize, bias: i32): void {
  const first = i32x4.add(v128.load(block), i32x4.splat(bias));
  const sum = i32x4.add(first, v128.load(block, 32));
  const difference = i32x4.sub(first, v128.load(block, 32));
  const inner = i32x4.sub(timesSine(v128.load(block, 16)), timesCosine(v128.load(block, 48)));
  const outer = i32x4.add(timesCosine(v128.load(block, 16)), timesSine(v128.load(block, 48)));
  v128.store(block, i32x4.add(sum, outer));
  v128.store(block, i32x4.add(difference, inner), 16);
  v128.store(block, i32x4.sub(difference, inner), 32);
  v128.store(block, i32x4.sub(sum, outer), 48);
  transpose(block, 16, block, 16);
}

/** Adds eighths to two rows of four samples. */
function addToRows(upper: v128, lower: v128, to: usize, pitch: usize): void {
  const residue = i16x8.narrow_i32x4_s(i32x4.shr_s(upper, 3), i32x4.shr_s(lower, 3));
  const samples = i16x8.extend_low_i8x16_u(v128.load32_lane(to + pitch, v128.load32_zero(to), 1));
  const sums = i16x8.add_sat_s(samples, residue);
  const bytes = i8x16.narrow_i16x8_u(sums, sums);
  v128.store32_lane(to, bytes, 0);
  v128.store32_lane(to + pitch, bytes, 1);
}

/** Adds a block's inverse transform to its prediction. Without `hasDetail`, only its mean can be other than zero. */
export function addResidue(block: usize, hasDetail: bool, to: usize, pitch: usize): void {
  if (hasDetail) {
    inline.always(cosinePass(block, 0));
    inline.always(cosinePass(block, HALF));
    addToRows(v128.load(block), v128.load(block, 16), to, pitch);
    addToRows(v128.load(block, 32), v128.load(block, 48), to + 2 * pitch, pitch);
    for (let at = block; at < block + 64; at += 16) v128.store(at, i32x4.splat(0));
  } else {
    const mean = load<i32>(block) + HALF;
    addToRows(i32x4.splat(mean), i32x4.splat(mean), to, pitch);
    addToRows(i32x4.splat(mean), i32x4.splat(mean), to + 2 * pitch, pitch);
    store<i32>(block, 0);
  }
}

export function walshPass(block: usize): void {
  const outerSum = i32x4.add(v128.load(block), v128.load(block, 48));
  const innerSum = i32x4.add(v128.load(block, 16), v128.load(block, 32));
  const outerDifference = i32x4.sub(v128.load(block), v128.load(block, 48));
  const innerDifference = i32x4.sub(v128.load(block, 16), v128.load(block, 32));
  v128.store(block, i32x4.add(outerSum, innerSum));
  v128.store(block, i32x4.add(outerDifference, innerDifference), 16);
  v128.store(block, i32x4.sub(outerSum, innerSum), 32);
  v128.store(block, i32x4.sub(outerDifference, innerDifference), 48);
  transpose(block, 16, block, 16);
}

/** Gives sixteen blocks their means, from the block that codes those together. */
export function spreadMeans(means: usize, blocks: usize): void {
  walshPass(means);
  walshPass(means);
  for (let i: usize = 0; i < 16; i++) {
    store<i32>(blocks + 64 * i, (load<i32>(means + 4 * i) + 3) >> 3);
    store<i32>(means + 4 * i, 0);
  }
}
