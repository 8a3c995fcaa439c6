import { createRaster, type Raster } from '../../base/raster.ts';
import type { Address } from '../../base/wasm.ts';
import { BATCH, FRACTION, type Loops, pitchOf, type Workspace } from '../engine.ts';
import type { Levels } from './image.ts';
import type { PlaneTables, Term } from './tables.ts';

/** Between the passes, a pair of columns takes this many bytes. */
const PAIR_BYTES = 4 * BATCH;

/** The sizes of the areas that a filter needs, until `allocate` has made them addresses. */
export type Areas = Record<'ring' | 'pairs' | 'sums' | 'polarSums' | 'rows' | 'tables', Address>;

const arraysOf = ({ lines, columns }: Term) => [lines.spans, lines.values, columns.spans, columns.values];

/** A band may bring this many more lines than a batch waits for. */
const ringLinesOf = ({ schedule }: PlaneTables, bandLines: number): number => schedule.span + bandLines;

export function areasFor(tables: PlaneTables, bandLines: number): Areas {
  const { terms, width, pitch, period, reach, schedule } = tables;
  return {
    ring: (ringLinesOf(tables, bandLines) + schedule.mostTaps) * pitch,
    pairs: pitchOf(Math.max(period, reach), PAIR_BYTES),
    sums: pitchOf(width, 2 * BATCH),
    polarSums: terms.length > 1 ? pitchOf(width, 2 * BATCH) : 0,
    rows: pitchOf(width, BATCH),
    tables: terms.flatMap(arraysOf).reduce((sum, { byteLength }) => sum + pitchOf(byteLength, 1), 0),
  };
}

/**
 * Takes one plane's lines of coefficients as they are decoded, and makes each batch of rows as soon as it can. Lines
 * go round a ring, whose first ones are repeated after its end so that a row's taps never wrap.
 */
export class PlaneFilter {
  /** One for each of the levels. */
  readonly results: readonly Raster[];
  readonly #tables: PlaneTables;
  readonly #levels: readonly (Levels | undefined)[];
  readonly #at: Areas;
  readonly #loops: Loops;
  readonly #bytes: Uint8Array;
  readonly #ringLines: number;
  /** The addresses of each term's arrays, in the order of `arraysOf`. */
  readonly #addresses: Address[][];
  #arrived = 0;
  #batch = 0;

  /** Undefined levels are JFIF's. Others are made by changing the sums, so only the last may be another. */
  constructor(
    tables: PlaneTables,
    bandLines: number,
    at: Areas,
    { loops, memory }: Workspace,
    levels: readonly (Levels | undefined)[],
  ) {
    this.#levels = levels;
    this.results = levels.map(() => createRaster(tables, 1, 'uint8'));
    this.#tables = tables;
    this.#at = at;
    this.#loops = loops;
    this.#bytes = new Uint8Array(memory);
    this.#ringLines = ringLinesOf(tables, bandLines);
    let next = at.tables;
    const store = ({ buffer, byteLength }: Int16Array | Int32Array): Address => {
      const address = next;
      this.#bytes.set(new Uint8Array(buffer), address);
      next += pitchOf(byteLength, 1);
      return address;
    };
    this.#addresses = tables.terms.map((term) => {
      const addresses = arraysOf(term).map(store);
      const spans = new Int32Array(memory, addresses[0], term.lines.spans.length);
      for (let first = 1; first < spans.length; first += 2) spans[first] %= this.#ringLines;
      return addresses;
    });
  }

  get isDone(): boolean {
    return this.#batch === this.#tables.schedule.needed.length;
  }

  push(lines: Uint8Array): void {
    const { pitch, schedule } = this.#tables;
    const { ring } = this.#at;
    const ringBytes = this.#ringLines * pitch;
    const start = (this.#arrived % this.#ringLines) * pitch;
    const repeated = Math.min(lines.length, schedule.mostTaps * pitch - start);
    const room = ringBytes + schedule.mostTaps * pitch - start;
    this.#bytes.set(lines.length > room ? lines.subarray(0, room) : lines, ring + start);
    if (start + lines.length > ringBytes) this.#bytes.set(lines.subarray(ringBytes - start), ring);
    if (repeated > 0) this.#bytes.copyWithin(ring + ringBytes + start, ring + start, ring + start + repeated);
    this.#arrived += lines.length / pitch;
    while (!this.isDone && this.#arrived >= schedule.needed[this.#batch])
      this.#makeRows(BATCH * this.#batch++);
  }

  #makeRows(top: number): void {
    const { width, terms } = this.#tables;
    const { sums, polarSums } = this.#at;
    const polarSpans = terms.at(1)?.lines.spans;
    this.#filter(0, top, sums);
    if (polarSpans && polarSpans[2 * top] < polarSpans[2 * (top + BATCH)]) {
      this.#filter(1, top, polarSums);
      const words = new Int16Array(this.#bytes.buffer);
      for (let i = 0; i < width * BATCH; i++) words[sums / 2 + i] += words[polarSums / 2 + i];
    }
    for (let i = 0; i < this.results.length; i++) this.#store(top, this.results[i], this.#levels[i]);
  }

  #store(top: number, { data, width, height }: Raster, levels?: Levels): void {
    const { sums, rows } = this.#at;
    // The levels change before the samples are rounded, since rounding twice shows at high qualities.
    if (levels) {
      const { middle, span } = levels;
      this.#loops.scaleColumns(
        sums,
        width,
        Math.round((span / 255) * 2 ** 15),
        Math.round((middle - 128) * 2 ** FRACTION.columns),
      );
    }
    this.#loops.storeColumns(sums, rows, width);
    data.set(this.#bytes.subarray(rows, rows + Math.min(BATCH, height - top) * width), top * width);
  }

  #filter(term: number, top: number, to: Address): void {
    const { pitch, width, period, reach } = this.#tables;
    const { ring, pairs } = this.#at;
    const addresses = this.#addresses[term];
    this.#loops.filterPlaneRows(ring, pitch, addresses[0] + 8 * top, addresses[1], pairs, 2 * period);
    for (let pair = period; pair < reach; pair += period)
      this.#bytes.copyWithin(
        pairs + pair * PAIR_BYTES,
        pairs,
        pairs + Math.min(period, reach - pair) * PAIR_BYTES,
      );
    this.#loops.filterPlaneColumns(pairs, addresses[2], addresses[3], to, width);
  }
}
