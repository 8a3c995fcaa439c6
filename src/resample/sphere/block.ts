import { bytesOf, bytesPerSample, type Region, type SampleType, sampleTypeOf } from '../../base/raster.ts';
import { type Address, CACHE_LINE } from '../../base/wasm.ts';
import { finishRow, loadRow } from '../coding.ts';
import { allocate, type Engine, type Loops, pitchOf } from '../engine.ts';
import type { Kernel } from '../kernel.ts';
import { RING_FORMATS } from '../strategy.ts';
import { type Camera, COLUMN_FLOATS, columnOf, ROW_FLOATS, rowOf } from './camera.ts';
import { copyEndlessRow } from './patch.ts';
import type { Level, Ripmap } from './ripmap.ts';
import { type TapTable, type TapTables, tapTablesFor, WEIGHT_ONE } from './taps.ts';

/** Large enough that copying a patch's margins costs little, and small enough for the patch to stay in cache. */
export const BLOCK = { width: 128, height: 64 };

const PATCH_BYTES = 2 ** 20;

/** Positions in a patch, with their phases, must fit a float's 23 bits. */
const LONGEST_PATCH_SIDE = 2048;

export interface Range {
  readonly least: number;
  readonly most: number;
}

/** What a block's pixels span along one axis of the source, in radians. */
export interface Spread {
  readonly position: Range;
  readonly footprint: Range;
}

/** How a block reads one axis of a level. */
export interface Reach extends Range {
  /** A position times `gain` plus `offset` gives a pixel of the level, which is then clamped to the range. */
  readonly gain: number;
  readonly offset: number;
  /** The pixels that are copied into the patch. */
  readonly first: number;
  readonly count: number;
  readonly taps: number;
  readonly table: keyof TapTables;
}

type Area = 'columns' | 'rows' | 'spots' | 'ranges' | 'raw' | 'patch' | 'out';

const SPOT_PITCH = pitchOf(BLOCK.width * BLOCK.height);

const inLines = (bytes: number): number => Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;

/** The steps that each block of an output goes through, bound to their places in memory. */
export class BlockSteps {
  readonly #source: Ripmap;
  readonly #kernel: Kernel;
  readonly #type: SampleType;
  /** Opaque bytes are filtered as integers, two rows at a time. */
  readonly #paired: boolean;
  readonly #loops: Loops;
  readonly #bytes: Uint8Array<ArrayBuffer>;
  readonly #floats: Float32Array;
  readonly #at: Record<Area, Address>;
  readonly #columnPitch: number;
  readonly #tables: TapTables;
  readonly #tablesAt: Record<'floats' | 'words', Record<keyof TapTables, Address>>;

  constructor(engine: Engine, source: Ripmap, camera: Camera, kernel: Kernel) {
    const { channels, data } = source.raster;
    this.#source = source;
    this.#kernel = kernel;
    this.#type = sampleTypeOf(data);
    this.#paired = this.#type === 'uint8' && !source.weighted;
    this.#columnPitch = pitchOf(camera.width);
    this.#tables = tapTablesFor(kernel);
    const { enlarging, reducing } = this.#tables;
    const sizes = (kind: 'floats' | 'words') => ({
      enlarging: inLines(enlarging[kind].byteLength),
      reducing: inLines(reducing[kind].byteLength),
    });
    const out = pitchOf(BLOCK.width * BLOCK.height * channels);
    this.#tablesAt = { floats: sizes('floats'), words: sizes('words') };
    this.#at = {
      columns: COLUMN_FLOATS * this.#columnPitch,
      rows: pitchOf(ROW_FLOATS * camera.height),
      spots: 4 * SPOT_PITCH,
      ranges: CACHE_LINE,
      raw: Math.max(out, 2 * pitchOf(LONGEST_PATCH_SIDE * channels)),
      patch: PATCH_BYTES,
      out,
    };
    const { loops, memory } = allocate(engine, this.#at, this.#tablesAt.floats, this.#tablesAt.words);
    this.#loops = loops;
    this.#bytes = new Uint8Array(memory);
    this.#floats = new Float32Array(memory);
    for (const kind of ['floats', 'words'] as const)
      for (const name of ['enlarging', 'reducing'] as const)
        this.#bytes.set(bytesOf(this.#tables[name][kind]), this.#tablesAt[kind][name]);
    for (let x = 0; x < camera.width; x++) {
      const column = columnOf(camera, x);
      for (let i = 0; i < COLUMN_FLOATS; i++)
        this.#floats[(this.#at.columns + i * this.#columnPitch) / 4 + x] = column[i];
    }
    for (let y = 0; y < camera.height; y++)
      this.#floats.set(rowOf(camera, y), this.#at.rows / 4 + ROW_FLOATS * y);
  }

