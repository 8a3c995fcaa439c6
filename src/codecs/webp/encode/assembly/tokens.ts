import { AFTER_MEANS } from '../../assembly/kinds';
import { BLOCK_BYTES, BLOCKS, CONTEXT, LENGTH } from './state';

// Everything that a frame holds is first recorded as tokens, which ../codes.ts describes and whose tables it fills.

const TOKENS = 4608;
export const PROBABILITIES = memory.data(TOKENS / 2, 16);
/** How often each token has been recorded, as 32-bit numbers. */
export const COUNTS = memory.data(4 * TOKENS, 16);
/** What each token costs with the current probabilities, in 256ths of a bit, as 16-bit numbers. */
export const COSTS = memory.data(2 * TOKENS, 16);

/** A code is up to 23 tokens, and their number in the last 16-bit field. */
const CODE_BYTES = 48;
const CODE_LENGTH = 46;
// The codes of the modes and the segments come before those of the magnitudes from 0 to 2047.
export const SUBBLOCK_CODES: u32 = 0;
export const LUMA_CODES: u32 = 16;
export const CHROMA_CODES: u32 = 32;
export const SEGMENT_CODES: u32 = 48;
export const MAGNITUDE_CODES: u32 = 64;
export const CODES = memory.data((MAGNITUDE_CODES + 2048) * CODE_BYTES, 16);

/** A code's tokens below this one count from a base, which depends on the context. */
const FIRST_ABSOLUTE_TOKEN: u32 = 32;
/** The tokens of a tree of coefficients, and of a tree of subblock modes. */
export const COEFFICIENT_TREE_TOKENS: u32 = 22;
const SUBBLOCK_TREE_TOKENS: u32 = 18;
const FIRST_SUBBLOCK_TOKEN: u32 = 2 * 1056;
export const EMPTY_TOKEN: u32 = 2 * 1956;
const SIGN_TOKEN: u32 = 2 * (2048 + 128);

/** For each place in coding order, the base of its band within a kind of block, as 16-bit numbers. */
export const BAND_BASES = memory.data(2 * 17, 16);
/** For each place in coding order, its number in the block, as bytes. */
export const ZIGZAG = memory.data(16, 16);

export function coefficientBase(kind: u32, place: usize, context: u32): u32 {
  return (24 * kind + context) * COEFFICIENT_TREE_TOKENS + load<u16>(2 * place, BAND_BASES);
}

export function subblockBase(above: u32, left: u32): u32 {
  return FIRST_SUBBLOCK_TOKEN + (10 * above + left) * SUBBLOCK_TREE_TOKENS;
}

/** Appends a code's tokens, and gives their end. It may write up to seven more. */
export function recordCode(to: usize, code: u32, base: u32): usize {
  const from = CODES + CODE_BYTES * code;
  const length = usize(load<u16>(from, CODE_LENGTH)) * 2;
  let at: usize = 0;
  do {
    const tokens = v128.load(from + at);
    const isRelative = i16x8.lt_s(tokens, v128.load(LIMITS));
    v128.store(to + at, i16x8.add(tokens, v128.and(i16x8.splat(i16(base)), isRelative)));
    at += 16;
  } while (at < length);
  return to + length;
}

const LIMITS = memory.data(16, 16);
v128.store(LIMITS, i16x8.splat(i16(FIRST_ABSOLUTE_TOKEN)));

export function costOfCode(code: u32, base: u32): u32 {
  const from = CODES + CODE_BYTES * code;
  let cost: u32 = 0;
  for (let at = from, end = from + 2 * usize(load<u16>(from, CODE_LENGTH)); at < end; at += 2) {
    const token = u32(load<u16>(at));
    cost += costOfToken(token < FIRST_ABSOLUTE_TOKEN ? token + base : token);
  }
  return cost;
}

export function costOfToken(token: u32): u32 {
  return load<u16>(2 * token, COSTS);
}

/**
 * Appends the tokens of a quantised block (RFC 6386, section 13). Tokens that depend on the data are stored anyway and
 * then kept or overwritten, since branches on them could not be predicted.
 */
export function recordBlock(to: usize, index: usize, kind: u32): usize {
  const block = BLOCKS + BLOCK_BYTES * index;
  const length = usize(load<u8>(block, LENGTH));
  let context = u32(load<u8>(block, CONTEXT));
  let mayEnd: usize = 1;
  let place: usize = kind === AFTER_MEANS ? 1 : 0;
  for (; place < length; place++) {
    const level = i32(load<i16>(block + 2 * place));
    const magnitude = u32(abs(level));
    const base = coefficientBase(kind, place, context);
    store<u16>(to, base + 1);
    to = recordCode(to + 2 * mayEnd, MAGNITUDE_CODES + magnitude, base);
    store<u16>(to, SIGN_TOKEN + (u32(level) >> 31));
    // A zero has no sign, and the block cannot end after it.
    mayEnd = usize(magnitude !== 0);
    to += 2 * mayEnd;
    context = u32(mayEnd) + u32(magnitude > 1);
  }
  store<u16>(to, coefficientBase(kind, place, context));
  return to + 2 * usize(place < 16);
}

export function countTokens(from: usize, end: usize): void {
  for (; from < end; from += 2) {
    const count = COUNTS + 4 * usize(load<u16>(from));
    store<u32>(count, load<u32>(count) + 1);
  }
}
