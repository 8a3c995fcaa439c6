import { bytesOf } from '../../../base/raster.ts';
import { type Address, wasmModule } from '../../../base/wasm.ts';

/** The shape of a decompressed strip or tile, in samples. */
export interface Rows {
  readonly length: number;
  readonly count: number;
  /** The distance from a sample to the same sample of the next pixel. */
  readonly step: number;
}

interface PredictorLoops {
  /** Makes each pixel the sum of those up to it in its row. Samples have 16 bits if `wide`, and else 8. */
  addAlongRows(
    from: Address,
    end: Address,
    rowBytes: number,
    pixelBytes: number,
    wide: boolean,
    to: Address,
  ): void;
}

const openArena = wasmModule<PredictorLoops>(new URL('./loops.wasm', import.meta.url));

const VECTOR_BYTES = 16;

export function addAlongRows(
  data: Uint8Array | Uint16Array | Uint32Array | BigUint64Array,
  { length, count, step }: Rows,
) {
  const size = data.BYTES_PER_ELEMENT;
  if (size <= 2 && size * step <= VECTOR_BYTES) {
    const own = bytesOf(data.subarray(0, length * count));
    const arena = openArena();
    const [from, to] = [0, 1].map(() => arena.allocate(own.length + VECTOR_BYTES));
    arena.bytes.set(own, from);
    arena.loops.addAlongRows(from, from + own.length, size * length, size * step, size === 2, to);
    own.set(arena.bytes.subarray(to, to + own.length));
    return;
  }
  // Sums wrap in the array's own width. One loop serves numbers and big integers alike.
  const sums = data as Uint32Array;
  for (let start = 0; start < length * count; start += length) {
    for (let i = start + step; i < start + length; i++) sums[i] += sums[i - step];
  }
}

/** Adobe's technical note 3: each row holds its samples' top bytes, then the next ones, all differenced. */
export function undoFloatPredictor(bytes: Uint8Array, rows: Rows, size: number): void {
  const rowBytes = rows.length * size;
  addAlongRows(bytes, { ...rows, length: rowBytes });
  const planes = new Uint8Array(rowBytes);
  for (let start = 0; start < rowBytes * rows.count; start += rowBytes) {
    planes.set(bytes.subarray(start, start + rowBytes));
    for (let plane = 0, from = 0; plane < size; plane++) {
      for (let to = start + size - 1 - plane; to < start + rowBytes; to += size) bytes[to] = planes[from++];
    }
  }
}
