// Both passes over a block take the same steps: a run where eight bytes repeat the one before, and else eight literals.

const LONGEST_RUN: usize = 258;
/** In `counts` and `codes`, a run of each length follows the 256 literals. */
const RUNS: usize = 256;

function startsRun(at: usize): bool {
  return load<u64>(at) === load<u64>(at - 1);
}

function runAt(at: usize, end: usize): usize {
  const most = min(LONGEST_RUN, end - at);
  let length: usize = 8;
  while (length < most && startsRun(at + length)) length += 8;
  return min(most, length + usize(ctz(load<u64>(at + length) ^ load<u64>(at + length - 1)) >> 3));
}

function count(counts: usize, symbol: usize): void {
  store<u32>(counts + 4 * symbol, load<u32>(counts + 4 * symbol) + 1);
}

function countFour(counts: usize, at: usize): void {
  count(counts, load<u8>(at));
  count(counts, load<u8>(at, 1));
  count(counts, load<u8>(at, 2));
  count(counts, load<u8>(at, 3));
}

export function countSymbols(at: usize, end: usize, counts: usize): void {
  // The first byte has none before it to repeat.
  count(counts, load<u8>(at++));
  while (at + 8 <= end) {
    if (startsRun(at)) {
      const length = runAt(at, end);
      count(counts, RUNS + length);
      at += length;
    } else {
      countFour(counts, at);
      countFour(counts, at + 4);
      at += 8;
    }
  }
  for (; at < end; at++) count(counts, load<u8>(at));
}

/** The bits that do not fill a byte yet, from the lowest up. */
let pending: u64 = 0;
let pendingCount: u64 = 0;

export function startDeflating(): void {
  pending = 0;
  pendingCount = 0;
}

/** Takes up to 56 bits. One store puts down all that is pending, and the address moves on by the whole bytes. */
function append(bits: u64, length: u64, to: usize): usize {
  const all = pending | (bits << pendingCount);
  const total = pendingCount + length;
  store<u64>(to, all);
  pending = all >> (total & 56);
  pendingCount = total & 7;
  return to + usize(total >> 3);
}

export function putBits(bits: u32, length: u32, to: usize): usize {
  return append(bits, length, to);
}

export function finishDeflating(to: usize): usize {
  return append(0, (8 - pendingCount) & 7, to);
}

function appendSymbol(codes: usize, symbol: usize, to: usize): usize {
  return append(load<u32>(codes + 8 * symbol), load<u32>(codes + 8 * symbol, 4), to);
}

function appendFour(codes: usize, at: usize, to: usize): usize {
  const a = codes + 8 * usize(load<u8>(at));
  const b = codes + 8 * usize(load<u8>(at, 1));
  const c = codes + 8 * usize(load<u8>(at, 2));
  const d = codes + 8 * usize(load<u8>(at, 3));
  const firstLength = u64(load<u32>(a, 4) + load<u32>(b, 4));
  const first = u64(load<u32>(a) | (load<u32>(b) << load<u32>(a, 4)));
  const second = u64(load<u32>(c) | (load<u32>(d) << load<u32>(c, 4)));
  return append(first | (second << firstLength), firstLength + u64(load<u32>(c, 4) + load<u32>(d, 4)), to);
}

export function writeSymbols(at: usize, end: usize, codes: usize, to: usize): usize {
  to = appendSymbol(codes, load<u8>(at++), to);
  while (at + 8 <= end) {
    if (startsRun(at)) {
      const length = runAt(at, end);
      to = appendSymbol(codes, RUNS + length, to);
      at += length;
    } else {
      to = appendFour(codes, at + 4, appendFour(codes, at, to));
      at += 8;
    }
  }
  for (; at < end; at++) to = appendSymbol(codes, load<u8>(at), to);
  return to;
}

const ADLER_BASE: u32 = 65521;
/** Neither sum can pass 32 bits within this many bytes. */
const ADLER_STRETCH: usize = 5552;

export function adler32(at: usize, end: usize, earlier: u32): u32 {
  let low = earlier & 0xffff;
  let high = earlier >> 16;
  while (at < end) {
    for (const stop = min(end, at + ADLER_STRETCH); at < stop; at++) {
      low += load<u8>(at);
      high += low;
    }
    low %= ADLER_BASE;
    high %= ADLER_BASE;
  }
  return (high << 16) | low;
}
