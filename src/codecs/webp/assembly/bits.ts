// RFC 6386, section 7. A partition lies backwards in memory, so that a little-endian load gives its next bytes in order.

/** The unread bits, from the top down. Those below the first `8 + spare` are zero. */
let value: u64 = 0;
let spare: i32 = 0;
let range: u32 = 0;
let next: usize = 0;
let lowest: usize = 0;

/** Loads a partition's state: its value, spare bits, range, next address and lowest address. */
export function resume(state: usize): void {
  value = load<u64>(state);
  spare = load<i32>(state, 8);
  range = load<u32>(state, 12);
  next = load<usize>(state, 16);
  lowest = load<usize>(state, 20);
}

/** Stores that state again, and gives how many of the partition's bits are left. */
export function suspend(state: usize): i32 {
  store<u64>(state, value);
  store<i32>(state, spare, 8);
  store<u32>(state, range, 12);
  store<usize>(state, next, 16);
  return 8 * i32(next - lowest) + spare + 8;
}

/** `bits` with six more bytes. Past its end a partition reads as the zeros that lie below it. */
function refilled(bits: u64, count: i32): u64 {
  const more = (load<u64>(max<isize>(next, lowest) - 8) >> 16) << 16;
  next -= 6;
  return bits | (more >> (8 + count));
}

/**
 * Follows the automaton of ../automaton.ts from `step` until the block ends. Nearly all bits are read here, so the
 * state is kept in registers, and each bit selects by a mask instead of a branch.
 */
export function walk(automaton: usize, step: u32, block: usize): void {
  let bits = value;
  let count = spare;
  let last = range - 1;
  do {
    if (count < 0) {
      bits = refilled(bits, count);
      count += 48;
    }
    const state = automaton + (step >> 8);
    const lastOfZero = (last * (step & 255)) >> 8;
    const isOne = u32(i32(lastOfZero - u32(bits >> 56)) >> 31);
    const narrowed = lastOfZero + 1 + (isOne & (last - 1 - 2 * lastOfZero));
    last = ((narrowed << clz(narrowed)) >> 24) - 1;
    bits = (bits - (u64((lastOfZero + 1) & isOne) << 56)) << (clz(narrowed) - 24);
    count -= clz(narrowed) - 24;
    step = load<u32>(state) ^ (isOne & (load<u32>(state) ^ load<u32>(state, 8)));
    const effect = load<u32>(state + (isOne & 8), 4);
    store<u32>(block + (effect & 255), load<u32>(block + (effect & 255)) + (effect >> 8));
  } while (step);
  value = bits;
  spare = count;
  range = last + 1;
}

export function readBit(probability: u32): bool {
  if (spare < 0) {
    value = refilled(value, spare);
    spare += 48;
  }
  const split = 1 + (((range - 1) * probability) >> 8);
  const isOne = value >= u64(split) << 56;
  const narrowed = select<u32>(range - split, split, isOne);
  const shift = clz(narrowed) - 24;
  value = select<u64>(value - (u64(split) << 56), value, isOne) << shift;
  range = narrowed << shift;
  spare -= shift;
  return isOne;
}
