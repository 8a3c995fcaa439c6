import { AFTER_MEANS, CHROMA, OF_MEANS, WITH_MEAN } from '../../assembly/kinds';
import { DC, RECORD_BYTES, SUBBLOCKS } from '../../assembly/modes';
import { QUANTISER_BYTES } from './quantise';
import { CANDIDATES, CODED_ABOVE, CODED_LEFT, FIRST_CHROMA, MEANS, SEARCH } from './state';
import { encodeSubblocks, MODE_BASES } from './subblocks';
import {
  CHROMA_CODES,
  EMPTY_TOKEN,
  LUMA_CODES,
  recordBlock,
  recordCode,
  SEGMENT_CODES,
  SUBBLOCK_CODES,
} from './tokens';
import { chooseChromaMode, chooseWholeMode, copySource, encodeChroma, encodeWhole, tryWhole } from './whole';

/** A record has the latest subblock modes of its column of macroblocks, and then their `CODED_ABOVE`. */
const RECORD_FLAGS = 16;

let nextMode: usize = 0;

export function modesEnd(): usize {
  return nextMode;
}

function recordModes(record: usize, segment: i32, isEmpty: i32, lumaMode: u32, chromaMode: u32): void {
  let to = nextMode;
  if (segment >= 0) to = recordCode(to, SEGMENT_CODES + segment, 0);
  if (isEmpty >= 0) {
    store<u16>(to, EMPTY_TOKEN + isEmpty);
    to += 2;
  }
  to = recordCode(to, LUMA_CODES + lumaMode, 0);
  if (lumaMode === SUBBLOCKS)
    for (let i: usize = 0; i < 16; i++)
      to = recordCode(to, SUBBLOCK_CODES + load<u8>(record + i), load<u16>(MODE_BASES + 2 * i));
  nextMode = recordCode(to, CHROMA_CODES + chromaMode, 0);
}

function recordBlocks(to: usize, hasSubblocks: bool): usize {
  if (!hasSubblocks) to = recordBlock(to, MEANS, OF_MEANS);
  const lumaKind = hasSubblocks ? WITH_MEAN : AFTER_MEANS;
  for (let i: usize = 0; i < MEANS; i++) to = recordBlock(to, i, i < FIRST_CHROMA ? lumaKind : CHROMA);
  return to;
}

export function encodeMacroblocks(
  records: usize,
  count: usize,
  segments: usize,
  weights: usize,
  allQuantisers: usize,
  luma: usize,
  blues: usize,
  reds: usize,
  pitch: usize,
  hasAbove: bool,
  marksEmpty: bool,
  modes: usize,
  tokens: usize,
): usize {
  const searches = load<u32>(SEARCH, CANDIDATES) > 0;
  const chromaPitch = pitch / 2;
  nextMode = modes;
  v128.store(CODED_LEFT, i32x4.splat(0));
  for (let x: usize = 0; x < count; x++, luma += 16, blues += 8, reds += 8) {
    const record = records + RECORD_BYTES * x;
    const segment = segments ? i32(load<u8>(segments + x)) : -1;
    const quantisers = allQuantisers + 4 * QUANTISER_BYTES * max(segment, 0);
    const weight = load<f32>(weights + 8 * x);
    const chromaWeight = load<f32>(weights + 8 * x, 4);
    const hasLeft = x > 0;
    const codedLeft = v128.load(CODED_LEFT);
    v128.store(CODED_ABOVE, v128.load(record, RECORD_FLAGS));
    copySource(luma, pitch, 4, 0);
    copySource(blues, chromaPitch, 2, FIRST_CHROMA);
    copySource(reds, chromaPitch, 2, FIRST_CHROMA + 4);

    const wholeMode = searches ? chooseWholeMode(luma, pitch, weight, hasAbove, hasLeft) : DC;
    const limit = tryWhole(wholeMode, luma, pitch, quantisers, weight, hasAbove, hasLeft);
    let coded = searches ? encodeSubblocks(record, luma, pitch, quantisers, weight, limit) : -1;
    const hasSubblocks = coded >= 0;
    if (!hasSubblocks) {
      // This undoes what the subblocks have noted.
      v128.store(CODED_ABOVE, v128.load(record, RECORD_FLAGS));
      v128.store(CODED_LEFT, codedLeft);
      v128.store(record, i8x16.splat(i8(wholeMode)));
      coded = i32(encodeWhole(wholeMode, luma, pitch, quantisers, weight, hasAbove, hasLeft));
    }

    const chromaMode = searches
      ? chooseChromaMode(blues, reds, chromaPitch, chromaWeight, hasAbove, hasLeft)
      : DC;
    for (let plane: usize = 0; plane < 2; plane++)
      coded |= i32(
        encodeChroma(
          chromaMode,
          plane,
          plane ? reds : blues,
          chromaPitch,
          quantisers,
          chromaWeight,
          hasAbove,
          hasLeft,
        ),
      );
    v128.store(record, v128.load(CODED_ABOVE), RECORD_FLAGS);

    recordModes(
      record,
      segment,
      marksEmpty ? i32(!coded) : -1,
      hasSubblocks ? SUBBLOCKS : wholeMode,
      chromaMode,
    );
    if (coded || !marksEmpty) tokens = recordBlocks(tokens, hasSubblocks);
  }
  return tokens;
}
