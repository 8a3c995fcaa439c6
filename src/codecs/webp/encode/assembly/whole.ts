import { AFTER_MEANS, CHROMA, OF_MEANS } from '../../assembly/kinds';
import { DC } from '../../assembly/modes';
import { predictBlock } from '../../assembly/prediction';
import { addResidue, spreadMeans } from '../../assembly/transforms';
import { forwardTransform, gatherMeans, loadBlock, squaredErrors, sumOfLanes } from './forward';
import { QUANTISER_BYTES, quantise, roughScores, sumOfScores } from './quantise';
import { CHROMA_RATES, LUMA_RATES } from './rates';
import {
  CHROMA_FLAGS,
  CODED_ABOVE,
  CODED_LEFT,
  COEFFICIENTS,
  FIRST_CHROMA,
  MEANS,
  MEANS_FLAG,
  RESIDUES,
  SOURCE,
} from './state';

// Luma that is predicted as one block of 16 samples a side, and chroma, which always is as two of 8.

/** A squared error is 4 times as large in the coefficients. Chroma's counts for more, as its blocks often get no tokens. */
const LUMA_ERROR_SCALE: f32 = 4;
const CHROMA_ERROR_SCALE: f32 = 11;

/** The address of block `i` in a square of `side` blocks. */
export function blockIn(square: usize, pitch: usize, side: usize, i: usize): usize {
  return square + 4 * (i & (side - 1)) + 4 * (i >> ctz(side)) * pitch;
}

/** The picture's own rows: those of luma, or eight that each hold a row of both chroma planes. */
const ROWS = memory.data(16 * 16, 64);

export function copySource(square: usize, pitch: usize, side: usize, first: usize): void {
  for (let i: usize = 0; i < side * side; i++)
    v128.store(SOURCE + 16 * (first + i), loadBlock(blockIn(square, pitch, side, i), pitch));
}

/** Keeps a square's rows before prediction overwrites them. */
function keepRows(square: usize, pitch: usize, side: usize, to: usize): void {
  for (let y: usize = 0; y < side; y++) {
    if (side === 16) v128.store(to + 16 * y, v128.load(square + y * pitch));
    else store<u64>(to + 16 * y, load<u64>(square + y * pitch));
  }
}

function transformSquare(square: usize, pitch: usize, side: usize, first: usize): void {
  for (let i: usize = 0; i < side * side; i++) {
    const prediction = loadBlock(blockIn(square, pitch, side, i), pitch);
    forwardTransform(v128.load(SOURCE + 16 * (first + i)), prediction, COEFFICIENTS + 64 * (first + i));
  }
}

/** Quantises a square of blocks, whose flags start at `flags`. Gives the set of those that have tokens. */
function quantiseSquare(
  side: usize,
  first: usize,
  flags: usize,
  kind: u32,
  quantisers: usize,
  weight: f32,
): u32 {
  let coded: u32 = 0;
  for (let i: usize = 0; i < side * side; i++) {
    const above = CODED_ABOVE + flags + (i & (side - 1));
    const left = CODED_LEFT + flags + (i >> ctz(side));
    const context = load<u8>(above) + load<u8>(left);
    const hasTokens = quantise(
      COEFFICIENTS + 64 * (first + i),
      quantisers + QUANTISER_BYTES * kind,
      weight,
      kind,
      context,
      first + i,
    );
    store<bool>(above, hasTokens);
    store<bool>(left, hasTokens);
    coded |= u32(hasTokens) << i;
  }
  return coded;
}

/** The mode of a whole luma block with the least error and bits. `weight` turns a squared error into a score. */
export function chooseWholeMode(luma: usize, pitch: usize, weight: f32, hasAbove: bool, hasLeft: bool): u32 {
  keepRows(luma, pitch, 16, ROWS);
  let best = DC;
  let least = f32.MAX_VALUE;
  for (let mode = DC; mode < 4; mode++) {
    inline.always(predictBlock(mode, luma, pitch, 16, hasAbove, hasLeft));
    let errors = i32x4.splat(0);
    for (let y: usize = 0; y < 16; y++)
      errors = i32x4.add(errors, squaredErrors(v128.load(16 * y, ROWS), v128.load(luma + y * pitch)));
    const score = weight * LUMA_ERROR_SCALE * f32(sumOfLanes(errors)) + load<f32>(LUMA_RATES + 4 * mode);
    best = select<u32>(mode, best, score < least);
    least = min(least, score);
  }
  return best;
}

