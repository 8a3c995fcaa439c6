// Coded data is copied backwards into memory, so that one little-endian load gives its next bits in order, with no byte
// swap and no refill. A position is 8 times the address of that load, plus the number of unread bits in its top byte, minus
// one. Reading counts the position down.

/** At least the next 57 bits, from the top down. */
export function peek(position: u32): u64 {
  return load<u64>(position >> 3) << (~position & 7);
}

/** The top `count` bits, from 0 to 63. */
export function top(bits: u64, count: u32): u64 {
  return (bits >> 1) >> (63 - count);
}
