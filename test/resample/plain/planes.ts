import { BATCH, FRACTION, type Loops } from '../../../src/resample/engine.ts';

type PlaneLoops = Pick<Loops, 'filterPlaneRows' | 'filterPlaneColumns' | 'scaleColumns' | 'storeColumns'>;

const ROW_SHIFT = FRACTION.weights - FRACTION.rows;
const COLUMN_SHIFT = FRACTION.weights + FRACTION.rows - FRACTION.columns;

export function plainPlaneLoops(memory: ArrayBuffer): PlaneLoops {
  const bytes = new Uint8ClampedArray(memory);
  const words = new Int16Array(memory);
  const integers = new Int32Array(memory);

  /** `pairAt` gives the address of each pair of inputs by its number. */
  function filtered(span: number, weights: number, shift: number, pairAt: (pair: number) => number): number {
    const [start, first, end] = integers.subarray(span / 4);
    let sum = 2 ** (shift - 1);
    for (let i = 0; i < 2 * (end - start); i++)
      sum += words[pairAt(first + (i >> 1)) / 2 + (i & 1)] * words[weights / 2 + 2 * start + i];
    return Math.min(32767, Math.max(-32768, sum >> shift));
  }

  return {
    filterPlaneRows(lines, pitch, spans, weights, to, count) {
      for (let y = 0; y < BATCH; y++) {
        for (let x = 0; x < count; x++) {
          const pairAt = (line: number) => lines + line * pitch + 4 * x;
          words[to / 2 + 2 * ((x >> 1) * BATCH + y) + (x & 1)] = filtered(
            spans + 8 * y,
            weights,
            ROW_SHIFT,
            pairAt,
          );
        }
      }
    },
    filterPlaneColumns(from, spans, weights, to, pixels) {
      for (let x = 0; x < pixels; x++) {
        for (let y = 0; y < BATCH; y++) {
          const pairAt = (pair: number) => from + 4 * (pair * BATCH + y);
          words[to / 2 + x * BATCH + y] = filtered(spans + 8 * x, weights, COLUMN_SHIFT, pairAt);
        }
      }
    },
    scaleColumns(columns, pixels, gain, bias) {
      const level = 2 ** FRACTION.columns;
      for (let i = columns / 2; i < columns / 2 + BATCH * pixels; i++)
        words[i] =
          Math.round((Math.min(127 * level, Math.max(-128 * level, words[i])) * gain) / 2 ** 15) + bias;
    },
    storeColumns(from, to, pixels) {
      for (let i = 0; i < BATCH * pixels; i++) {
        const level = 128 + Math.round(words[from / 2 + i] / 2 ** FRACTION.columns);
        bytes[to + (i % BATCH) * pixels + Math.floor(i / BATCH)] = level;
      }
    },
  };
}
