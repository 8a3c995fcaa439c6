import { bytesPerSample, SAMPLE_TYPES } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import { modulo } from './edges.ts';
import { type Address, type Engine, LANES, type Loops, SAMPLE_BLOCK } from './engine.ts';
import { type RowReader, rowReader } from './row-source.ts';
import { RING_FORMATS, type Strategy } from './strategy.ts';
import { quantise, slotRange } from './weights.ts';

const CACHE_LINE = 64;

/** Bytes for a row. An odd number of cache lines, so that the rows of a column do not share a cache set. */
const pitchOf = (samples: number, sampleBytes: number): number =>
  (Math.ceil(((samples + SAMPLE_BLOCK) * sampleBytes) / CACHE_LINE) | 1) * CACHE_LINE;

/** The steps that rows go through, for one strip of output columns, bound to their places in memory. */
export class Passes {
  /** Rows that the ring holds: a multiple of `LANES`, with room for the taps and a batch at either end. */
  readonly ringRows: number;
  readonly #loops: Loops;
  readonly #memory: ArrayBuffer;
  readonly #bytes: Uint8Array;
  readonly #source: Rows;
  readonly #strategy: Strategy;
  readonly #read: RowReader;
  readonly #pixels: number;
  readonly #inSamples: number;
  readonly #outSamples: number;
  readonly #pitch: Record<'in' | 'out' | 'ring', number>;
  readonly #at: Record<
    'ring' | 'raw' | 'inRows' | 'inLanes' | 'outLanes' | 'outRows' | 'spans' | 'columns' | 'taps' | 'lines',
    Address
  >;
  readonly #tapRows: Int32Array;
  readonly #tapWeights: Int16Array | Float32Array | Float64Array;

