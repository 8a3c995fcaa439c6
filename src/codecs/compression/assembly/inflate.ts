import {
  buildTable,
  DISTANCE_BITS,
  DISTANCE_SYMBOLS,
  DISTANCES,
  END,
  findEntry,
  LENGTHS_BITS,
  LITERAL,
  LITERAL_BITS,
  LITERAL_SYMBOLS,
  LITERALS,
  PLAIN_SYMBOLS,
  UNUSUAL,
} from './codes';
import { bitsAt, DAMAGED, ENDED, RUNNING, stopAt, stoppedAt } from './stream';

// RFC 1951.

const BETWEEN_BLOCKS = 0;
const IN_STORED_BLOCK = 1;
const IN_CODED_BLOCK = 2;
const FAILED = 3;

let phase = BETWEEN_BLOCKS;
let isLastBlock = false;
let storedLeft: usize = 0;

/** A run of lengths may pass the last one before that is noticed. */
const LENGTHS = memory.data(320 + 138);
const LENGTHS_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

export function startInflating(): void {
  phase = BETWEEN_BLOCKS;
  isLastBlock = false;
}

function field(bit: usize, length: u32): u32 {
  return u32(bitsAt(bit)) & ((1 << length) - 1);
}

function startCodedBlock(literals: u32, distances: u32): void {
  const isSound =
    buildTable(LITERALS, LITERAL_BITS, LITERAL_SYMBOLS, LENGTHS, literals) &&
    buildTable(DISTANCES, DISTANCE_BITS, DISTANCE_SYMBOLS, LENGTHS + literals, distances);
  phase = isSound ? IN_CODED_BLOCK : FAILED;
}

/** Section 3.2.7. */
function readCodes(bit: usize): usize {
  const literals: u32 = 257 + field(bit, 5);
  const distances: u32 = 1 + field(bit + 5, 5);
  const given: u32 = 4 + field(bit + 10, 4);
  bit += 14;
  memory.fill(LENGTHS, 0, 19);
  for (let i: u32 = 0; i < given; i++, bit += 3)
    store<u8>(LENGTHS + load<u8>(LENGTHS_ORDER + i), field(bit, 3));
  if (!buildTable(DISTANCES, LENGTHS_BITS, PLAIN_SYMBOLS, LENGTHS, 19)) return bit;
  let count: u32 = 0;
  while (count < literals + distances) {
    const entry = load<u32>(DISTANCES + 4 * field(bit, LENGTHS_BITS));
    const symbol = entry >> 16;
    if (entry & UNUSUAL || (symbol === 16 && count === 0)) return bit;
    bit += entry & 255;
    if (symbol < 16) {
      store<u8>(LENGTHS + count++, symbol);
      continue;
    }
    const extra: u32 = symbol === 18 ? 7 : symbol - 14;
    const run = field(bit, extra) + (symbol === 18 ? 11 : 3);
    memory.fill(LENGTHS + count, symbol === 16 ? load<u8>(LENGTHS + count - 1) : 0, run);
    bit += extra;
    count += run;
  }
  if (count === literals + distances) startCodedBlock(literals, distances);
  return bit;
}

function readBlockHeader(bit: usize): usize {
  isLastBlock = field(bit, 1) === 1;
  const kind = field(bit + 1, 2);
  bit += 3;
  phase = FAILED;
  if (kind === 2) return readCodes(bit);
  if (kind === 1) {
    // Section 3.2.6.
    memory.fill(LENGTHS, 8, 288);
    memory.fill(LENGTHS + 144, 9, 112);
    memory.fill(LENGTHS + 256, 7, 24);
    memory.fill(LENGTHS + 288, 5, 32);
    startCodedBlock(288, 32);
  } else if (kind === 0) {
    bit = ((bit + 7) & ~7) + 32;
    storedLeft = field(bit - 32, 16);
    if (storedLeft + field(bit - 16, 16) === 0xffff) phase = IN_STORED_BLOCK;
  }
  return bit;
}

