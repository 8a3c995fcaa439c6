import { PROBABILITIES } from './tokens';

// RFC 6386, section 7. The coded number is narrowed to an interval, whose lower end is written as it becomes certain.

/** The bits of the lower end that have not been written: 8, and `pendingBits` more, under a possible carry. */
let pendingLow: u64 = 0;
let pendingBits: u32 = 0;
/** The interval's size less one, from 127 to 254. */
let pendingRange: u32 = 0;

export function startBits(): void {
  pendingLow = 0;
  pendingBits = 0;
  pendingRange = 254;
}

/** Appends the top `bytes` of `bits`, after adding the carry above them to what has been written. */
function append(to: usize, bits: u64, bytes: u32): usize {
  if (bits >> u64(8 * bytes)) {
    let at = to - 1;
    for (; load<u8>(at) === 255; at--) store<u8>(at, 0);
    store<u8>(at, load<u8>(at) + 1);
  }
  for (let i: u32 = 0; i < bytes; i++) store<u8>(to + i, u8(bits >> u64(8 * (bytes - 1 - i))));
  return to + bytes;
}

export function writeBits(tokens: usize, end: usize, to: usize): usize {
  let low = pendingLow;
  let count = pendingBits;
  let range = pendingRange;
  for (; tokens < end; tokens += 2) {
    const token = u32(load<u16>(tokens));
    const split = (range * load<u8>(token >> 1, PROBABILITIES)) >> 8;
    // A one takes the upper part of the interval. The mask selects without a branch.
    const isOne = -(token & 1);
    const size = (range & isOne) + ((split ^ isOne) + 1);
    const shift = clz(size) - 24;
    low = (low + u64((split + 1) & isOne)) << u64(shift);
    range = (size << shift) - 1;
    count += shift;
    if (count < 48) continue;
    count -= 48;
    to = append(to, low >> u64(count + 8), 6);
    low &= (u64(1) << u64(count + 8)) - 1;
  }
  pendingLow = low;
  pendingBits = count;
  pendingRange = range;
  return to;
}

export function finishBits(to: usize): usize {
  const bytes = (pendingBits + 15) >> 3;
  to = append(to, pendingLow << u64(8 * bytes - pendingBits - 8), bytes);
  // Some decoders read a byte ahead, and take a partition without one for a cut one.
  store<u8>(to, 0);
  return to + 1;
}
