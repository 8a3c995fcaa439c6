import { peek, top } from './bits';
import { advanceOf, END, FAULT, lengthOf, makesCoefficient, skipAt, symbolAt, valueIn } from './huffman';

// Byte offsets in the records that ../loops.ts describes.
const POSITION = 0;
const LIMIT = 4;
const FAULTS = 8;
const ENDED_BLOCKS = 12;
const UNTIL_RESTART = 16;
const RESTART_INTERVAL = 20;
const RESTARTS = 24;
const BAND_FIRST = 28;
const BAND_LAST = 32;
const PREDICTORS = 36;

const BLOCK_BYTES = 16;
const TARGET = 0;
const PLACES = 4;
const AC_TABLE = 8;
const DC_TABLE = 12;
const HISTORY = 12;

const LAST_KEPT = 0;
const PREDICTOR = 4;
const OFFSET = 8;
const QUANTISER = 12;

function placeOf(block: usize, places: usize, k: u32): usize {
  return block + load<usize>(places + 8 * k, OFFSET);
}

function dequantised(places: usize, k: u32, value: u32): u32 {
  return value * load<u32>(places + 8 * k, QUANTISER);
}

function addDifference(places: usize, difference: u32): u32 {
  const predictor = load<usize>(places, PREDICTOR);
  const value = load<u32>(predictor) + difference;
  store<u32>(predictor, value);
  return dequantised(places, 0, value);
}

// Each look-up waits for the length that the one before it found, and that wait is most of the decoder's time. The
// next bits are therefore loaded from the position before that length is known, and shifted once it is.
function sequential(scan: usize, block: usize, end: usize): usize {
  let position = load<u32>(scan, POSITION);
  let bits = peek(position);
  let faults: u32 = 0;
  for (; block < end && position >= load<u32>(scan, LIMIT); block += BLOCK_BYTES) {
    const target = load<usize>(block, TARGET);
    const places = load<usize>(block, PLACES);
    const table = load<usize>(block, AC_TABLE);
    let entry = symbolAt(load<usize>(block, DC_TABLE), bits);
    const dc = addDifference(places, valueIn(entry, bits));
    let k = advanceOf(entry) - 1;
    faults |= advanceOf(entry);
    bits = peek(position) << entry;
    position -= lengthOf(entry);
    for (const last = load<u32>(places, LAST_KEPT); k < last; ) {
      entry = symbolAt(table, bits);
      k += advanceOf(entry);
      store<u16>(placeOf(target, places, k), dequantised(places, k, valueIn(entry, bits)));
      bits = peek(position) << entry;
      position -= lengthOf(entry);
    }
    store<u16>(target, dc);
    while (k < 63) {
      entry = skipAt(table, bits);
      // A block that fills its last place has no end symbol, and the bits after it are the next block's.
      if (((k + advanceOf(entry)) & (END - 1)) >= 63) entry = symbolAt(table, bits);
      k += advanceOf(entry);
      bits = peek(position) << entry;
      position -= lengthOf(entry);
    }
    faults |= k;
  }
  return leave(scan, block, position, faults);
}

function dcFirst(scan: usize, block: usize, end: usize): usize {
  let position = load<u32>(scan, POSITION);
  let faults: u32 = 0;
  for (; block < end && position >= load<u32>(scan, LIMIT); block += BLOCK_BYTES) {
    const bits = peek(position);
    const entry = symbolAt(load<usize>(block, DC_TABLE), bits);
    store<u16>(load<usize>(block, TARGET), addDifference(load<usize>(block, PLACES), valueIn(entry, bits)));
    faults |= advanceOf(entry);
    position -= lengthOf(entry);
  }
  return leave(scan, block, position, faults);
}

