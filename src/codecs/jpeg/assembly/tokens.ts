import { forwardTransform } from './forward';

// Byte offsets in the records that ../loops.ts describes.
const BLOCK_BYTES = 8;
const SAMPLES = 0;
const COMPONENT = 4;

const PITCH = 0;
const PREDICTOR = 4;
const DC_SYMBOLS = 8;
const AC_SYMBOLS = 12;
const RECIPROCALS = 16;

const END_OF_BLOCK = 0x00;
const SIXTEEN_ZEROS = 0xf0;

const COEFFICIENTS = memory.data(128, 64);

/** For each place in zigzag order, its byte offset in `COEFFICIENTS`. */
const OFFSETS = memory.data(64);

/** For each column of a block, and each set of its rows, the same set of places in zigzag order. */
const ZIGZAG_SETS = memory.data(8 * 256 * 8, 64);

for (let diagonal = 0, k = 0; diagonal < 15; diagonal++) {
  for (let step = 0; step <= diagonal; step++) {
    const u = diagonal & 1 ? diagonal - step : step;
    const v = diagonal - u;
    if (u > 7 || v > 7) continue;
    store<u8>(OFFSETS + k, 16 * u + 2 * v);
    for (let rows = 0, at = ZIGZAG_SETS + 2048 * u; rows < 256; rows++, at += 8)
      store<u64>(at, load<u64>(at) | (u64((rows >> v) & 1) << k));
    k++;
  }
}

/** The places in columns `u` and `u + 1` that hold zero. */
function zerosIn(u: usize): u64 {
  const bytes = i8x16.narrow_i16x8_s(v128.load(COEFFICIENTS + 16 * u), v128.load(COEFFICIENTS + 16 * u + 16));
  const zeros = i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(0)));
  const sets = ZIGZAG_SETS + 2048 * u;
  return load<u64>(sets + 8 * (zeros & 255)) | load<u64>(sets + 2048 + 8 * (zeros >> 8));
}

/** Counts a symbol and stores its token, to which `value` adds its size and its bits (T.81, F.1.2.1). */
function addToken(to: usize, counts: usize, symbol: u32, value: i32): usize {
  const sign = value >> 31;
  const size = 31 - clz((((value + sign) ^ sign) << 1) | 1);
  const count = counts + 4 * (symbol + size);
  store<u32>(count, load<u32>(count) + 1);
  store<u32>(to, ((symbol + size) << 16) | ((value + sign) & ((1 << size) - 1)));
  return to + 4;
}

/** In a progressive scan, one symbol ends a run of blocks that have nothing more (T.81, G.1.2.2). */
const LONGEST_ENDING_RUN: u32 = 0x7fff;
let endingRun: u32 = 0;

export function finishTokens(symbols: u32, counts: usize, to: usize): usize {
  if (endingRun === 0) return to;
  const size = 31 - clz(endingRun);
  const symbol = symbols + (size << 4);
  store<u32>(counts + 4 * symbol, load<u32>(counts + 4 * symbol) + 1);
  store<u32>(to, (symbol << 16) | (endingRun - (1 << size)));
  endingRun = 0;
  return to + 4;
}

export function tokenise(block: usize, end: usize, first: u32, last: u32, counts: usize, to: usize): usize {
  const band = (u64(-1) >> u64(63 - last)) & (u64(-1) << u64(max(first, 1)));
  for (; block < end; block += BLOCK_BYTES) {
    const samples = load<usize>(block, SAMPLES);
    const component = load<usize>(block, COMPONENT);
    let difference = 0;
    let left: u64 = 0;
    if (samples) {
      forwardTransform(samples, load<usize>(component, PITCH), component + RECIPROCALS, COEFFICIENTS);
      difference = load<i16>(COEFFICIENTS) - load<i32>(component, PREDICTOR);
      store<i32>(component, load<i16>(COEFFICIENTS), PREDICTOR);
      left = ~(zerosIn(0) | zerosIn(2) | zerosIn(4) | zerosIn(6)) & band;
    }
    const symbols = load<u32>(component, AC_SYMBOLS);
    if (first === 0) to = addToken(to, counts, load<u32>(component, DC_SYMBOLS), difference);
    else if (left || endingRun === LONGEST_ENDING_RUN) to = finishTokens(symbols, counts, to);
    let next: u32 = max(first, 1);
    for (; left; left &= left - 1) {
      const k = u32(ctz(left));
      let run = k - next;
      for (; run >= 16; run -= 16) to = addToken(to, counts, symbols + SIXTEEN_ZEROS, 0);
      to = addToken(to, counts, symbols + (run << 4), load<i16>(load<u8>(k, OFFSETS), COEFFICIENTS));
      next = k + 1;
    }
    if (next > last) continue;
    if (first === 0) to = addToken(to, counts, symbols + END_OF_BLOCK, 0);
    else endingRun++;
  }
  return to;
}
