import { bytesPerSample } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import type { Address } from '../base/wasm.ts';
import { type Coding, finishRow, loadRow } from './coding.ts';
import { allocate, ENTRY, type Engine, LANES, type Loops, pitchOf } from './engine.ts';
import { Ring } from './ring.ts';
import { type RowReader, rowReader } from './row-source.ts';
import { RING_FORMATS, type Strategy } from './strategy.ts';
import { TapList } from './tap-list.ts';
import { slotRange } from './weights.ts';

/** A rectangle of output pixels, its right and bottom excluded. */
export interface Tile {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

type Area = 'ring' | 'raw' | 'inRows' | 'inLanes' | 'outLanes' | 'outRows' | 'spans' | 'weights' | 'taps';

const retired: Passes[] = [];

/** The steps that rows go through for one tile, bound to their places in memory. */
export class Passes {
  readonly ring: Ring;
  readonly #loops: Loops;
  readonly #bytes: Uint8Array<ArrayBuffer>;
  readonly #source: Coding & Pick<Rows, 'channels'>;
  readonly #strategy: Strategy;
  #read: RowReader;
  readonly #pixels: number;
  readonly #inSamples: number;
  readonly #outSamples: number;
  readonly #pitch: Record<'in' | 'out', number>;
  readonly #at: Record<Area, Address>;
  readonly #taps: TapList;

  constructor(engine: Engine, source: Rows, strategy: Strategy, { left, right, top, bottom }: Tile) {
    const { columns, lines, verticalFirst, precise } = strategy;
    const [from, to] = slotRange(columns, left, right);
    const weights = columns.values.subarray(columns.offsets[left], columns.offsets[right]);
    this.#source = {
      type: source.type,
      channels: source.channels,
      linear: strategy.linear,
      weighted: strategy.weighted,
    };
    this.#strategy = strategy;
    this.#read = rowReader(source, columns.slots, [from, to], lines.slots, slotRange(lines, top, bottom));
    this.#pixels = right - left;
    this.#inSamples = (to - from) * source.channels;
    this.#outSamples = this.#pixels * source.channels;

    const inPitch = pitchOf(this.#inSamples);
    const outPitch = pitchOf(this.#outSamples);
    this.#pitch = { in: inPitch, out: outPitch };
    const ringPitch = verticalFirst ? inPitch : outPitch;
    const at = {
      ring: Ring.bytesFor(strategy, ringPitch),
      raw: Math.max(inPitch, outPitch),
      inRows: LANES * inPitch,
      inLanes: LANES * inPitch,
      outLanes: LANES * outPitch,
      outRows: LANES * outPitch,
      spans: pitchOf(this.#pixels, 8),
      weights: pitchOf(weights.length, precise ? 8 : 4),
      taps: pitchOf(LANES * (lines.mostTaps + 1), ENTRY.bytes),
    };
    const { loops, memory } = allocate(engine, at);
    this.#at = at;
    this.#loops = loops;
    this.#bytes = new Uint8Array(memory);
    this.ring = new Ring(strategy, at.ring, ringPitch);
    this.#taps = new TapList(memory, strategy, this.ring);

    new (precise ? Float64Array : Float32Array)(memory, at.weights, weights.length).set(weights);
    const spans = new Int32Array(memory, at.spans, 2 * this.#pixels);
    for (let pixel = left; pixel < right; pixel++) {
      spans[2 * (pixel - left)] = columns.first[pixel] - from;
      spans[2 * (pixel - left) + 1] = columns.offsets[pixel + 1] - columns.offsets[pixel];
    }
  }

  /**
   * Drops the source, and keeps this object alive until the next one retires. If no instance were left, a full
   * collection would drop all code optimised for these classes, and the next job would have to compile it again.
   */
  retire(): void {
    this.#read = () => {};
    retired[0] = this;
  }

  /** One of the rows that `horizontal` reads. */
  inRow(lane: number): Address {
    return this.#at.inRows + lane * this.#pitch.in;
  }

  outRow(lane: number): Address {
    return this.#at.outRows + lane * this.#pitch.out;
  }

  /** Brings a source row to `to`, ready to be filtered. */
  loadFloats(slot: number, to: Address): void {
    const loops = this.#loops;
    const raw = this.#at.raw;
    const count = this.#inSamples;
    const { channels } = this.#source;
    this.#read(slot, this.#bytes, raw);
    if (this.#strategy.ring === 'premultiplied') loops.loadPremultipliedBytes(raw, to, count, channels);
    else loadRow(loops, this.#source, channels, raw, to, count);
  }

  /** Brings the batch of source rows that starts at `slot` straight into the ring. */
  loadIntoRing(slot: number): void {
    const { ring } = this.#strategy;
    if (this.ring.batch === 1) {
      this.loadFloats(slot, this.ring.rowOf(slot));
      return;
    }
    const [upper, lower] = [this.#at.raw, this.#at.raw + this.#pitch.in / 2];
    this.#read(slot, this.#bytes, upper);
    this.#read(slot + 1, this.#bytes, lower);
    (ring === 'bytes' ? this.#loops.pairBytes : this.#loops.pairLinear)(
      upper,
      lower,
      this.ring.rowOf(slot),
      this.#inSamples,
    );
  }

  /** Sums the ring's rows into `lanes` output rows from `y`: the `inRow`s if this pass is first, else the `outRow`s. */
  vertical(y: number, lanes: number): void {
    const { ring, precise, verticalFirst } = this.#strategy;
    const loops = this.#loops;
    let end = this.#at.taps;
    for (let lane = 0; lane < lanes; lane++) {
      end = this.#taps.write(end, y + lane, verticalFirst ? this.inRow(lane) : this.outRow(lane));
    }
    const floatPass = precise ? loops.verticalPrecise : loops.verticalFloats;
    const pass = RING_FORMATS[ring].rowsPerTap === 2 ? loops.verticalPairs : floatPass;
    pass(this.#at.taps, end, verticalFirst ? this.#inSamples : this.#outSamples);
  }

  /** Filters the `inRow`s into as many rows, laid out like the `outRow`s, from `to`. */
  horizontal(to: Address): void {
    const [loops, at] = [this.#loops, this.#at];
    const pass = this.#strategy.precise ? loops.horizontalPrecise : loops.horizontalFloats;
    loops.interleave(at.inRows, this.#pitch.in, at.inLanes, this.#inSamples);
    pass(at.inLanes, at.spans, at.weights, at.outLanes, this.#pixels, this.#source.channels);
    loops.deinterleave(at.outLanes, to, this.#pitch.out, this.#outSamples);
  }

  /** Turns a filtered row into output samples. Their bytes are valid until the next step. */
  finish(row: Address): Uint8Array {
    const [strategy, count] = [this.#strategy, this.#outSamples];
    const samples = finishRow(this.#loops, strategy, this.#source.channels, row, this.#at.raw, count);
    return new Uint8Array(this.#bytes.buffer, samples, count * bytesPerSample(strategy.type));
  }
}
