import type { Size } from '../../base/raster.ts';
import { type Address, rowPitch } from '../../base/wasm.ts';
import { NARROW_LEVELS, type PlanarImage, type PlaneLayout } from '../../resample/planes/image.ts';
import { declineUnless } from '../shared/declined.ts';
import { VIDEO_PLANES, writeLines } from '../shared/sample-lines.ts';
import { readFrameHeader } from './frame-header.ts';
import { openArena, RECORD_BYTES, type Vp8Arena } from './loops.ts';
import { ABOVE, LEFT, MACROBLOCK, MODE_PROBABILITIES } from './tables.ts';

/*
 * libwebp gives whole RGB frames, or reduces with a filter that aliases. This decodes a lossy picture's planes a row
 * of macroblocks at a time instead. It leaves out the loop filter, as libwebp does when it reduces: prediction does
 * not depend on it, and a reduction smooths the edges of blocks as well.
 */

const LEAST_REDUCTION = 2;

const LUMA = { side: MACROBLOCK, ...NARROW_LEVELS.luma };
const CHROMA = { side: MACROBLOCK / 2, ...NARROW_LEVELS.chroma };

/** One plane's samples in the latest row of macroblocks, with a row above and a column to the left. */
class Band {
  readonly start: Address;
  readonly #arena: Vp8Arena;
  readonly #kind: typeof LUMA;
  readonly #layout: PlaneLayout;
  readonly #pitch: number;
  readonly #width: number;
  readonly #lines: Address;

  constructor(arena: Vp8Arena, kind: typeof LUMA, layout: PlaneLayout, macroblocks: number, pitch: number) {
    const area = arena.allocate((kind.side + 2) * pitch);
    this.start = area + pitch + MACROBLOCK;
    this.#lines = arena.allocate((kind.side / 2) * layout.pitch);
    this.#arena = arena;
    this.#kind = kind;
    this.#layout = layout;
    this.#pitch = pitch;
    this.#width = macroblocks * kind.side;
    arena.bytes.fill(ABOVE, area, area + pitch).fill(LEFT, area + pitch, area + (kind.side + 1) * pitch);
  }

  /** Gives the lines that the core wants of this row, and makes its last samples the next one's row above. */
  finish(row: number): Uint8Array {
    const { bytes, loops } = this.#arena;
    const { side } = this.#kind;
    const rows = { start: this.start, pitch: this.#pitch, top: row * side, count: side };
    const to = writeLines(loops, rows, this.#kind, this.#layout, this.#lines);
    const above = this.start - this.#pitch;
    const last = this.start + (side - 1) * this.#pitch;
    bytes.copyWithin(above - 1, last - 1, last + this.#width);
    // The last macroblock predicts from four samples beyond the picture.
    bytes.fill(bytes[above + this.#width - 1], above + this.#width, above + this.#width + 4);
    return bytes.subarray(this.#lines, to);
  }
}

function openBands(
  frame: Buffer,
  { width, height }: Size,
  layouts: readonly PlaneLayout[],
): () => Uint8Array[] {
  const arena = openArena();
  const { loops } = arena;
  const { modes, partitions, segmentProbabilities, fullProbability, automaton, steps } = readFrameHeader(
    arena,
    frame,
  );
  const across = Math.ceil(width / MACROBLOCK);
  const pitch = rowPitch((across + 2) * MACROBLOCK);
  const modeProbabilities = arena.store(MODE_PROBABILITIES);
  const records = arena.allocate((across + 1) * RECORD_BYTES) + RECORD_BYTES;
  const bands = layouts.map(
    (layout, plane) => new Band(arena, plane === 0 ? LUMA : CHROMA, layout, across, pitch),
  );
  const [luma, blues, reds] = bands.map(({ start }) => start);
  let row = -1;
  return () => {
    if (++row * MACROBLOCK >= height) throw new Error('A band was asked for after the last.');
    const tokens = partitions[row % partitions.length];
    loops.resume(modes);
    loops.readModes(records, across, modeProbabilities, segmentProbabilities, fullProbability);
    declineUnless(loops.suspend(modes) >= 0);
    loops.resume(tokens);
    loops.decodeMacroblocks(records, across, automaton, steps, luma, blues, reds, pitch, row > 0);
    declineUnless(loops.suspend(tokens) >= 0);
    return bands.map((band) => band.finish(row));
  };
}

/** `frame` is a `VP8 ` chunk's data, whose fixed part has been checked. */
export const planesOfFrame = (frame: Buffer, size: Size): PlanarImage => ({
  width: size.width,
  height: size.height,
  ...VIDEO_PLANES,
  leastReduction: LEAST_REDUCTION,
  openBands: (layouts) => openBands(frame, size, layouts),
});
