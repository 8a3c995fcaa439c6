/** The bits that do not fill a byte yet, from the lowest up. */
let pending: u64 = 0;
let pendingCount: u64 = 0;

export function startDeflating(): void {
  pending = 0;
  pendingCount = 0;
}

/** Takes up to 56 bits. One store puts down all that is pending, and the address moves on by the whole bytes. */
export function append(bits: u64, length: u64, to: usize): usize {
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

/** `codes` has two 32-bit numbers for each symbol: its bits, and their length. */
export function appendSymbol(codes: usize, symbol: usize, to: usize): usize {
  return append(load<u32>(codes + 8 * symbol), load<u32>(codes + 8 * symbol, 4), to);
}
