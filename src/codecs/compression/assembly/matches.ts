import { append, appendSymbol } from './bits';

// Finds repeats in a picture's rows. A repeat starts at a pixel, so only those places are hashed, and none inside a flat run.

const WINDOW: usize = 32768;
const LONGEST: usize = 258;
const SHORTEST: usize = 3;
const HASH_BITS: u32 = 14;

/** In `counts` and `codes`, the literals are followed by each length, and then by the 30 symbols for distances. */
const LENGTHS: usize = 256;
const DISTANCES: usize = LENGTHS + LONGEST + 1;

/** The latest place of each hash of three or four bytes, of six, and of 32. Places count from the start of the data, plus a window. */
const SHORT_HEADS = memory.data(4 << 14, 16);
const CHAIN_HEADS = memory.data(4 << 14, 16);
const LONG_HEADS = memory.data(4 << 14, 16);
/** For each place in the window, how far back the last one with the same hash of six bytes lies. */
const LINKS = memory.data(2 << 15, 16);

let step: usize = 0;
let stride: usize = 0;
let depth = 0;
/** Added to an address, it gives the place. */
let origin: usize = 0;
let earliest: usize = 0;
let foundLength: usize = 0;
let foundDistance: usize = 0;

export function startMatching(pixelBytes: usize, rowBytes: usize, tries: i32): void {
  step = pixelBytes;
  stride = rowBytes;
  depth = tries;
  memory.fill(SHORT_HEADS, 0, 4 << HASH_BITS);
  memory.fill(CHAIN_HEADS, 0, 4 << HASH_BITS);
  memory.fill(LONG_HEADS, 0, 4 << HASH_BITS);
}

function shortHead(at: usize): usize {
  return SHORT_HEADS + 4 * (((load<u32>(at) << (step === 3 ? 8 : 0)) * 0x9e3779b1) >> (32 - HASH_BITS));
}

function slotOf(key: u64): usize {
  return 4 * usize((key * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15)) >> (64 - HASH_BITS));
}

function chainHead(at: usize): usize {
  return CHAIN_HEADS + slotOf(load<u64>(at) << 16);
}

function longHead(at: usize): usize {
  const first = load<u64>(at) + rotl(load<u64>(at, 8), 13);
  return LONG_HEADS + slotOf(first + rotl(load<u64>(at, 16), 27) + rotl(load<u64>(at, 24), 43));
}

function remember(at: usize): void {
  const place = at + origin;
  const head = chainHead(at);
  store<u16>(LINKS + 2 * (place & (WINDOW - 1)), min(place - load<u32>(head), WINDOW));
  store<u32>(head, place);
  store<u32>(shortHead(at), place);
  store<u32>(longHead(at), place);
}

function lengthAt(at: usize, distance: usize, most: usize): usize {
  let length: usize = 0;
  do {
    const same = i8x16.bitmask(i8x16.eq(v128.load(at + length), v128.load(at + length - distance)));
    if (same !== 0xffff) return min(most, length + ctz(~same));
    length += 16;
  } while (length < most);
  return most;
}

/** Ranks matches. Even the shortest and furthest one takes fewer bits than its literals. */
function gainOf(length: usize, distance: usize): i32 {
  return 5 * i32(length) - (31 - clz(i32(distance)));
}

/** Takes the match at this distance if it is the best so far. Gives whether there can be no longer one. */
function consider(at: usize, distance: usize, most: usize, reach: usize): bool {
  if (distance - 1 >= reach || load<u8>(at + foundLength - distance) !== load<u8>(at + foundLength))
    return false;
  const length = lengthAt(at, distance, most);
  if (length < SHORTEST || gainOf(length, distance) <= gainOf(foundLength, foundDistance)) return false;
  foundLength = length;
  foundDistance = distance;
  return length === most;
}

function findMatch(at: usize, end: usize): void {
  const most = min(LONGEST, end - at);
  const reach = min(WINDOW - 1, at - earliest);
  const place = at + origin;
  foundLength = 0;
  foundDistance = 1;
  if (consider(at, step, most, reach) || consider(at, place - load<u32>(shortHead(at)), most, reach)) return;
  if (consider(at, stride, most, reach)) return;
  let distance = place - load<u32>(chainHead(at));
  for (let tries = 0; tries < depth; tries++) {
    if (distance - 1 >= reach || consider(at, distance, most, reach)) return;
    distance += load<u16>(LINKS + 2 * ((place - distance) & (WINDOW - 1)));
  }
  // In a picture of few colours, every short pattern is so common that its chain is too long to follow.
  consider(at, place - load<u32>(longHead(at)), most, reach);
}

function count(counts: usize, symbol: usize): void {
  store<u32>(counts + 4 * symbol, load<u32>(counts + 4 * symbol) + 1);
}

/** Section 3.2.5: the number of a distance's extra bits. */
function extraBitsOf(distance: usize): u32 {
  return 30 - clz(u32(distance - 1) | 2);
}

function distanceSymbol(distance: usize): usize {
  const extra = extraBitsOf(distance);
  return DISTANCES + 2 * extra + ((distance - 1) >> extra);
}

export function findMatches(
  history: usize,
  start: usize,
  end: usize,
  offset: usize,
  counts: usize,
  matches: usize,
): usize {
  origin = offset + WINDOW - start;
  earliest = history;
  // Bytes before `written` are in a match or have been counted as literals.
  let written = start;
  for (let row = start - (offset % stride); row < end; row += stride) {
    const rowEnd = min(row + stride, end);
    let at = row + 1;
    if (at < start) at += ((start - at + step - 1) / step) * step;
    for (; at < rowEnd; at += step) {
      if (at + step <= written) {
        // The inside of a flat run is passed over, since the pixel before it is the best match there.
        const run = lengthAt(at, step, min(written, rowEnd) - at);
        if (run < 8) remember(at);
        else at += ((run - 8) / step) * step;
        continue;
      }
      findMatch(at, end);
      remember(at);
      // The last match may have ended inside this pixel.
      let from = max(at, written);
      if (at + foundLength < from + SHORTEST) continue;
      let length = at + foundLength - from;
      const distance = foundDistance;
      while (from > written && length < LONGEST && from - distance > history) {
        if (load<u8>(from - 1) !== load<u8>(from - 1 - distance)) break;
        from--;
        length++;
      }
      store<u32>(matches, from);
      store<u16>(matches, length, 4);
      store<u16>(matches, distance, 6);
      matches += 8;
      for (; written < from; written++) count(counts, load<u8>(written));
      count(counts, LENGTHS + length);
      count(counts, distanceSymbol(distance));
      written += length;
    }
  }
  for (; written < end; written++) count(counts, load<u8>(written));
  return matches;
}

export function writeMatches(
  at: usize,
  end: usize,
  matches: usize,
  last: usize,
  codes: usize,
  to: usize,
): usize {
  for (; matches < last; matches += 8) {
    for (const from = usize(load<u32>(matches)); at < from; at++) to = appendSymbol(codes, load<u8>(at), to);
    const length = usize(load<u16>(matches, 4));
    const distance = usize(load<u16>(matches, 6));
    const extra = extraBitsOf(distance);
    to = appendSymbol(codes, distanceSymbol(distance), appendSymbol(codes, LENGTHS + length, to));
    to = append((distance - 1) & ((1 << extra) - 1), extra, to);
    at += length;
  }
  for (; at < end; at++) to = appendSymbol(codes, load<u8>(at), to);
  return to;
}