function dcRefinement(scan: usize, block: usize, end: usize): usize {
  let position = load<u32>(scan, POSITION);
  for (; block < end && position >= load<u32>(scan, LIMIT); block += BLOCK_BYTES, position--) {
    const target = load<usize>(block, TARGET);
    store<u16>(
      target,
      load<u16>(target) + dequantised(load<usize>(block, PLACES), 0, u32(peek(position) >> 63)),
    );
  }
  return leave(scan, block, position, 0);
}

function acFirst(scan: usize, block: usize, end: usize): usize {
  let position = load<u32>(scan, POSITION);
  let ended = load<u32>(scan, ENDED_BLOCKS);
  let faults: u32 = 0;
  const last = load<u32>(scan, BAND_LAST);
  while (block < end && position >= load<u32>(scan, LIMIT)) {
    if (ended > 0) {
      const passed = min<u32>(ended, (end - block) / BLOCK_BYTES);
      ended -= passed;
      block += passed * BLOCK_BYTES;
      continue;
    }
    const target = load<usize>(block, TARGET);
    const places = load<usize>(block, PLACES);
    const table = load<usize>(block, AC_TABLE);
    let nonzero = load<u64>(load<usize>(block, HISTORY));
    let bits = peek(position);
    let k = load<u32>(scan, BAND_FIRST) - 1;
    let value: u32;
    do {
      const entry = symbolAt(table, bits);
      k += advanceOf(entry);
      value = valueIn(entry, bits);
      store<u16>(placeOf(target, places, k), dequantised(places, k, value));
      nonzero |= u64(makesCoefficient(entry)) << k;
      bits = peek(position) << entry;
      position -= lengthOf(entry);
    } while (k < last);
    store<u64>(load<usize>(block, HISTORY), nonzero);
    ended = select<u32>((value & 0xffff) - 1, 0, k >= END);
    faults |= select<u32>(FAULT, 0, k - last - 1 < END - last - 1);
    block += BLOCK_BYTES;
  }
  store<u32>(scan, ended, ENDED_BLOCKS);
  return leave(scan, block, position, faults);
}

/** Appends the next `count` bits to `earlier`. */
function withBits(earlier: u64, position: u32, count: u32): u64 {
  if (count <= 57) return (earlier << count) | top(peek(position), count);
  return (
    (earlier << count) | (top(peek(position), 32) << (count - 32)) | top(peek(position - 32), count - 32)
  );
}

// T.81, G.1.2.3. Each coefficient that is not zero yet takes a correction bit as a run passes it. Sets of places are
// bit masks, so the bits are counted and gathered in one go, and only those of wanted coefficients are looked at.
function acRefinement(scan: usize, block: usize, end: usize): usize {
  let position = load<u32>(scan, POSITION);
  let ended = load<u32>(scan, ENDED_BLOCKS);
  let faults: u32 = 0;
  const band = (u64(2) << load<u32>(scan, BAND_LAST)) - (u64(1) << load<u32>(scan, BAND_FIRST));
  for (; block < end && position >= load<u32>(scan, LIMIT); block += BLOCK_BYTES) {
    const target = load<usize>(block, TARGET);
    const places = load<usize>(block, PLACES);
    const history = load<usize>(block, HISTORY);
    const known = load<u64>(history) & band;
    let uncorrected = known;
    let corrections: u64 = 0;
    if (ended === 0) {
      const table = load<usize>(block, AC_TABLE);
      let zeros = band ^ known;
      do {
        const bits = peek(position);
        const entry = symbolAt(table, bits);
        const value = valueIn(entry, bits);
        const advance = advanceOf(entry);
        position -= lengthOf(entry);
        if (advance >= FAULT) {
          faults |= advance;
          ended = value & 0xffff;
          break;
        }
        zeros = withoutLowest(zeros, advance - 1);
        if (zeros === 0 || ((value + 1) & 0xffff) > 2) {
          faults = FAULT;
          break;
        }
        const k = u32(ctz(zeros));
        const passed = uncorrected & (zeros ^ (zeros - 1));
        zeros &= zeros - 1;
        uncorrected ^= passed;
        corrections = inline.always(withBits(corrections, position, u32(popcnt(passed))));
        position -= u32(popcnt(passed));
        store<u16>(placeOf(target, places, k), dequantised(places, k, value));
        store<u64>(history, load<u64>(history) | (u64(makesCoefficient(entry)) << k));
      } while (zeros | uncorrected);
    }
    ended -= u32(ended > 0);
    corrections =
      inline.always(withBits(corrections, position, u32(popcnt(uncorrected)))) << (64 - popcnt(known));
    position -= u32(popcnt(uncorrected));
    for (let left = known & ((u64(2) << load<u32>(places, LAST_KEPT)) - 1); left; left &= left - 1) {
      const k = u32(ctz(left));
      const place = placeOf(target, places, k);
      const coefficient = i32(load<i16>(place));
      const awayFromZero = ((coefficient >> 31) | 1) & i32(i64(corrections) >> 63);
      store<u16>(place, coefficient + dequantised(places, k, awayFromZero));
      corrections <<= 1;
    }
  }
  store<u32>(scan, ended, ENDED_BLOCKS);
  return leave(scan, block, position, faults);
}

