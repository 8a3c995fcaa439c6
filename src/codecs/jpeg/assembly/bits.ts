// Coded data lies backwards in memory, so that one little-endian load gives its next bits in order, with no byte
// swap and no refill. A position is the address of that load times 8, plus the bits of its top byte still unread
// less one. Reading counts it down.

/** At least the next 57 bits, from the top down. */
export function peek(position: u32): u64 {
  return load<u64>(position >> 3) << (~position & 7);
}

/** The top `count` bits, from 0 to 63. */
export function top(bits: u64, count: u32): u64 {
  return (bits >> 1) >> (63 - count);
}
