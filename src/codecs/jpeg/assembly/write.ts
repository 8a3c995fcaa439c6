// Bytes are written backwards, as bits.ts reads them: one store puts down all that is pending, with no branch.
export function writeTokens(tokens: usize, end: usize, codes: usize, state: usize, to: usize): usize {
  let pending = u64(load<u32>(state));
  let count = load<u32>(state, 4);
  for (; tokens < end; tokens += 4) {
    const code = codes + 8 * usize(load<u16>(tokens, 2));
    const length = load<u32>(code, 4);
    pending = (pending << length) | (load<u32>(code) | load<u16>(tokens));
    count += length;
    store<u64>(to - 8, pending << (64 - count));
    to -= count >> 3;
    count &= 7;
  }
  store<u32>(state, u32(pending));
  store<u32>(state, count, 4);
  return to;
}
