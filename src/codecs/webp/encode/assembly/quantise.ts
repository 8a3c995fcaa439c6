import { AFTER_MEANS } from '../../assembly/kinds';
import { swapHalves } from './forward';
import { ENDING, KIND_BYTES, LAST_RATED, PLACE_BYTES, RATES, ROUGH_BYTES, ROUGH_RATES } from './rates';
import { BLOCK_BYTES, BLOCKS, CONTEXT, LENGTH, RESIDUES } from './state';
import { ZIGZAG } from './tokens';

// Every choice is made by its score: the bits that it takes, in 256ths, plus its weighted squared error.

// The fields of a quantiser, which ../quantisers.ts makes.
const RECIPROCALS = 0;
const WEIGHTS = 64;
const STEPS = 128;
export const QUANTISER_BYTES: usize = 192;

/** For each place in coding order, its number among the coefficients, which lie column after column. */
const COLUMN_ORDER = memory.data<u8>([0, 4, 1, 2, 5, 8, 12, 9, 6, 3, 7, 10, 13, 14, 11, 15], 16);
const PLACES = memory.data<u8>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 16);

/** Adding 1.5 × 2^23 leaves a float's nearest integer in its low bits. */
const MAGIC = memory.data<f32>([12582912]);
/** A rough score rounds up only from this far past a half, as the trellis does on average. */
const DEAD_ZONE = memory.data<f32>([0.12]);
const LARGEST_MAGNITUDE = memory.data<f32>([2047]);
/** Errors are rounded to multiples of 4. This many of those keep the sum of a block's scores inside 31 bits. */
const LARGEST_QUARTERS = memory.data<f32>([4000000]);
const ONE = memory.data<f32>([1]);

/** A column of coefficients, as magnitudes in steps. */
function inSteps(coefficients: usize, quantiser: usize, column: usize): v128 {
  return f32x4.mul(
    f32x4.abs(v128.load(coefficients + 16 * column)),
    v128.load(quantiser + 16 * column, RECIPROCALS),
  );
}

function weighted(errors: v128, weights: v128): v128 {
  return f32x4.mul(f32x4.mul(errors, errors), weights);
}

/** Four columns of integers, as bytes in coding order. */
function inCodingOrder(a: v128, b: v128, c: v128, d: v128): v128 {
  const bytes = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
  return i8x16.swizzle(bytes, v128.load(COLUMN_ORDER));
}

/** The number of places up to the last that is not zero. */
function lengthOf(magnitudes: v128): u32 {
  return 32 - clz(i8x16.bitmask(i8x16.gt_s(magnitudes, i8x16.splat(0))));
}

function byContext(rates: usize, afterOne: v128, afterMore: v128): v128 {
  return v128.bitselect(
    v128.load(rates, 64),
    v128.bitselect(v128.load(rates, 32), v128.load(rates), afterOne),
    afterMore,
  );
}

/** The bits of a block's magnitudes, in 256ths, spread over four lanes. It has no branch and no loop. */
function roughRate(magnitudes: v128, kind: u32, context: u32): v128 {
  const rates = ROUGH_RATES + ROUGH_BYTES * kind;
  const zero = i8x16.splat(0);
  const before = i8x16.shuffle(
    i8x16.splat(i8(context)),
    magnitudes,
    15,
    16,
    17,
    18,
    19,
    20,
    21,
    22,
    23,
    24,
    25,
    26,
    27,
    28,
    29,
    30,
  );
  const afterOne = i8x16.gt_s(before, zero);
  const afterMore = i8x16.gt_s(i8x16.add(before, afterOne), zero);
  const basic = v128.bitselect(
    byContext(rates + 16, afterOne, afterMore),
    byContext(rates, afterOne, afterMore),
    i8x16.gt_s(magnitudes, zero),
  );
  const beyondOne = i8x16.swizzle(
    v128.load(rates, 96),
    i8x16.min_u(magnitudes, v128.load8_splat(PLACES, 15)),
  );
  const length = lengthOf(magnitudes);
  const coded = v128.and(
    i8x16.add_sat_u(basic, beyondOne),
    i8x16.gt_s(i8x16.splat(i8(length)), v128.load(PLACES)),
  );
  const end = kind === AFTER_MEANS ? max(length, 1) : length;
  const ending = v128.load32_zero(
    RATES + KIND_BYTES * kind + PLACE_BYTES * end + 4 * select<u32>(1, context, length),
    ENDING,
  );
  return i32x4.add(i32x4.shl(i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(coded)), 5), ending);
}

