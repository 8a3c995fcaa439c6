import { createRaster, type Raster } from '../../base/raster.ts';
import type { Address } from '../../base/wasm.ts';
import { BATCH, FRACTION, type Loops, pitchOf, type Workspace } from '../engine.ts';
import type { FixedWeights } from './project.ts';
import type { PlaneTables, Term } from './tables.ts';

/** Between the passes, a pair of columns takes this many bytes. */
const PAIR_BYTES = 4 * BATCH;

type Area = 'ring' | 'pairs' | 'sums' | 'polarSums' | 'rows' | 'tables';

/** The pair of slots after an output's last. */
const endOf = ({ spans }: FixedWeights, output: number): number =>
  spans[2 * output + 1] + spans[2 * output + 2] - spans[2 * output];

const isEmpty = ({ spans }: FixedWeights, from: number, to: number): boolean =>
  spans[2 * from] === spans[2 * to];

const arraysOf = ({ lines, columns }: Term) => [lines.spans, lines.values, columns.spans, columns.values];

/** Takes one plane's lines of coefficients as they are decoded, and makes each batch of rows as soon as it can. */
export class PlaneFilter {
  /** The sizes of the areas that it needs, until `allocate` has made them addresses. */
  readonly at: Record<Area, Address>;
  readonly result: Raster;
  readonly #tables: PlaneTables;
  readonly #terms: readonly Term[];
  /** For each batch, how many lines must have arrived. */
  readonly #needed: Int32Array;
  readonly #ringLines: number;
  /** Pairs of columns in the layout, and those that the last taps reach on a wrapped axis. */
  readonly #period: number;
  #reach = 0;
  #arrived = 0;
  #batch = 0;
  #loops!: Loops;
  #bytes!: Uint8Array;
  /** For each term, where its `arraysOf` are. */
  #addresses: Address[][] = [];

  constructor(tables: PlaneTables, bandLines: number) {
    const { direct, polar, width, height, columns, pitch } = tables;
    this.#tables = tables;
    this.#terms = polar ? [direct, polar] : [direct];
    this.result = createRaster(tables, 1, 'uint8');
    this.#period = columns.starts[columns.kept.length] / 2;
    this.#needed = new Int32Array(Math.ceil(height / BATCH));
    const earliest = new Float64Array(this.#needed.length).fill(Infinity);
    for (const { lines, columns } of this.#terms) {
      for (let x = 0; x < width; x++) this.#reach = Math.max(this.#reach, endOf(columns, x));
      for (let y = 0; y < height; y++) {
        if (isEmpty(lines, y, y + 1)) continue;
        const batch = Math.floor(y / BATCH);
        earliest[batch] = Math.min(earliest[batch], lines.spans[2 * y + 1]);
        this.#needed[batch] = Math.max(this.#needed[batch], endOf(lines, y));
      }
    }
    // A batch runs once its own lines and all earlier batches' have come, which may be a band more than it needs.
    let [arrived, span] = [0, 0];
    for (const [batch, needed] of this.#needed.entries()) {
      arrived = Math.max(arrived, needed);
      span = Math.max(span, arrived - earliest[batch]);
    }
    this.#ringLines = span + bandLines;
    this.at = {
      ring: this.#ringLines * pitch,
      pairs: pitchOf(Math.max(this.#period, this.#reach), PAIR_BYTES),
      sums: pitchOf(width, 2 * BATCH),
      polarSums: polar ? pitchOf(width, 2 * BATCH) : 0,
      rows: pitchOf(width, BATCH),
      tables: this.#terms.flatMap(arraysOf).reduce((sum, { byteLength }) => sum + pitchOf(byteLength, 1), 0),
    };
  }

  get isDone(): boolean {
    return this.#batch === this.#needed.length;
  }

  bind({ loops, memory }: Workspace): void {
    this.#loops = loops;
    this.#bytes = new Uint8Array(memory);
    let next = this.at.tables;
    this.#addresses = this.#terms.map((term) => {
      const addresses = arraysOf(term).map(({ buffer, byteLength }) => {
        this.#bytes.set(new Uint8Array(buffer), next);
        next += pitchOf(byteLength, 1);
        return next - pitchOf(byteLength, 1);
      });
      const spans = new Int32Array(memory, addresses[0], term.lines.spans.length);
      for (let at = 1; at < spans.length; at += 2) spans[at] %= this.#ringLines;
      return addresses;
    });
  }

  push(lines: Uint8Array): void {
    if (this.isDone) return;
    const { pitch } = this.#tables;
    const start = (this.#arrived % this.#ringLines) * pitch;
    const room = this.#ringLines * pitch - start;
    this.#bytes.set(lines.length > room ? lines.subarray(0, room) : lines, this.at.ring + start);
    if (lines.length > room) this.#bytes.set(lines.subarray(room), this.at.ring);
    this.#arrived += lines.length / pitch;
    for (; this.#arrived >= this.#needed[this.#batch]; this.#batch++) this.#makeRows(this.#batch * BATCH);
  }

  #makeRows(top: number): void {
    const { width, height, polar } = this.#tables;
    const { sums, polarSums, rows } = this.at;
    this.#filter(0, top, sums);
    if (polar && !isEmpty(polar.lines, top, top + BATCH)) {
      this.#filter(1, top, polarSums);
      const words = new Int16Array(this.#bytes.buffer);
      for (let i = 0; i < width * BATCH; i++) words[sums / 2 + i] += words[polarSums / 2 + i];
    }
    this.#loops.storeColumns(sums, rows, width);
    this.result.data.set(
      this.#bytes.subarray(rows, rows + Math.min(BATCH, height - top) * width),
      top * width,
    );
  }

  #filter(term: number, top: number, to: Address): void {
    const { pitch, width } = this.#tables;
    const { lines, columns } = this.#terms[term];
    const [lineSpans, lineValues, columnSpans, columnValues] = this.#addresses[term];
    const { ring, pairs } = this.at;
    const period = this.#period;
    const ringEnd = ring + this.#ringLines * pitch;
    this.#loops.filterCoefficientRows(
      ring,
      ringEnd,
      pitch,
      lineSpans + 8 * top,
      lineValues,
      lines.bits - FRACTION.rows,
      pairs,
      2 * period,
    );
    for (let pair = period; pair < this.#reach; pair += period)
      this.#bytes.copyWithin(
        pairs + pair * PAIR_BYTES,
        pairs,
        pairs + Math.min(period, this.#reach - pair) * PAIR_BYTES,
      );
    const shift = columns.bits + FRACTION.rows - FRACTION.columns;
    this.#loops.filterCoefficientColumns(pairs, columnSpans, columnValues, shift, to, width);
  }
}