/** Transforms the luma as it is with that mode, and estimates its score. */
export function tryWhole(
  mode: u32,
  luma: usize,
  pitch: usize,
  quantisers: usize,
  weight: f32,
  hasAbove: bool,
  hasLeft: bool,
): f32 {
  inline.always(predictBlock(mode, luma, pitch, 16, hasAbove, hasLeft));
  transformSquare(luma, pitch, 4, 0);
  gatherMeans(COEFFICIENTS, COEFFICIENTS + 64 * MEANS);
  const context = load<u8>(CODED_ABOVE + MEANS_FLAG) + load<u8>(CODED_LEFT + MEANS_FLAG);
  let scores = roughScores(
    COEFFICIENTS + 64 * MEANS,
    quantisers + QUANTISER_BYTES * OF_MEANS,
    weight,
    OF_MEANS,
    context,
  );
  for (let i: usize = 0; i < 16; i++)
    scores = f32x4.add(
      scores,
      roughScores(COEFFICIENTS + 64 * i, quantisers + QUANTISER_BYTES * AFTER_MEANS, weight, AFTER_MEANS, 0),
    );
  return sumOfScores(scores) + load<f32>(LUMA_RATES + 4 * mode);
}

/** Codes the luma that `tryWhole` has transformed, and leaves the decoder's samples in the frame. Gives whether it has tokens. */
export function encodeWhole(
  mode: u32,
  luma: usize,
  pitch: usize,
  quantisers: usize,
  weight: f32,
  hasAbove: bool,
  hasLeft: bool,
): bool {
  inline.always(predictBlock(mode, luma, pitch, 16, hasAbove, hasLeft));
  const hasMeans = quantiseSquare(1, MEANS, MEANS_FLAG, OF_MEANS, quantisers, weight) !== 0;
  const coded = quantiseSquare(4, 0, 0, AFTER_MEANS, quantisers, weight);
  if (hasMeans) spreadMeans(RESIDUES + 64 * MEANS, RESIDUES);
  for (let left: u32 = hasMeans ? 0xffff : coded; left; left &= left - 1) {
    const i = ctz(left);
    addResidue(RESIDUES + 64 * i, bool((coded >> i) & 1), blockIn(luma, pitch, 4, i), pitch);
  }
  return hasMeans || coded !== 0;
}

/** The mode of both chroma planes. */
export function chooseChromaMode(
  blues: usize,
  reds: usize,
  pitch: usize,
  weight: f32,
  hasAbove: bool,
  hasLeft: bool,
): u32 {
  keepRows(blues, pitch, 8, ROWS);
  keepRows(reds, pitch, 8, ROWS + 8);
  let best = DC;
  let least = f32.MAX_VALUE;
  for (let mode = DC; mode < 4; mode++) {
    inline.always(predictBlock(mode, blues, pitch, 8, hasAbove, hasLeft));
    inline.always(predictBlock(mode, reds, pitch, 8, hasAbove, hasLeft));
    let errors = i32x4.splat(0);
    for (let y: usize = 0; y < 8; y++) {
      const both = v128.load64_lane(reds + y * pitch, v128.load64_zero(blues + y * pitch), 1);
      errors = i32x4.add(errors, squaredErrors(v128.load(16 * y, ROWS), both));
    }
    const error = f32(sumOfLanes(errors));
    const score = weight * CHROMA_ERROR_SCALE * error + load<f32>(CHROMA_RATES + 4 * mode);
    best = select<u32>(mode, best, score < least);
    least = min(least, score);
  }
  return best;
}

/** Codes one chroma plane, 0 or 1, and leaves the decoder's samples in the frame. Gives whether it has tokens. */
export function encodeChroma(
  mode: u32,
  plane: usize,
  square: usize,
  pitch: usize,
  quantisers: usize,
  weight: f32,
  hasAbove: bool,
  hasLeft: bool,
): bool {
  const first = FIRST_CHROMA + 4 * plane;
  inline.always(predictBlock(mode, square, pitch, 8, hasAbove, hasLeft));
  transformSquare(square, pitch, 2, first);
  const coded = quantiseSquare(2, first, CHROMA_FLAGS + 2 * plane, CHROMA, quantisers, weight);
  for (let left = coded; left; left &= left - 1)
    addResidue(RESIDUES + 64 * (first + ctz(left)), true, blockIn(square, pitch, 2, ctz(left)), pitch);
  return coded !== 0;
}
