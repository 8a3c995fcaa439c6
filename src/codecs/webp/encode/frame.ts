import type { Raster, Size } from '../../../base/raster.ts';
import { bytesOf } from '../../../base/raster.ts';
import { CACHE_LINE } from '../../../base/wasm.ts';
import { RECORD_BYTES } from '../loops.ts';
import { MACROBLOCK, SEGMENTS } from '../tables.ts';
import { prepareCodes } from './codes.ts';
import { fixedHeader, headerTokens } from './header.ts';
import type { EncoderArena } from './loops.ts';
import { openEncoderArena, SEARCH_FIELD } from './loops.ts';
import { measureMasking } from './masking.ts';
import { MOST_PARTITION_BYTES, ModeBudget } from './mode-budget.ts';
import { FramePlane } from './planes.ts';
import { quantisersOf } from './quantisers.ts';
import type { Quantisation } from './segments.ts';
import { planQuantisation } from './segments.ts';
import { Statistics } from './statistics.ts';

export interface FrameSettings {
  /** The quantiser step of a usual macroblock's luma. */
  readonly step: number;
  /** How many of a subblock's ten modes are tried in full. */
  readonly candidates: number;
  /** Has 1 for each macroblock that nobody will see, which is then coded as cheaply as it can be. */
  readonly hidden?: Uint8Array;
}

export interface EncodedFrame {
  /** The content of a `VP8 ` chunk. */
  readonly data: Buffer;
  /** What a decoder makes of it before its loop filter. These last until the next frame is encoded. */
  readonly planes: readonly FramePlane[];
}

/** The tokens of a macroblock take at most this many bytes: 400 coefficients of 21 tokens, and 18 modes and flags of 7. */
const MOST_TOKEN_BYTES = 2 * (400 * 21 + 32);
const MOST_MODE_BYTES = 2 * 19 * 7;
/** The rates are refreshed after this many macroblocks, and then whenever their number has grown by the factor. */
const FIRST_REFRESH = 60;
const REFRESH_GROWTH = 1.8;

/** Writes recorded tokens as one partition. */
function writePartition(arena: EncoderArena, pieces: readonly Uint8Array[]): Uint8Array {
  const staging = arena.allocate(pieces.reduce((most, { length }) => Math.max(most, length), 0));
  // A token takes two bytes, and at most one once it is coded.
  const start = arena.allocate(pieces.reduce((sum, { length }) => sum + length / 2, CACHE_LINE));
  const { bytes, loops } = arena;
  let end = start;
  loops.startBits();
  for (const piece of pieces) {
    bytes.set(piece, staging);
    end = loops.writeBits(staging, staging + piece.length, end);
  }
  return bytes.slice(start, loops.finishBits(end));
}

/** Chooses every macroblock's modes and levels, and gives the tokens of both partitions, a piece for each row. */
function searchRows(
  arena: EncoderArena,
  [luma, blues, reds]: readonly FramePlane[],
  { width: across, height: down }: Size,
  quantisation: Quantisation,
  statistics: Statistics,
  budget: ModeBudget,
  candidates: number,
) {
  const segments = quantisation.indices.length > 1 ? arena.store(quantisation.segments) : 0;
  const weights = arena.store(quantisation.weights);
  const quantisers = arena.store(quantisersOf(quantisation));
  const records = arena.allocate((across + 1) * RECORD_BYTES) + RECORD_BYTES;
  const modes = arena.allocate(across * MOST_MODE_BYTES + CACHE_LINE);
  const tokens = arena.allocate(across * MOST_TOKEN_BYTES + CACHE_LINE);
  const { bytes, integers, loops } = arena;
  const floats = new Float32Array(bytes.buffer);
  const search = loops.SEARCH.value / 4;
  const pieces = { modes: [] as Uint8Array[], tokens: [] as Uint8Array[] };
  for (let row = 0, nextRefresh = 0, ratedWeight = 0; row < down; row++) {
    const first = row * across;
    integers[search + SEARCH_FIELD.candidates] = budget.allowsSearch ? candidates : 0;
    if (first >= nextRefresh || budget.modeWeight !== ratedWeight) {
      ratedWeight = budget.modeWeight;
      floats[search + SEARCH_FIELD.modeWeight] = ratedWeight;
      statistics.adapt();
      nextRefresh = Math.max(FIRST_REFRESH, first * REFRESH_GROWTH);
    }
    const end = loops.encodeMacroblocks(
      records,
      across,
      segments && segments + first,
      weights + 8 * first,
      quantisers,
      luma.rowAt(row),
      blues.rowAt(row),
      reds.rowAt(row),
      luma.pitch,
      row > 0,
      budget.allowsExtras,
      modes,
      tokens,
    );
    luma.extendBelow(row);
    loops.countTokens(tokens, end);
    loops.countTokens(modes, loops.modesEnd());
    const ownModes = bytes.slice(modes, loops.modesEnd());
    budget.spend(new Uint16Array(ownModes.buffer));
    pieces.modes.push(ownModes);
    pieces.tokens.push(bytes.slice(tokens, end));
  }
  return pieces;
}

/** Encodes Y and halved Cb and Cr, in narrow levels, as a VP8 key frame. */
export function encodeFrame(
  source: readonly Raster[],
  { step, candidates, hidden }: FrameSettings,
): EncodedFrame {
  const [size] = source;
  const macroblocks = {
    width: Math.ceil(size.width / MACROBLOCK),
    height: Math.ceil(size.height / MACROBLOCK),
  };
  const arena = openEncoderArena();
  prepareCodes(arena);
  const planes = source.map(
    (plane, i) => new FramePlane(arena, plane, i === 0 ? MACROBLOCK : MACROBLOCK / 2),
  );
  const budget = new ModeBudget(macroblocks);
  const masking = measureMasking(arena, planes[0], macroblocks, hidden);
  const quantisation = planQuantisation(masking, step, budget.allowsExtras ? SEGMENTS : 1, hidden);
  const statistics = new Statistics(arena);
  const { modes, tokens } = searchRows(
    arena,
    planes,
    macroblocks,
    quantisation,
    statistics,
    budget,
    candidates,
  );
  const header = headerTokens(quantisation, statistics.settle(), budget.allowsExtras);
  const first = writePartition(arena, [bytesOf(header), ...modes]);
  if (first.length > MOST_PARTITION_BYTES)
    throw new Error('The modes of a WebP frame outgrew their partition.');
  return {
    data: Buffer.concat([fixedHeader(size, first.length), first, writePartition(arena, tokens)]),
    planes,
  };
}