/** For each distance under 16, which of the bytes from there on goes to each lane. */
const PATTERNS = memory.data(16 * 16, 16);
for (let i = 16; i < 256; i++) store<u8>(PATTERNS + i, (i & 15) % (i >> 4));
/** The most bytes of a vector that are a whole number of such patterns. */
const PATTERN_STEPS = memory.data<u8>([0, 16, 16, 15, 16, 15, 12, 14, 16, 9, 10, 11, 12, 13, 14, 15]);

/** It writes up to 15 bytes too many. */
function copyMatch(to: usize, distance: usize, length: usize): void {
  const end = to + length;
  if (distance >= 16) {
    for (; to < end; to += 16) v128.store(to, v128.load(to - distance));
    return;
  }
  const pattern = i8x16.swizzle(v128.load(to - distance), v128.load(PATTERNS + 16 * distance));
  const step = usize(load<u8>(PATTERN_STEPS + distance));
  for (; to < end; to += step) v128.store(to, pattern);
}

function literalEntry(bits: u64): u32 {
  return load<u32>(LITERALS + 4 * (u32(bits) & ((1 << LITERAL_BITS) - 1)));
}

/** The length or distance that an entry and the extra bits after its code give. */
function amountOf(entry: u32, bits: u64): usize {
  return (entry >> 16) + ((u32(bits) & ((1 << entry) - 1)) >> ((entry >> 8) & 15));
}

function inflateSymbols(bit: usize, endBit: usize, to: usize, limit: usize, start: usize): usize {
  // Each round starts with 56 bits, which hold three literals from the table, or a whole match.
  let bits = bitsAt(bit);
  let entry = literalEntry(bits);
  while (to < limit && bit < endBit) {
    if (entry & UNUSUAL) {
      entry = findEntry(LITERALS, LITERAL_BITS, bits);
      if (entry & UNUSUAL) {
        phase = entry & END ? BETWEEN_BLOCKS : FAILED;
        bit += entry & 255;
        break;
      }
    }
    if (entry & LITERAL) {
      store<u8>(to++, entry >> 16);
      bits >>= u64(entry);
      bit += entry & 255;
      entry = literalEntry(bits);
      if (entry & LITERAL) {
        store<u8>(to++, entry >> 16);
        bits >>= u64(entry);
        bit += entry & 255;
        entry = literalEntry(bits);
        if (entry & LITERAL) {
          store<u8>(to++, entry >> 16);
          bit += entry & 255;
          entry = literalEntry(bits >> u64(entry));
        }
      }
      bits = bitsAt(bit);
      continue;
    }
    const length = amountOf(entry, bits);
    const first = bit;
    bits >>= u64(entry);
    bit += entry & 255;
    entry = load<u32>(DISTANCES + 4 * (u32(bits) & ((1 << DISTANCE_BITS) - 1)));
    if (entry & UNUSUAL) entry = findEntry(DISTANCES, DISTANCE_BITS, bits);
    const distance = amountOf(entry, bits);
    if (entry & UNUSUAL || distance > to - start) {
      phase = FAILED;
      break;
    }
    bit += entry & 255;
    // The next entry need not wait for the new bits, unless the match has left too few.
    entry = literalEntry(bits >> u64(entry));
    bits = bitsAt(bit);
    if (bit - first > 56 - LITERAL_BITS) entry = literalEntry(bits);
    copyMatch(to, distance, length);
    to += length;
  }
  stopAt(bit, RUNNING);
  return to;
}

export function inflate(bit: usize, endBit: usize, to: usize, limit: usize, start: usize): usize {
  while (to < limit && bit < endBit && phase !== FAILED && !(phase === BETWEEN_BLOCKS && isLastBlock)) {
    if (phase === BETWEEN_BLOCKS) {
      bit = readBlockHeader(bit);
    } else if (phase === IN_CODED_BLOCK) {
      to = inflateSymbols(bit, endBit, to, limit, start);
      bit = stoppedAt();
    } else {
      const count = min(storedLeft, min(limit - to, (endBit - bit + 7) >> 3));
      memory.copy(to, bit >> 3, count);
      to += count;
      bit += 8 * count;
      storedLeft -= count;
      if (storedLeft === 0) phase = BETWEEN_BLOCKS;
    }
  }
  stopAt(bit, phase === FAILED ? DAMAGED : phase === BETWEEN_BLOCKS && isLastBlock ? ENDED : RUNNING);
  return to;
}
