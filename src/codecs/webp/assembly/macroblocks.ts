import { readBit, walk } from './bits';
import { AFTER_MEANS, CHROMA, OF_MEANS, WITH_MEAN } from './kinds';
import { CHROMA_MODE, IS_EMPTY, LUMA_MODE, RECORD_BYTES, SEGMENT, SUBBLOCKS } from './modes';
import { aboveRightOf, predictBlock, predictSubblock } from './prediction';
import { addResidue, dequantise, spreadMeans } from './transforms';

/**
 * A record's flags say whether the last block in each column had tokens: four for luma, two for each chroma plane, and
 * one for the block of means. `LEFT` has the same for each row.
 */
const ABOVE = 20;
const LEFT = memory.data(16, 16);
const MEANS_CONTEXT = 8;

/** Sixteen blocks of luma, eight of chroma and the one of means. Whatever has been read is cleared as it is used. */
const BLOCKS = memory.data(25 * 64, 64);
const MEANS = BLOCKS + 24 * 64;

/** Reads a square of blocks, and gives the set of those that have tokens. */
function readSquare(
  record: usize,
  context: usize,
  side: usize,
  automaton: usize,
  kind: usize,
  to: usize,
): u32 {
  let coded: u32 = 0;
  for (let i: usize = 0; i < side * side; i++) {
    const above = record + ABOVE + context + (i & (side - 1));
    const left = LEFT + context + (i >> ctz(side));
    const start = load<u32>(automaton + 8 * (3 * kind + load<u8>(above) + load<u8>(left)));
    // The first bit says whether the block is empty.
    const hasTokens = inline.always(readBit(start & 255));
    if (hasTokens) walk(automaton, load<u32>(automaton + (start >> 8), 8), to + 64 * i);
    store<bool>(above, hasTokens);
    store<bool>(left, hasTokens);
    coded |= u32(hasTokens) << i;
  }
  return coded;
}

const HAS_MEANS: u32 = 1 << 24;

/** Gives the set of blocks that have tokens. */
function readMacroblock(record: usize, automaton: usize, steps: usize): u32 {
  const sharesMeans = load<u8>(record, LUMA_MODE) !== SUBBLOCKS;
  if (load<bool>(record, IS_EMPTY)) {
    store<u64>(record, 0, ABOVE);
    store<u64>(LEFT, 0);
    if (sharesMeans) store<u8>(record, 0, ABOVE + MEANS_CONTEXT);
    if (sharesMeans) store<u8>(LEFT + MEANS_CONTEXT, 0);
    return 0;
  }
  const hasMeans = sharesMeans && readSquare(record, MEANS_CONTEXT, 1, automaton, OF_MEANS, MEANS) > 0;
  const luma = readSquare(record, 0, 4, automaton, sharesMeans ? AFTER_MEANS : WITH_MEAN, BLOCKS);
  const blues = readSquare(record, 4, 2, automaton, CHROMA, BLOCKS + 16 * 64);
  const coded = luma | (blues << 16) | (readSquare(record, 6, 2, automaton, CHROMA, BLOCKS + 20 * 64) << 20);
  for (let left = coded; left; left &= left - 1)
    dequantise(BLOCKS + 64 * ctz(left), steps + (ctz(left) < 16 ? 0 : 8));
  if (!hasMeans) return coded;
  dequantise(MEANS, steps + 4);
  spreadMeans(MEANS, BLOCKS);
  return coded | HAS_MEANS;
}

function makeLuma(record: usize, coded: u32, luma: usize, pitch: usize, hasAbove: bool, hasLeft: bool): void {
  const mode = load<u8>(record, LUMA_MODE);
  if (mode !== SUBBLOCKS) inline.always(predictBlock(mode, luma, pitch, 16, hasAbove, hasLeft));
  if (mode !== SUBBLOCKS && !(coded & (HAS_MEANS | 0xffff))) return;
  for (let i: usize = 0; i < 16; i++) {
    const block = luma + 4 * (i & 3) + (i & 12) * pitch;
    const hasTokens = bool((coded >> i) & 1);
    if (mode === SUBBLOCKS)
      predictSubblock(load<u8>(record + i), block, pitch, aboveRightOf(i, block, luma, pitch));
    if (hasTokens || coded & HAS_MEANS) addResidue(BLOCKS + 64 * i, hasTokens, block, pitch);
  }
}

function makeChroma(
  mode: u32,
  coded: u32,
  blocks: usize,
  chroma: usize,
  pitch: usize,
  hasAbove: bool,
  hasLeft: bool,
): void {
  inline.always(predictBlock(mode, chroma, pitch, 8, hasAbove, hasLeft));
  for (let left = coded & 15; left; left &= left - 1) {
    const i = ctz(left);
    addResidue(blocks + 64 * i, true, chroma + 4 * (i & 1) + 2 * (i & 2) * pitch, pitch);
  }
}

export function decodeMacroblocks(
  records: usize,
  count: usize,
  automaton: usize,
  steps: usize,
  luma: usize,
  blues: usize,
  reds: usize,
  pitch: usize,
  hasAbove: bool,
): void {
  v128.store(LEFT, i32x4.splat(0));
  for (let x: usize = 0, record = records; x < count; x++, record += RECORD_BYTES) {
    const coded = readMacroblock(record, automaton, steps + 12 * usize(load<u8>(record, SEGMENT)));
    const mode = load<u8>(record, CHROMA_MODE);
    makeLuma(record, coded, luma + 16 * x, pitch, hasAbove, x > 0);
    makeChroma(mode, coded >> 16, BLOCKS + 16 * 64, blues + 8 * x, pitch, hasAbove, x > 0);
    makeChroma(mode, coded >> 20, BLOCKS + 20 * 64, reds + 8 * x, pitch, hasAbove, x > 0);
  }
}
