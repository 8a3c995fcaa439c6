import type { Kernel } from '../kernel.ts';

/** A larger footprint is met with a smaller copy of the source. */
export const MOST_STRETCH = 3;

export const WEIGHT_ONE = 2 ** 14;

/** A stretch is rounded to four bits of fraction, so the loops can read its step straight from a float's bits. */
const STEPS_PER_DOUBLING = 16;

export function stepOf(stretch: number): number {
  const doublings = Math.floor(Math.log2(stretch));
  return Math.round((doublings + stretch / 2 ** doublings - 1) * STEPS_PER_DOUBLING);
}

export const stretchOf = (step: number): number =>
  2 ** Math.floor(step / STEPS_PER_DOUBLING) * (1 + (step % STEPS_PER_DOUBLING) / STEPS_PER_DOUBLING);

export const tapsAt = ({ radius }: Kernel, stretch: number): number => Math.ceil(2 * radius * stretch);

/** A row of weights for each phase of each stretch. Zeros fill the rows, and there is one row of them at the start. */
export interface TapTable {
  readonly phaseBits: number;
  readonly mostStretch: number;
  readonly rowLength: number;
  readonly floats: Float32Array;
  /** The same weights times `WEIGHT_ONE`. Each row sums exactly to that. */
  readonly words: Int16Array;
}

function tableOf(kernel: Kernel, mostStretch: number, phaseBits: number): TapTable {
  const rowLength = 4 * Math.ceil((tapsAt(kernel, mostStretch) + 2) / 4);
  const rows = (stepOf(mostStretch) + 1) << phaseBits;
  const floats = new Float32Array((rows + 1) * rowLength);
  const words = new Int16Array((rows + 1) * rowLength);
  for (let row = 0, at = rowLength; row < rows; row++, at += rowLength) {
    const stretch = stretchOf(row >> phaseBits);
    const phase = (row / 2 ** phaseBits) % 1;
    const taps = tapsAt(kernel, stretch);
    let sum = 0;
    for (let tap = 0; tap < taps; tap++) {
      floats[at + tap] = kernel.weight((tap + 1 - phase) / stretch - kernel.radius);
      sum += floats[at + tap];
    }
    for (let tap = 0, before = 0; tap < taps; tap++) {
      floats[at + tap] /= sum;
      const upTo = before + floats[at + tap] * WEIGHT_ONE;
      words[at + tap] = Math.round(upTo) - Math.round(before);
      before = upTo;
    }
  }
  return { phaseBits, mostStretch, rowLength, floats, words };
}

/** Enlarging needs no stretch, but finer phases, since it magnifies their rounding. */
export type TapTables = Readonly<Record<'enlarging' | 'reducing', TapTable>>;

const made = new WeakMap<Kernel, TapTables>();

export function tapTablesFor(kernel: Kernel): TapTables {
  const tables = made.get(kernel) ?? {
    enlarging: tableOf(kernel, 1, 10),
    reducing: tableOf(kernel, MOST_STRETCH, 6),
  };
  made.set(kernel, tables);
  return tables;
}
