import type { Address } from '../base/wasm.ts';
import { modulo } from './edges.ts';
import { LANES } from './engine.ts';
import { RING_FORMATS, type Strategy } from './strategy.ts';
import type { Weights } from './weights.ts';

const batchOf = ({ verticalFirst, ring }: Strategy): number =>
  verticalFirst ? RING_FORMATS[ring].rowsPerTap : LANES;

/** The number of batches that holds the span, wherever in a batch it starts. */
const batchesOf = (strategy: Strategy): number => Math.ceil((strategy.ringSpan - 1) / batchOf(strategy)) + 1;

/** The rows that the vertical pass is reading. A slot always has the same place, so none is ever moved. */
export class Ring {
  /** Slots enter this many at a time, from one that is a multiple of it. */
  readonly batch: number;
  readonly #lines: Weights;
  readonly #rowsPerTap: number;
  readonly #start: Address;
  readonly #end: Address;
  readonly #pitch: number;
  /** The first slot of the batch in each place. */
  readonly #held: Float64Array;

  static bytesFor(strategy: Strategy, pitch: number): number {
    return (batchesOf(strategy) * batchOf(strategy) * pitch) / RING_FORMATS[strategy.ring].rowsPerTap;
  }

  constructor(strategy: Strategy, start: Address, pitch: number) {
    this.batch = batchOf(strategy);
    this.#lines = strategy.lines;
    this.#rowsPerTap = RING_FORMATS[strategy.ring].rowsPerTap;
    this.#start = start;
    this.#end = start + Ring.bytesFor(strategy, pitch);
    this.#pitch = pitch;
    this.#held = new Float64Array(batchesOf(strategy)).fill(Number.NaN);
  }

  /** The row that holds a slot, alone or in a pair. */
  rowOf(slot: number): Address {
    return (
      this.#start + Math.floor(modulo(slot, this.#held.length * this.batch) / this.#rowsPerTap) * this.#pitch
    );
  }

  after(row: Address): Address {
    return row + this.#pitch === this.#end ? this.#start : row + this.#pitch;
  }

  /** Calls `load` for each batch that output row `y` reads and that is not here yet. */
  fillFor(y: number, load: (first: number) => void): void {
    const { first, offsets } = this.#lines;
    const held = this.#held;
    const end = first[y] + offsets[y + 1] - offsets[y];
    const batchNumber = Math.floor(first[y] / this.batch);
    for (
      let slot = batchNumber * this.batch, place = modulo(batchNumber, held.length);
      slot < end;
      slot += this.batch
    ) {
      if (held[place] !== slot) load(slot);
      held[place] = slot;
      if (++place === held.length) place = 0;
    }
  }
}
