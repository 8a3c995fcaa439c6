import { transpose, zipHigh, zipLow } from '../../../base/assembly/shuffles';

const BATCH: usize = 16;

/** Six sums are as many as fit the registers: see `sumRows`. They narrow to three vectors. */
const STEP: usize = 6 * 16;

/** Weights have 15 bits of fraction. The first pass keeps 5, and the second 4. */
const ROW_SHIFT = 15 - 5;
const COLUMN_SHIFT = 15 + 5 - 4;

// V8 builds a constant vector afresh at every use, but keeps a loaded one in its register.
const HALVES = memory.data<i32>([1 << (ROW_SHIFT - 1), 1 << (COLUMN_SHIFT - 1)]);
const MIDDLE = memory.data<i16>([(128 << 4) + 8]);

const SCRATCH = memory.data(16 * 48, 64);

function addPair(sums: v128, pairs: v128, weights: v128): v128 {
  return i32x4.add(sums, i32x4.dot_i16x8_s(pairs, weights));
}

function toWords(low: v128, high: v128, shift: i32): v128 {
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, shift), i32x4.shr_s(high, shift));
}

// All the rows take a step before the next is begun: they share most of what they read, which stays in the cache.
export function filterPlaneRows(
  ring: usize,
  pitch: usize,
  spans: usize,
  weights: usize,
  to: usize,
  count: usize,
): void {
  const half = v128.load32_splat(HALVES);
  for (let first = ring; first < ring + 4 * count; first += STEP, to += 8 * STEP) {
    for (let span = spans, out = SCRATCH; span < spans + 8 * BATCH; span += 8, out += 48) {
      const end = weights + 4 * load<usize>(span, 8);
      let line = first + load<usize>(span, 4) * pitch;
      let s0 = half,
        s1 = half,
        s2 = half,
        s3 = half,
        s4 = half,
        s5 = half;
      for (let weight = weights + 4 * load<usize>(span); weight < end; weight += 4, line += pitch) {
        const w = v128.load32_splat(weight);
        s0 = addPair(s0, v128.load(line), w);
        s1 = addPair(s1, v128.load(line, 16), w);
        s2 = addPair(s2, v128.load(line, 32), w);
        s3 = addPair(s3, v128.load(line, 48), w);
        s4 = addPair(s4, v128.load(line, 64), w);
        s5 = addPair(s5, v128.load(line, 80), w);
      }
      v128.store(out, toWords(s0, s1, ROW_SHIFT));
      v128.store(out, toWords(s2, s3, ROW_SHIFT), 16);
      v128.store(out, toWords(s4, s5, ROW_SHIFT), 32);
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

export function filterPlaneColumns(
  from: usize,
  spans: usize,
  weights: usize,
  to: usize,
  pixels: usize,
): void {
  const half = v128.load32_splat(HALVES, 4);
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
    v128.store(to, toWords(s0, s1, COLUMN_SHIFT));
    v128.store(to, toWords(s2, s3, COLUMN_SHIFT), 16);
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
  const middle = v128.load16_splat(MIDDLE);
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

export function scaleColumns(columns: usize, pixels: usize, gain: i32, bias: i32): void {
  const black = i16x8.splat(-128 << 4);
  const white = i16x8.splat(127 << 4);
  const gains = i16x8.splat(i16(gain));
  const biases = i16x8.splat(i16(bias));
  for (let at = columns; at < columns + 32 * pixels; at += 16) {
    const clipped = i16x8.min_s(i16x8.max_s(v128.load(at), black), white);
    v128.store(at, i16x8.add(i16x8.q15mulr_sat_s(clipped, gains), biases));
  }
}
