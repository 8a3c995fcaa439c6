import { WITH_MEAN } from '../../assembly/kinds';
import { DC, RECORD_BYTES, SUBBLOCKS, TRUE_MOTION } from '../../assembly/modes';
import {
  aboveRightOf,
  directionalPrediction,
  edgeOf,
  meanPrediction,
  meansOfThree,
  meansOfTwo,
  storeSubblock,
  trueMotionPrediction,
} from '../../assembly/prediction';
import { addResidue } from '../../assembly/transforms';
import { forwardTransform, squaredErrors, sumsOfLanes, swapHalves } from './forward';
import { QUANTISER_BYTES, quantise, roughScores, sumOfScores } from './quantise';
import { LUMA_RATES, SUBBLOCK_RATES } from './rates';
import { CANDIDATES, CODED_ABOVE, CODED_LEFT, RESIDUES, SEARCH, SOURCE } from './state';
import { subblockBase } from './tokens';
import { blockIn } from './whole';

// Luma that is predicted as sixteen subblocks, each from those that have been coded before it.

/** For each mode, the subblock's prediction, and its coefficients if the mode has been tried. */
const PREDICTIONS = memory.data(10 * 16, 64);
const TRIED = memory.data(10 * 64, 64);
/** The base of each subblock's mode tokens, as 16-bit numbers. */
export const MODE_BASES = memory.data(32, 16);

/** Puts the root of a weighted squared error on the scale of the modes' bits. */
const RANKING_SCALE: f32 = 8000;
/** Hardly any subblock scores less than this. */
const LEAST_SCORE: f32 = 200;

/** In this order most subblocks do not depend on the one before, so the processor can work on both at once. */
const ORDER = memory.data<u8>([0, 1, 2, 4, 3, 5, 6, 8, 7, 9, 10, 12, 11, 13, 14, 15]);

const MODES = memory.data<u32>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], 16);
const HIGH_BITS = memory.data<i32>([~15]);

function errorsOf(mode: u32, prediction: v128, source: v128): v128 {
  v128.store(PREDICTIONS + 16 * mode, prediction);
  return squaredErrors(source, prediction);
}

function directionalErrors(mode: u32, threes: v128, twos: v128, source: v128): v128 {
  return errorsOf(mode, directionalPrediction(mode, threes, twos), source);
}

/**
 * Ranks four modes by the root of their squared error, which grows about as a residue's bits do, plus their own bits.
 * Positive floats sort as integers do, so a rank can carry its mode in its low bits.
 */
function ranksOf(errors: v128, first: usize, rates: usize, weight: v128): v128 {
  const scores = f32x4.add(
    f32x4.sqrt(f32x4.mul(f32x4.convert_i32x4_s(errors), weight)),
    v128.load(rates + 4 * first),
  );
  return v128.or(v128.and(scores, v128.load32_splat(HIGH_BITS)), v128.load(MODES + 4 * first));
}

/** The least of twelve ranks, in every lane. */
function leastOf(a: v128, b: v128, c: v128): v128 {
  const four = i32x4.min_u(i32x4.min_u(a, b), c);
  const two = i32x4.min_u(four, swapHalves(four));
  return i32x4.min_u(two, v128.shuffle<i32>(two, two, 1, 0, 3, 2));
}

/**
 * Codes the luma as subblocks, and leaves their modes in the record and the decoder's samples in the frame. Gives 1 if they
 * have tokens and 0 if not, or -1 as soon as their score is unlikely to stay under `limit`.
 */
export function encodeSubblocks(
  record: usize,
  luma: usize,
  pitch: usize,
  quantisers: usize,
  weight: f32,
  limit: f32,
): i32 {
  const quantiser = quantisers + QUANTISER_BYTES * WITH_MEAN;
  const candidates = load<u32>(SEARCH, CANDIDATES);
  const rankingWeight = f32x4.splat(weight * RANKING_SCALE);
  let total = load<f32>(LUMA_RATES + 4 * SUBBLOCKS);
  let coded = 0;
  for (let done: usize = 0; done < 16; done++) {
    if (total + (16 - f32(done)) * LEAST_SCORE > limit) return -1;
    const i = usize(load<u8>(done, ORDER));
    const block = blockIn(luma, pitch, 4, i);
    const source = v128.load(SOURCE + 16 * i);
    const modeAbove = u32(load<u8>(record + ((i + 12) & 15)));
    const modeLeft = u32(load<u8>(record + i + (i & 3 ? -1 : 3 - RECORD_BYTES)));
    const rates = SUBBLOCK_RATES + 48 * (10 * modeAbove + modeLeft);
    const above = CODED_ABOVE + (i & 3);
    const left = CODED_LEFT + (i >> 2);
    const context = u32(load<u8>(above) + load<u8>(left));

    const edge = edgeOf(block, pitch, aboveRightOf(i, block, luma, pitch));
    const threes = meansOfThree(edge);
    const twos = meansOfTwo(edge);
    const basic = sumsOfLanes(
      errorsOf(DC, meanPrediction(edge), source),
      errorsOf(TRUE_MOTION, trueMotionPrediction(edge), source),
      directionalErrors(2, threes, twos, source),
      directionalErrors(3, threes, twos, source),
    );
    const steep = sumsOfLanes(
      directionalErrors(4, threes, twos, source),
      directionalErrors(5, threes, twos, source),
      directionalErrors(6, threes, twos, source),
      directionalErrors(7, threes, twos, source),
    );
    const down = directionalErrors(8, threes, twos, source);
    const up = directionalErrors(9, threes, twos, source);
    let a = ranksOf(basic, 0, rates, rankingWeight);
    let b = ranksOf(steep, 4, rates, rankingWeight);
    let c = ranksOf(sumsOfLanes(down, up, down, up), 8, rates, rankingWeight);

    // Only the best ranked modes are transformed and scored. A score carries its mode as a rank does.
    let best = u32.MAX_VALUE;
    for (let tried: u32 = 0; tried < candidates; tried++) {
      const least = leastOf(a, b, c);
      a = v128.or(a, i32x4.eq(a, least));
      b = v128.or(b, i32x4.eq(b, least));
      c = v128.or(c, i32x4.eq(c, least));
      const mode = i32x4.extract_lane(least, 0) & 15;
      forwardTransform(source, v128.load(PREDICTIONS + 16 * mode), TRIED + 64 * mode);
      const score =
        sumOfScores(roughScores(TRIED + 64 * mode, quantiser, weight, WITH_MEAN, context)) +
        load<f32>(rates + 4 * mode);
      best = min(best, (reinterpret<u32>(score) & ~15) | mode);
    }
    const mode = best & 15;
    total += reinterpret<f32>(best);

    const hasTokens = quantise(TRIED + 64 * mode, quantiser, weight, WITH_MEAN, context, i);
    storeSubblock(block, pitch, v128.load(PREDICTIONS + 16 * mode));
    if (hasTokens) addResidue(RESIDUES + 64 * i, true, block, pitch);
    store<u8>(record + i, mode);
    store<u16>(MODE_BASES + 2 * i, subblockBase(modeAbove, modeLeft));
    store<bool>(above, hasTokens);
    store<bool>(left, hasTokens);
    coded |= i32(hasTokens);
  }
  return total > limit ? -1 : coded;
}
