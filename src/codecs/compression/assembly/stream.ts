// Where an expansion stands between two calls. Both decoders stop when they need more input or more room, and go on later.

/** The numbers of `STATUS` in ../loops.ts. */
export const RUNNING = 0;
export const ENDED = 1;
export const DAMAGED = 2;

let status = RUNNING;
let position: usize = 0;

export function stopAt(bit: usize, why: i32): void {
  position = bit;
  status = why;
}

export function stoppedAt(): usize {
  return position;
}

export function stopReason(): i32 {
  return status;
}

/** At least 56 bits from a position on, the first one lowest. */
export function bitsAt(bit: usize): u64 {
  return load<u64>(bit >> 3) >> u64(bit & 7);
}