/** Estimates the score that `quantise` would reach, spread over four lanes. */
export function roughScores(
  coefficients: usize,
  quantiser: usize,
  weight: f32,
  kind: u32,
  context: u32,
): v128 {
  const magic = v128.load32_splat(MAGIC);
  const deadZone = v128.load32_splat(DEAD_ZONE);
  const a = inSteps(coefficients, quantiser, 0);
  const b = inSteps(coefficients, quantiser, 1);
  const c = inSteps(coefficients, quantiser, 2);
  const d = inSteps(coefficients, quantiser, 3);
  const roundA = f32x4.add(f32x4.sub(a, deadZone), magic);
  const roundB = f32x4.add(f32x4.sub(b, deadZone), magic);
  const roundC = f32x4.add(f32x4.sub(c, deadZone), magic);
  const roundD = f32x4.add(f32x4.sub(d, deadZone), magic);
  const errors = f32x4.add(
    f32x4.add(
      weighted(f32x4.sub(a, f32x4.sub(roundA, magic)), v128.load(quantiser, WEIGHTS)),
      weighted(f32x4.sub(b, f32x4.sub(roundB, magic)), v128.load(quantiser, WEIGHTS + 16)),
    ),
    f32x4.add(
      weighted(f32x4.sub(c, f32x4.sub(roundC, magic)), v128.load(quantiser, WEIGHTS + 32)),
      weighted(f32x4.sub(d, f32x4.sub(roundD, magic)), v128.load(quantiser, WEIGHTS + 48)),
    ),
  );
  const magnitudes = inCodingOrder(
    i32x4.sub(roundA, magic),
    i32x4.sub(roundB, magic),
    i32x4.sub(roundC, magic),
    i32x4.sub(roundD, magic),
  );
  return f32x4.add(
    f32x4.mul(errors, f32x4.splat(weight)),
    f32x4.convert_i32x4_s(roughRate(magnitudes, kind, context)),
  );
}