/** Runs are mostly short, and their lengths cannot be predicted, so the first steps are taken without a branch. */
function withoutLowest(set: u64, count: u32): u64 {
  set &= set - u64(count > 0);
  set &= set - u64(count > 1);
  set &= set - u64(count > 2);
  for (let left = count; left > 3; left--) set &= set - 1;
  return set;
}

function leave(scan: usize, block: usize, position: u32, faults: u32): usize {
  store<u32>(scan, position, POSITION);
  store<u32>(scan, load<u32>(scan, FAULTS) | (faults & FAULT), FAULTS);
  return block;
}

/** The rest of the byte is padding. The restart marker after it is still in the data, and must have the next number. */
function restart(scan: usize): void {
  const position = ((load<u32>(scan, POSITION) + 1) & ~7) - 1;
  const restarts = load<u32>(scan, RESTARTS);
  leave(scan, 0, position - 16, u32(peek(position) >> 48) === 0xffd0 + (restarts & 7) ? 0 : FAULT);
  store<u32>(scan, restarts + 1, RESTARTS);
  store<u32>(scan, load<u32>(scan, RESTART_INTERVAL), UNTIL_RESTART);
  store<u32>(scan, 0, ENDED_BLOCKS);
  v128.store(scan, i32x4.splat(0), PREDICTORS);
}

// Each kind of scan is called indirectly, so that it stays a function of its own and has all the registers to itself.
function inIntervals(
  scan: usize,
  block: usize,
  end: usize,
  decode: (scan: usize, block: usize, end: usize) => usize,
): usize {
  while (block < end && load<u32>(scan, POSITION) >= load<u32>(scan, LIMIT)) {
    if (load<u32>(scan, UNTIL_RESTART) === 0) restart(scan);
    const left = load<u32>(scan, UNTIL_RESTART);
    const reached = decode(scan, block, block + min<u32>(left, (end - block) / BLOCK_BYTES) * BLOCK_BYTES);
    store<u32>(scan, left - (reached - block) / BLOCK_BYTES, UNTIL_RESTART);
    block = reached;
  }
  return block;
}

export function decodeSequential(scan: usize, block: usize, end: usize): usize {
  return inIntervals(scan, block, end, sequential);
}

export function decodeDcFirst(scan: usize, block: usize, end: usize): usize {
  return inIntervals(scan, block, end, dcFirst);
}

export function decodeDcRefinement(scan: usize, block: usize, end: usize): usize {
  return inIntervals(scan, block, end, dcRefinement);
}

export function decodeAcFirst(scan: usize, block: usize, end: usize): usize {
  return inIntervals(scan, block, end, acFirst);
}

export function decodeAcRefinement(scan: usize, block: usize, end: usize): usize {
  return inIntervals(scan, block, end, acRefinement);
}
