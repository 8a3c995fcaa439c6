import { append, appendSymbol } from './bits';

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

export function countRuns(at: usize, end: usize, counts: usize): void {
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

export function writeRuns(at: usize, end: usize, codes: usize, to: usize): usize {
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
