import { AFTER_MEANS } from '../../assembly/kinds';
import { MODE_WEIGHT, SEARCH } from './state';
import {
  CHROMA_CODES,
  coefficientBase,
  costOfCode,
  costOfToken,
  LUMA_CODES,
  MAGNITUDE_CODES,
  SUBBLOCK_CODES,
  subblockBase,
} from './tokens';

// What each choice costs, in 256ths of a bit, in the forms that the search reads.

export const IMPOSSIBLE: i32 = 1 << 29;

/** Larger magnitudes are taken to cost the same as this one. */
export const LAST_RATED: u32 = 23;
/**
 * For each kind of block and each place, a vector for each magnitude, and then one for ending the block there. The lanes
 * are the three contexts. The two low bits are zero, which leaves the trellis room to note its choice.
 */
export const PLACE_BYTES: usize = 512;
export const ENDING = 16 * (LAST_RATED + 1);
export const KIND_BYTES: usize = 17 * PLACE_BYTES;
export const RATES = memory.data(4 * 17 * 512, 64);

/**
 * The same roughly, in eighths of a bit, for each kind of block. Six vectors of bytes give each place's cost for a zero and
 * for a one, in each context. The seventh has what each magnitude costs beyond a one.
 */
export const ROUGH_BYTES: usize = 128;
export const ROUGH_RATES = memory.data(4 * 128, 64);

/** For each mode above and each mode to the left, twelve floats: the subblock modes, and two that fill out a vector. */
export const SUBBLOCK_RATES = memory.data(100 * 48, 64);
/** Floats for the four modes of a whole block, and for luma at `SUBBLOCKS` the cost of choosing those. */
export const LUMA_RATES = memory.data(4 * 11, 16);
export const CHROMA_RATES = memory.data(4 * 4, 16);

const SIGN_COST = 256;

function refreshPlace(kind: u32, place: usize, context: u32): void {
  const rates = RATES + KIND_BYTES * kind + PLACE_BYTES * place + 4 * context;
  const base = coefficientBase(kind, place, context);
  // A block cannot end after a zero, and so does not have to say that it goes on.
  const mayEnd = context > 0 || place === usize(kind === AFTER_MEANS);
  store<i32>(rates, mayEnd ? (place < 16 ? costOfToken(base) & ~3 : 0) : IMPOSSIBLE, ENDING);
  if (place === 16) return;
  const goingOn = mayEnd ? costOfToken(base + 1) : 0;
  for (let magnitude: u32 = 0; magnitude <= LAST_RATED; magnitude++) {
    const cost = goingOn + costOfCode(MAGNITUDE_CODES + magnitude, base) + (magnitude ? SIGN_COST : 0);
    store<i32>(rates + 16 * magnitude, cost & ~3);
  }
  if (kind === AFTER_MEANS && place === 0) return;
  const rough = ROUGH_RATES + ROUGH_BYTES * kind + 32 * context + place;
  store<u8>(rough, inEighths(load<i32>(rates)));
  store<u8>(rough, inEighths(load<i32>(rates, 16)), 16);
}

function inEighths(cost: i32): i32 {
  return max(0, min(255, (cost + 16) >> 5));
}

function refreshModeRates(): void {
  const weight = load<f32>(SEARCH, MODE_WEIGHT);
  for (let neighbours: u32 = 0; neighbours < 100; neighbours++) {
    const base = subblockBase(neighbours / 10, neighbours % 10);
    for (let mode: u32 = 0; mode < 12; mode++) {
      const cost = mode < 10 ? weight * f32(costOfCode(SUBBLOCK_CODES + mode, base)) : f32(IMPOSSIBLE);
      store<f32>(SUBBLOCK_RATES + 48 * neighbours + 4 * mode, cost);
    }
  }
  for (let mode: u32 = 0; mode < 11; mode++)
    store<f32>(LUMA_RATES + 4 * mode, weight * f32(costOfCode(LUMA_CODES + mode, 0)));
  for (let mode: u32 = 0; mode < 4; mode++)
    store<f32>(CHROMA_RATES + 4 * mode, weight * f32(costOfCode(CHROMA_CODES + mode, 0)));
}

export function refreshRates(): void {
  refreshModeRates();
  for (let kind: u32 = 0; kind < 4; kind++) {
    for (let place: usize = 0; place <= 16; place++)
      for (let context: u32 = 0; context < 3; context++) refreshPlace(kind, place, context);
    // An early place after a large magnitude is where most large ones occur.
    const typical = RATES + KIND_BYTES * kind + 2 * PLACE_BYTES + 8;
    for (let magnitude: usize = 2; magnitude < 16; magnitude++) {
      const beyondOne = load<i32>(typical + 16 * magnitude) - load<i32>(typical, 16);
      store<u8>(ROUGH_RATES + ROUGH_BYTES * kind + magnitude, inEighths(beyondOne), 96);
    }
  }
}
