import { transpose, zipHigh, zipLow } from '../../../base/assembly/shuffles';

const BATCH: usize = 16;

/** Six sums are as many as fit the registers: see `sumRows`. They narrow to three vectors. */
const STEP: usize = 6 * 16;

const SCRATCH = memory.data(16 * 48, 64);

function addPair(sums: v128, pairs: v128, weights: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(pairs, weights));
}

function toWords(low: v128, high: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

// All the rows take a step before the next is begun: they share most of what they read, which stays in the cache.
export function filterCoefficientRows(
  ring: usize,
  ringEnd: usize,
  pitch: usize,
  spans: usize,
  weights: usize,
  shift: i32,
  to: usize,
  count: usize,
): void {
  const half = i32x4.splat(1 << (shift - 1));
  for (let i: usize = 0; i < 4 * count; i += STEP, to += 8 * STEP) {
    const first = ring + i;
    const past = ringEnd + i;
    for (let y: usize = 0; y < BATCH; y++) {
      const end = weights + 4 * load<usize>(spans + 8 * y, 8);
      let row = first + load<usize>(spans + 8 * y, 4) * pitch;
      let s0 = half,
        s1 = half,
        s2 = half,
        s3 = half,
        s4 = half,
        s5 = half;
      for (let weight = weights + 4 * load<usize>(spans + 8 * y); weight < end; weight += 4) {
        const w = v128.load32_splat(weight);
        s0 = addPair(s0, v128.load(row), w);
        s1 = addPair(s1, v128.load(row, 16), w);
        s2 = addPair(s2, v128.load(row, 32), w);
        s3 = addPair(s3, v128.load(row, 48), w);
        s4 = addPair(s4, v128.load(row, 64), w);
        s5 = addPair(s5, v128.load(row, 80), w);
        row += pitch;
        row = select<usize>(first, row, row === past);
      }
      v128.store(48 * y, toWords(s0, s1, shift), SCRATCH);
      v128.store(48 * y, toWords(s2, s3, shift), SCRATCH + 16);
      v128.store(48 * y, toWords(s4, s5, shift), SCRATCH + 32);
    }
    // Two neighbouring columns move as one 32-bit lane, ready for the dot products of the next pass.
    for (let group: usize = 0; group < 4; group++) {
      const rows = SCRATCH + 4 * 48 * group;
      transpose(rows, 48, to + 16 * group, 64);
      transpose(rows + 16, 48, to + 16 * group + 256, 64);
      transpose(rows + 32, 48, to + 16 * group + 512, 64);
    }
  }
}

export function filterCoefficientColumns(
  from: usize,
  spans: usize,
  weights: usize,
  shift: i32,
  to: usize,
  pixels: usize,
): void {
  const half = i32x4.splat(1 << (shift - 1));
  let weight = weights;
  for (let span = spans; span < spans + 8 * pixels; span += 8, to += 32) {
    const end = weights + 4 * load<usize>(span, 8);
    let s0 = half,
      s1 = half,
      s2 = half,
      s3 = half;
    for (let at = from + 64 * load<usize>(span, 4); weight < end; weight += 4, at += 64) {
      const w = v128.load32_splat(weight);
      s0 = addPair(s0, v128.load(at), w);
      s1 = addPair(s1, v128.load(at, 16), w);
      s2 = addPair(s2, v128.load(at, 32), w);
      s3 = addPair(s3, v128.load(at, 48), w);
    }
    v128.store(to, toWords(s0, s1, shift));
    v128.store(to, toWords(s2, s3, shift), 16);
  }
}

// Four of these perfect shuffles transpose sixteen vectors of bytes.
function shuffleHalves(from: usize, to: usize, pitch: usize): void {
  for (let at = from, out = to; at < from + 128; at += 16, out += 2 * pitch) {
    const a = v128.load(at);
    const b = v128.load(at, 128);
    v128.store(out, zipLow(a, b));
    v128.store(out + pitch, zipHigh(a, b));
  }
}

// From right to left, so that what the last pixels write past the end of a row is overwritten by the next row's first.
export function storeColumns(from: usize, to: usize, pixels: usize): void {
  const middle = i16x8.splat((128 << 4) + 8);
  for (let x: isize = (pixels - 1) & ~15; x >= 0; x -= 16) {
    for (let i: usize = 0, at = from + 32 * x; i < 256; i += 16, at += 32) {
      const upper = i16x8.shr_s(i16x8.add_sat_s(v128.load(at), middle), 4);
      const lower = i16x8.shr_s(i16x8.add_sat_s(v128.load(at, 16), middle), 4);
      v128.store(i, i8x16.narrow_i16x8_u(upper, lower), SCRATCH);
    }
    shuffleHalves(SCRATCH, SCRATCH + 256, 16);
    shuffleHalves(SCRATCH + 256, SCRATCH, 16);
    shuffleHalves(SCRATCH, SCRATCH + 256, 16);
    shuffleHalves(SCRATCH + 256, to + x, pixels);
  }
}