export function sumOfScores(scores: v128): f32 {
  const pairs = f32x4.add(scores, swapHalves(scores));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

// For each coefficient, the trellis weighs the nearest magnitude against the one below it, and against ending the
// block. These arrays hold the nearest magnitude, the error of each of the three choices, and the exact magnitude.
const NEAREST = memory.data(4 * 64, 64);
const NEAREST_ERRORS = 64;
const LOWER_ERRORS = 128;
const ZERO_ERRORS = 192;
const EXACT = memory.data(64, 64);
// The choice is noted in the two low bits of its score.
const TAKES_LOWER = 1;
const ENDS = 2;
const TAGS = memory.data<i32>([TAKES_LOWER, ENDS, ~3]);
/** For each place, the best score from there on in each context. */
const BEST = memory.data(17 * 16, 64);
/** For each magnitude up to 2, the swizzle that spreads the lane of the context that follows it. */
// biome-ignore format: a line for each vector
const SPREADS = memory.data<u32>([
  0x03020100, 0x03020100, 0x03020100, 0x03020100,
  0x07060504, 0x07060504, 0x07060504, 0x07060504,
  0x0b0a0908, 0x0b0a0908, 0x0b0a0908, 0x0b0a0908,
], 16);

function asScores(errors: v128, weights: v128): v128 {
  const magic = v128.load32_splat(MAGIC);
  const quarters = f32x4.pmin(weighted(errors, weights), v128.load32_splat(LARGEST_QUARTERS));
  return i32x4.shl(i32x4.sub(f32x4.add(quarters, magic), magic), 2);
}

function nearestMagnitudes(coefficients: usize, quantiser: usize, column: usize): v128 {
  const magic = v128.load32_splat(MAGIC);
  const exact = f32x4.pmin(inSteps(coefficients, quantiser, column), v128.load32_splat(LARGEST_MAGNITUDE));
  const nearest = i32x4.sub(f32x4.add(exact, magic), magic);
  v128.store(16 * column, exact, EXACT);
  v128.store(16 * column, nearest, NEAREST);
  return nearest;
}

function weighChoices(quantiser: usize, quarterWeight: v128, column: usize): void {
  const to = NEAREST + 16 * column;
  const exact = v128.load(16 * column, EXACT);
  const error = f32x4.sub(exact, f32x4.convert_i32x4_s(v128.load(to)));
  const weights = f32x4.mul(v128.load(quantiser + 16 * column, WEIGHTS), quarterWeight);
  const lower = asScores(f32x4.add(error, v128.load32_splat(ONE)), weights);
  v128.store(to, asScores(error, weights), NEAREST_ERRORS);
  v128.store(to, i32x4.add(lower, v128.load32_splat(TAGS)), LOWER_ERRORS);
  v128.store(to, asScores(exact, weights), ZERO_ERRORS);
}

/** The score, in each context, of coding a magnitude and going on in the best way. */
function scoresWith(magnitude: u32, error: usize, rates: usize, following: v128): v128 {
  const own = i32x4.add(v128.load(rates + 16 * min(magnitude, LAST_RATED)), v128.load32_splat(error));
  return i32x4.add(own, i8x16.swizzle(following, v128.load(SPREADS + 16 * min(magnitude, 2))));
}

/**
 * Chooses the levels that give a block its least score, into `BLOCKS` and `RESIDUES`. Gives whether any is not zero.
 * A token's cost depends on the magnitude before it, so the search goes backwards, with a lane for each context.
 */
export function quantise(
  coefficients: usize,
  quantiser: usize,
  weight: f32,
  kind: u32,
  context: u32,
  index: usize,
): bool {
  const block = BLOCKS + BLOCK_BYTES * index;
  const nearest = inCodingOrder(
    nearestMagnitudes(coefficients, quantiser, 0),
    nearestMagnitudes(coefficients, quantiser, 1),
    nearestMagnitudes(coefficients, quantiser, 2),
    nearestMagnitudes(coefficients, quantiser, 3),
  );
  const end = usize(lengthOf(nearest));
  const first: usize = kind === AFTER_MEANS ? 1 : 0;
  store<u8>(block, context, CONTEXT);
  store<u8>(block, 0, LENGTH);
  if (end === 0) return false;
  const quarterWeight = f32x4.splat(0.25 * weight);
  weighChoices(quantiser, quarterWeight, 0);
  weighChoices(quantiser, quarterWeight, 1);
  weighChoices(quantiser, quarterWeight, 2);
  weighChoices(quantiser, quarterWeight, 3);

  let rates = RATES + KIND_BYTES * kind + PLACE_BYTES * end;
  let following = v128.load(rates, ENDING);
  let dropped = v128.load32_splat(TAGS, 4);
  for (let place = end; place-- > first; ) {
    const at = NEAREST + 4 * usize(load<u8>(place, COLUMN_ORDER));
    const magnitude = load<u32>(at);
    rates -= PLACE_BYTES;
    dropped = i32x4.add(dropped, v128.load32_splat(at, ZERO_ERRORS));
    // For a zero the lower choice is a zero too, with an error that makes it lose.
    const lower = scoresWith(magnitude - u32(magnitude !== 0), at + LOWER_ERRORS, rates, following);
    const ending = i32x4.add(v128.load(rates, ENDING), dropped);
    const best = i32x4.min_s(
      scoresWith(magnitude, at + NEAREST_ERRORS, rates, following),
      i32x4.min_s(lower, ending),
    );
    v128.store(16 * place, best, BEST);
    following = v128.and(best, v128.load32_splat(TAGS, 8));
  }

  let place = first;
  for (; place < end; place++) {
    const choice = load<u32>(16 * place + 4 * context, BEST) & 3;
    if (choice === ENDS) break;
    const at = 4 * usize(load<u8>(place, COLUMN_ORDER));
    const magnitude = load<i32>(at, NEAREST) - choice;
    const sign = load<i32>(coefficients + at) >> 31;
    const level = (magnitude ^ sign) - sign;
    store<i16>(block + 2 * place, level);
    store<i32>(
      RESIDUES + 64 * index + 4 * usize(load<u8>(place, ZIGZAG)),
      level * load<i32>(quantiser + at, STEPS),
    );
    context = min(magnitude, 2);
  }
  store<u8>(block, place, LENGTH);
  return place > first;
}
