// The tables that inflating looks its codes up in (RFC 1951, section 3.2).
// An entry has the length of its code and extra bits in its lowest byte, and that of the code alone in the next four bits.
// Its upper half is a literal, or the least length or distance that the code stands for.

export const LITERAL: u32 = 0x8000;
/** The entry is no length or distance. With `END` it closes the block, and otherwise its code is too long for the table. */
export const UNUSUAL: u32 = 0x4000;
export const END: u32 = 0x2000;

export const LITERAL_BITS: u32 = 11;
export const DISTANCE_BITS: u32 = 9;
export const LENGTHS_BITS: u32 = 7;
const LONGEST: u32 = 15;

/** After a table's entries come the number of codes of each length, and then every code's entry, in the codes' order. */
export const LITERALS = memory.data(4 * (2048 + 16 + 288), 16);
export const DISTANCES = memory.data(4 * (512 + 16 + 32), 16);
const STARTS = memory.data(4 * 17, 4);

export const PLAIN_SYMBOLS = 0;
export const LITERAL_SYMBOLS = 1;
export const DISTANCE_SYMBOLS = 2;

/** Section 3.2.5. */
function meaningOf(kind: i32, symbol: u32): u32 {
  if (kind === DISTANCE_SYMBOLS) {
    if (symbol < 4) return (symbol + 1) << 16;
    const extra = (symbol >> 1) - 1;
    return symbol < 30 ? ((((2 + (symbol & 1)) << extra) + 1) << 16) | extra : UNUSUAL;
  }
  if (kind === PLAIN_SYMBOLS || symbol < 256) return (symbol << 16) | LITERAL;
  if (symbol === 256) return UNUSUAL | END;
  if (symbol < 265) return (symbol - 254) << 16;
  if (symbol >= 285) return symbol === 285 ? 258 << 16 : UNUSUAL;
  const extra = (symbol - 261) >> 2;
  return ((((4 + ((symbol - 261) & 3)) << extra) + 3) << 16) | extra;
}

function add(at: usize, amount: u32): u32 {
  const before = load<u32>(at);
  store<u32>(at, before + amount);
  return before;
}

/** Gives false if the lengths ask for more codes than there are. Codes that are left over stay `UNUSUAL`. */
export function buildTable(table: usize, bits: u32, kind: i32, lengths: usize, symbols: u32): bool {
  const counts = table + ((4 as usize) << bits);
  const sorted = counts + 4 * 16;
  memory.fill(counts, 0, 4 * 16);
  for (let symbol: u32 = 0; symbol < symbols; symbol++) add(counts + 4 * load<u8>(lengths + symbol), 1);
  for (let length: u32 = 1, start: u32 = 0, unused = 1; length <= LONGEST; length++) {
    store<u32>(STARTS + 4 * length, start);
    start += load<u32>(counts + 4 * length);
    unused = 2 * unused - load<i32>(counts + 4 * length);
    if (unused < 0) return false;
  }
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const length = u32(load<u8>(lengths + symbol));
    if (length)
      store<u32>(sorted + 4 * add(STARTS + 4 * length, 1), meaningOf(kind, symbol) + 0x101 * length);
  }
  // The table doubles with each length, so that an entry stands wherever its code is followed by any other bits.
  store<u32>(table, UNUSUAL);
  for (let length: u32 = 1, code: u32 = 0, next = sorted; length <= bits; length++) {
    const size: u32 = 1 << (length - 1);
    memory.copy(table + 4 * size, table, 4 * size);
    for (let left = load<u32>(counts + 4 * length); left > 0; left--, next += 4) {
      store<u32>(table + 4 * code, load<u32>(next));
      // Codes are stored from their highest bit on, so this counts upwards in reversed bits.
      const carry: u32 = 0x80000000 >>> clz<u32>(code ^ (2 * size - 1));
      code = (code & (carry - 1)) | carry;
    }
  }
  return true;
}

/** The entry of a code of any length, found bit by bit. It is `UNUSUAL` without `END` if there is no such code. */
export function findEntry(table: usize, bits: u32, stream: u64): u32 {
  const counts = table + ((4 as usize) << bits);
  for (let length: u32 = 1, rank: u32 = 0, passed: u32 = 0; length <= LONGEST; length++, stream >>= 1) {
    const count = load<u32>(counts + 4 * length);
    rank = 2 * rank + u32(stream & 1);
    if (rank < count) return load<u32>(counts + 4 * (16 + passed + rank));
    rank -= count;
    passed += count;
  }
  return UNUSUAL;
}