  /** Finds where the block's pixels look. Their longitudes are counted from `origin`. */
  locate({ x, y, width, height }: Region, origin: number): [across: Spread, down: Spread] {
    const [loops, at] = [this.#loops, this.#at];
    const { cylindrical } = this.#source.placement;
    loops.locatePixels(
      at.columns + 4 * x,
      this.#columnPitch,
      at.rows + 4 * ROW_FLOATS * y,
      width,
      height,
      origin,
      cylindrical,
      at.spots,
      SPOT_PITCH,
    );
    const range = (array: number): Range => {
      loops.findRange(at.spots + array * SPOT_PITCH, width * height, at.ranges);
      return { least: this.#floats[at.ranges / 4], most: this.#floats[at.ranges / 4 + 1] };
    };
    return [
      { position: range(0), footprint: range(2) },
      { position: range(1), footprint: range(3) },
    ];
  }

  /** One of the four arrays of `locatePixels`, until `filter` replaces them. */
  located(array: number): Float32Array {
    return this.#floats.subarray((this.#at.spots + array * SPOT_PITCH) / 4);
  }

  holds(across: Reach, down: Reach): boolean {
    const lines = this.#paired ? Math.ceil(down.count / 2) : down.count;
    const bytes = (lines + 1) * pitchOf(across.count * this.#source.raster.channels);
    return bytes <= PATCH_BYTES && Math.max(across.count, down.count) <= LONGEST_PATCH_SIDE;
  }

  /** Gives the samples of the block that was located last. They are valid until the next step. */
  filter(level: Level, across: Reach, down: Reach, pixels: number): Uint8Array {
    const [loops, at, paired] = [this.#loops, this.#at, this.#paired];
    const {
      linear,
      weighted,
      raster: { channels },
    } = this.#source;
    const linePitch = pitchOf(across.count * channels);
    this.#loadPatch(level, across, down, linePitch);
    this.#aim(0, across, 'floats', pixels);
    this.#aim(1, down, paired ? 'words' : 'floats', pixels);
    const groups = Math.ceil(across.taps / 4);
    const lines = paired ? (down.taps >> 1) + 1 : down.taps;
    const gain = paired ? 1 / (WEIGHT_ONE * RING_FORMATS[linear ? 'linear' : 'bytes'].white) : 1;
    (paired ? loops.gatherPairs : loops.gatherFloats)(
      at.spots,
      SPOT_PITCH,
      pixels,
      at.patch,
      linePitch,
      groups,
      lines,
      channels,
      gain,
      at.out,
    );
    const samples = finishRow(
      loops,
      { type: this.#type, linear, weighted },
      channels,
      at.out,
      at.raw,
      pixels * channels,
    );
    return this.#bytes.subarray(samples, samples + pixels * channels * bytesPerSample(this.#type));
  }

  #aim(
    axis: number,
    { gain, offset, least, most, first, table }: Reach,
    kind: 'floats' | 'words',
    pixels: number,
  ): void {
    const { mostStretch, phaseBits, rowLength, [kind]: weights }: TapTable = this.#tables[table];
    const positions = this.#at.spots + axis * SPOT_PITCH;
    const rowBytes = rowLength * weights.BYTES_PER_ELEMENT;
    this.#loops.aimTaps(
      positions,
      positions + 2 * SPOT_PITCH,
      pixels,
      gain,
      offset - first,
      least - first,
      most - first,
      mostStretch,
      this.#kernel.radius,
      this.#tablesAt[kind][table] + rowBytes,
      rowBytes,
      phaseBits,
    );
  }

  #loadPatch(level: Level, across: Reach, down: Reach, linePitch: number): void {
    const loops = this.#loops;
    const { raw, patch } = this.#at;
    const {
      placement,
      linear,
      weighted,
      raster: { channels },
    } = this.#source;
    const [samples, end] = [across.count * channels, down.first + down.count];
    const read = (row: number, to: Address) =>
      copyEndlessRow(level.rows, placement, across.first, row, across.count, this.#bytes, to);
    const lower = raw + linePitch;
    const pair = linear ? loops.pairLinear : loops.pairBytes;
    const coding = { type: this.#type, linear, weighted };
    level.need(down.first, end + 1);
    for (let row = down.first, line = patch; row < end; row++, line += linePitch) {
      read(row, raw);
      if (this.#paired) {
        read(++row, lower);
        pair(raw, lower, line, samples);
      } else loadRow(loops, coding, channels, raw, line, samples);
    }
  }
}
