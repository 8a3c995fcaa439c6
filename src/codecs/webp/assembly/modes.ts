import { readBit } from './bits';

// RFC 6386, section 11. Each mode of a whole block is given the number of the subblock mode that resembles it.
export const DC: u32 = 0;
export const TRUE_MOTION: u32 = 1;
export const VERTICAL: u32 = 2;
export const HORIZONTAL: u32 = 3;
export const SUBBLOCKS: u32 = 10;

// A macroblock's record. The subblocks' modes come first.
export const RECORD_BYTES = 32;
export const LUMA_MODE = 16;
export const CHROMA_MODE = 17;
export const SEGMENT = 18;
export const IS_EMPTY = 19;

/** A tree's entry is the place of the next pair, or a mode's negative. */
export const LUMA_TREE = memory.data<i8>([-10, 2, 4, 6, 0, -2, -3, -1]);
export const CHROMA_TREE = memory.data<i8>([0, 2, -2, 4, -3, -1]);
export const SUBBLOCK_TREE = memory.data<i8>([
  0, 2, -1, 4, -2, 6, 8, 12, -3, 10, -5, -6, -4, 14, -7, 16, -8, -9,
]);
export const SEGMENT_TREE = memory.data<i8>([2, 4, 0, -1, -2, -3]);

export const LUMA_PROBABILITIES = memory.data<u8>([145, 156, 163, 128]);
export const CHROMA_PROBABILITIES = memory.data<u8>([142, 114, 183]);

function readTree(tree: usize, probabilities: usize): u8 {
  let node = 0;
  do node = load<i8>(tree + node + i32(inline.always(readBit(load<u8>(probabilities + (node >> 1))))));
  while (node > 0);
  return u8(-node);
}

// Each record still holds the modes of the macroblock above. The record before the first stands for what lies beyond the
// left edge.
export function readModes(
  records: usize,
  count: usize,
  modeProbabilities: usize,
  segmentProbabilities: usize,
  fullProbability: i32,
): void {
  for (let record = records; record < records + count * RECORD_BYTES; record += RECORD_BYTES) {
    if (segmentProbabilities) store<u8>(record, readTree(SEGMENT_TREE, segmentProbabilities), SEGMENT);
    if (fullProbability >= 0) store<bool>(record, readBit(fullProbability), IS_EMPTY);
    const mode = readTree(LUMA_TREE, LUMA_PROBABILITIES);
    store<u8>(record, mode, LUMA_MODE);
    if (mode !== SUBBLOCKS) v128.store(record, i8x16.splat(mode));
    else {
      for (let i: usize = 0; i < 16; i++) {
        const above = usize(load<u8>(record + ((i + 12) & 15)));
        const left = usize(load<u8>(record + i + (i & 3 ? -1 : 3 - RECORD_BYTES)));
        store<u8>(record + i, readTree(SUBBLOCK_TREE, modeProbabilities + 9 * (10 * above + left)));
      }
    }
    store<u8>(record, readTree(CHROMA_TREE, CHROMA_PROBABILITIES), CHROMA_MODE);
  }
}
