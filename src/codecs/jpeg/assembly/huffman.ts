/*
 * A symbol table is indexed by the next bits. Its entry tells all about a code and the value bits after it:
 *
 *   bits 0-5    their length together; 0 where the code is long, and bits 8-31 locate a second table
 *   bit  7      the symbol makes a coefficient
 *   bits 8-15   how far it moves along the block: its run of zeros and one; or `END`; or `FAULT`
 *   bits 16-31  what to add to those bits, read as one number, to get the value
 *
 * The index takes in the first value bit, which is the sign, so a value costs a shift and an addition whatever its size.
 */
const INDEX_BITS: u32 = 9;
const LONG_BITS: u32 = 17 - INDEX_BITS;

/**
 * Adding `END` or `FAULT` to a place in a block sets a bit that no real place has. Running past the block's end sets
 * `FAULT`'s bit too.
 */
export const END: u32 = 128;
export const FAULT: u32 = 64;

const MAKES_COEFFICIENT: u32 = 128;
const INVALID: u32 = (FAULT << 8) | 1;

/** Values of more bits do not occur at 8 bits a sample (T.81, F.1.2). */
const LARGEST_SIZE: u32 = 11;

const DC = 0;
const PROGRESSIVE_AC = 2;

export function symbolAt(table: usize, bits: u64): u32 {
  const entry = load<u32>(table + (usize(bits >> (64 - INDEX_BITS)) << 2));
  if (entry & 63) return entry;
  return load<u32>(table + (entry >> 8) + ((usize(bits >> 47) & ((1 << LONG_BITS) - 1)) << 2));
}

export function lengthOf(entry: u32): u32 {
  return entry & 63;
}

export function advanceOf(entry: u32): u32 {
  return (entry >> 8) & 255;
}

export function makesCoefficient(entry: u32): u32 {
  return (entry >> 7) & 1;
}

/** Only the low 16 bits of the result are valid. For an end-of-band symbol, it is the number of blocks that end. */
export function valueIn(entry: u32, bits: u64): u32 {
  return u32(bits >> u64(0 - entry)) + (entry >> 16);
}

function entryFor(kind: i32, symbol: u32, code: u32, length: u32, positive: bool): u32 {
  const run = kind === DC ? 0 : symbol >> 4;
  const size = kind === DC ? symbol : symbol & 15;
  if (size > LARGEST_SIZE) return INVALID;
  if (kind !== DC && size === 0 && run < 15) {
    if (run > 0 && kind !== PROGRESSIVE_AC) return INVALID;
    return (((1 - code) << run) << 16) | (END << 8) | (length + run);
  }
  const bias = 0 - (code << size) - (positive ? 0 : (1 << size) - 1);
  return (bias << 16) | ((run + 1) << 8) | (size > 0 ? MAKES_COEFFICIENT : 0) | (length + size);
}

function fill(from: usize, count: usize, entry: u32): void {
  for (let at = from; at < from + 4 * count; at += 4) store<u32>(at, entry);
}

/** Codes count up as they grow longer, so the long ones share few prefixes. */
function longPrefixes(counts: usize): u32 {
  let room: u32 = 0;
  for (let length = INDEX_BITS; length <= 16; length++)
    room += u32(load<u8>(counts + length - 1)) << (17 - length);
  return (room + (1 << LONG_BITS) - 1) >> LONG_BITS;
}

export function symbolTableBytes(counts: usize): usize {
  return 4 * ((1 << INDEX_BITS) + (longPrefixes(counts) << LONG_BITS));
}

export function buildSymbolTable(counts: usize, kind: i32, table: usize): void {
  fill(table, symbolTableBytes(counts) >> 2, INVALID);
  let symbol = counts + 16;
  let next = table;
  for (let length: u32 = 1, code: u32 = 0; length <= 16; length++, code <<= 1) {
    if (length === INDEX_BITS) {
      const second = table + (4 << INDEX_BITS);
      for (let prefix: u32 = 0; prefix < longPrefixes(counts); prefix++)
        store<u32>(next + 4 * prefix, (second - table + (prefix << (LONG_BITS + 2))) << 8);
      next = second;
    }
    const half: usize = 1 << ((length < INDEX_BITS ? INDEX_BITS : 17) - length - 1);
    for (let left = load<u8>(counts + length - 1); left > 0; left--, code++, symbol++, next += 8 * half) {
      fill(next, half, entryFor(kind, load<u8>(symbol), code, length, false));
      fill(next + 4 * half, half, entryFor(kind, load<u8>(symbol), code, length, true));
    }
  }
}

/*
 * After the last wanted coefficient, only the symbols' lengths and advances matter. A skip table adds those up for all
 * symbols that fit in its index, in the same form as the low half of a symbol's entry. It lies just before its symbol
 * table.
 */
const SKIP_BITS: u32 = 12;

export const SKIP_TABLE_BYTES: usize = 4 << SKIP_BITS;

export function skipAt(table: usize, bits: u64): u32 {
  return load<u16>(table - (2 << SKIP_BITS) + (usize(bits >> (64 - SKIP_BITS)) << 1));
}

// The table for each width of index is built from the narrower ones: an entry is one symbol, plus whatever the remaining
// bits skip.
export function buildSkipTable(counts: usize, table: usize): void {
  const tables = table - SKIP_TABLE_BYTES;
  for (let width: u32 = 1; width <= SKIP_BITS; width++) {
    let next = tables + (2 << width);
    let symbol = counts + 16;
    for (let length: u32 = 1; length <= width; length++) {
      for (let left = load<u8>(counts + length - 1); left > 0; left--, symbol++) {
        const first = entryFor(1, load<u8>(symbol), 0, length, true) & 0xff3f;
        const isLast = advanceOf(first) >= FAULT || lengthOf(first) >= width;
        const restBits = isLast ? 0 : width - lengthOf(first);
        for (let i: u32 = 0; i < u32(1) << (width - length); i++, next += 2) {
          const both = first + load<u16>(tables + (2 << restBits) + 2 * (i & ((1 << restBits) - 1)));
          store<u16>(next, advanceOf(both) & FAULT ? first : both);
        }
      }
    }
    // Where no code fits, the decoder turns to the symbol table.
    if (width === SKIP_BITS) for (; next < table; next += 2) store<u16>(next, FAULT << 8);
  }
}