  constructor(engine: Engine, source: Rows, strategy: Strategy, left: number, right: number) {
    const { columns, lines, verticalFirst, ring, precise } = strategy;
    const [from, to] = slotRange(columns, left, right);
    const columnWeights = columns.values.subarray(columns.offsets[left], columns.offsets[right]);
    this.#source = source;
    this.#strategy = strategy;
    this.#read = rowReader(source, columns.slots, lines.slots, from, to);
    this.#pixels = right - left;
    this.#inSamples = (to - from) * source.channels;
    this.#outSamples = this.#pixels * source.channels;
    this.ringRows = verticalFirst ? lines.mostTaps : LANES * (Math.ceil(lines.mostTaps / LANES) + 1);

    const [inPitch, outPitch] = [pitchOf(this.#inSamples, 4), pitchOf(this.#outSamples, 4)];
    const ringPitch = verticalFirst ? pitchOf(this.#inSamples, RING_FORMATS[ring].sampleBytes) : outPitch;
    this.#pitch = { in: inPitch, out: outPitch, ring: ringPitch };
    const at = {
      ring: this.ringRows * ringPitch,
      raw: Math.max(inPitch, outPitch),
      inRows: LANES * inPitch,
      inLanes: LANES * inPitch,
      outLanes: LANES * outPitch,
      outRows: LANES * outPitch,
      spans: pitchOf(this.#pixels, 8),
      columns: pitchOf(columnWeights.length, 8),
      taps: pitchOf(lines.mostTaps, 4),
      lines: pitchOf(lines.mostTaps, 8),
    };
    const { loops, memory, start } = engine(Object.values(at).reduce((sum, bytes) => sum + bytes));
    let next = start;
    for (const name of Object.keys(at) as (keyof typeof at)[]) [at[name], next] = [next, next + at[name]];
    this.#at = at;
    this.#loops = loops;
    this.#memory = memory;
    this.#bytes = new Uint8Array(memory);

    const Floats = precise ? Float64Array : Float32Array;
    new Floats(memory, at.columns, columnWeights.length).set(columnWeights);
    const spans = new Int32Array(memory, at.spans, 2 * this.#pixels);
    for (let pixel = left; pixel < right; pixel++) {
      spans[2 * (pixel - left)] = columns.first[pixel] - from;
      spans[2 * (pixel - left) + 1] = columns.offsets[pixel + 1] - columns.offsets[pixel];
    }
    this.#tapRows = new Int32Array(memory, at.taps, lines.mostTaps + 1);
    this.#tapWeights = new (ring === 'floats' ? Floats : Int16Array)(memory, at.lines, lines.mostTaps + 1);
  }

  ringRow(slot: number): Address {
    return this.#at.ring + modulo(slot, this.ringRows) * this.#pitch.ring;
  }

  /** One of the rows that `horizontal` reads. */
  inRow(lane: number): Address {
    return this.#at.inRows + lane * this.#pitch.in;
  }

  outRow(lane: number): Address {
    return this.#at.outRows + lane * this.#pitch.out;
  }

  /** Brings a source row to `to`, in the ring's format. */
  load(slot: number, to: Address): void {
    const { ring, linear, weighted } = this.#strategy;
    const [loops, raw, count] = [this.#loops, this.#at.raw, this.#inSamples];
    this.#read(slot, this.#bytes, ring === 'bytes' ? to : raw);
    if (ring === 'linearWords') loops.lineariseBytes(raw, to, count);
    if (ring !== 'floats') return;
    const { type, channels } = this.#source;
    if (type === 'uint8') loops.loadBytes(raw, to, count);
    else if (type === 'uint16') loops.loadWords(raw, to, count);
    else loops.loadFloats(raw, to, count);
    if (linear) loops.decodeSrgb(to, count, weighted ? channels : 0);
    if (weighted) loops.premultiply(to, count, channels);
  }

  /** Sums the ring's rows for output row `y`. */
  vertical(y: number, to: Address): void {
    const { lines, ring, precise, verticalFirst } = this.#strategy;
    const values = lines.values.subarray(lines.offsets[y], lines.offsets[y + 1]);
    const count = verticalFirst ? this.#inSamples : this.#outSamples;
    const [loops, at] = [this.#loops, this.#at];
    for (let k = 0, row = modulo(lines.first[y], this.ringRows); k <= values.length; k++) {
      this.#tapRows[k] = at.ring + row * this.#pitch.ring;
      if (++row === this.ringRows) row = 0;
    }
    if (ring === 'floats') {
      this.#tapWeights.set(values);
      (precise ? loops.verticalPrecise : loops.verticalFloats)(
        at.taps,
        at.lines,
        values.length,
        1,
        to,
        count,
      );
    } else {
      const { white, weightLimit } = RING_FORMATS[ring];
      const gain = 1 / (white * quantise(values, weightLimit, this.#tapWeights as Int16Array));
      const pass = ring === 'bytes' ? loops.verticalBytes : loops.verticalWords;
      pass(at.taps, at.lines, values.length, gain, to, count);
    }
  }

  /** Filters the `inRow`s into as many rows, laid out like the `outRow`s, from `to`. */
  horizontal(to: Address): void {
    const [loops, at] = [this.#loops, this.#at];
    const pass = this.#strategy.precise ? loops.horizontalPrecise : loops.horizontalFloats;
    loops.interleave(at.inRows, this.#pitch.in, at.inLanes, this.#inSamples);
    pass(at.inLanes, at.spans, at.columns, at.outLanes, this.#pixels, this.#source.channels);
    loops.deinterleave(at.outLanes, to, this.#pitch.out, this.#outSamples);
  }

  /** Turns a filtered row into output samples. Their bytes are valid until the next step. */
  finish(row: Address): Uint8Array {
    const { type, linear, weighted } = this.#strategy;
    const [loops, raw, count] = [this.#loops, this.#at.raw, this.#outSamples];
    const alphaEvery = weighted ? this.#source.channels : 0;
    // Where alpha rounds to nothing, colour is a ratio of rounding errors.
    const faintest = type === 'float32' ? 0 : 0.49 / SAMPLE_TYPES[type].max;
    if (weighted) loops.unpremultiply(row, count, alphaEvery, faintest);
    if (linear) loops.encodeSrgb(row, count, alphaEvery);
    if (type === 'uint8') loops.storeBytes(row, raw, count);
    if (type === 'uint16') loops.storeWords(row, raw, count);
    return new Uint8Array(this.#memory, type === 'float32' ? row : raw, count * bytesPerSample(type));
  }
}
