import type { Address } from '../base/wasm.ts';
import { modulo } from './edges.ts';
import { ENTRY } from './engine.ts';
import type { Ring } from './ring.ts';
import { RING_FORMATS, type Strategy } from './strategy.ts';

const LARGEST_INTEGER_WEIGHT = 32766;

/** Writes the tap lists that the vertical passes read. */
export class TapList {
  readonly #view: DataView;
  readonly #strategy: Strategy;
  readonly #ring: Ring;

  constructor(memory: ArrayBuffer, strategy: Strategy, ring: Ring) {
    this.#view = new DataView(memory);
    this.#strategy = strategy;
    this.#ring = ring;
  }

  /** Writes the head and taps that make output row `y` at `to`, and gives the address after them. */
  write(head: Address, y: number, to: Address): Address {
    const { lines, ring } = this.#strategy;
    const format = RING_FORMATS[ring];
    const values = lines.values.subarray(lines.offsets[y], lines.offsets[y + 1]);
    const lead = modulo(lines.first[y], format.rowsPerTap);
    const taps = head + ENTRY.bytes;
    const end = taps + Math.ceil((lead + values.length) / format.rowsPerTap) * ENTRY.bytes;
    for (let tap = taps, row = this.#ring.rowOf(lines.first[y]); tap < end; tap += ENTRY.bytes) {
      this.#view.setUint32(tap + ENTRY.row, row, true);
      row = this.#ring.after(row);
    }
    const one =
      format.rowsPerTap === 2
        ? this.#writePairs(taps, values, lead, format.weightLimit)
        : this.#writeFloats(taps, values);
    this.#view.setUint32(head + ENTRY.row, to, true);
    this.#view.setUint32(head + ENTRY.next, end, true);
    this.#view.setFloat32(head + ENTRY.weight, 1 / (one * format.white), true);
    return end;
  }

  /** Each of these gives the sum of the weights that it wrote. */
  #writeFloats(taps: Address, values: Float64Array): number {
    for (let k = 0, at = taps + ENTRY.weight; k < values.length; k++, at += ENTRY.bytes) {
      if (this.#strategy.precise) this.#view.setFloat64(at, values[k], true);
      else this.#view.setFloat32(at, values[k], true);
    }
    return 1;
  }

  /**
   * Integer weights, after `lead` zeros, that sum exactly to a power of two. It is as high as the format and the
   * largest weight allow, so that a great reduction's small weights keep their precision. Rounding the running
   * total keeps any run of weights within one unit of its true sum.
   */
  #writePairs(taps: Address, values: Float64Array, lead: number, limit: number): number {
    let one = limit;
    for (let k = 0; k < values.length; k++)
      while (Math.abs(values[k]) * one > LARGEST_INTEGER_WEIGHT) one /= 2;
    const end = (lead + values.length + 1) & ~1;
    for (let k = 0, total = 0, given = 0; k < end; k++) {
      if (k >= lead && k < lead + values.length) total += values[k - lead];
      const weight = Math.round(total * one) - given;
      given += weight;
      this.#view.setInt16(taps + (k >> 1) * ENTRY.bytes + ENTRY.weight + 2 * (k & 1), weight, true);
    }
    return one;
  }
}
