import { type Address, wasmModule } from '../../base/wasm.ts';

/** Rows go through the loops about this many bytes at a time. */
export const BAND_BYTES = 64 * 1024;
/** The loops may run this many bytes past the end of a row. */
export const OVERRUN = 16;

interface PngLoops {
  /**
   * Undoes the filters of rows of `length` bytes, each after its filter's number, with `step` bytes to a pixel. The
   * row above the first lies before `to`. Gives 0 at a filter that does not exist.
   */
  unfilter(from: Address, to: Address, rows: number, length: number, step: number): number;
  /**
   * Gives each row the filter that leaves its bytes nearest to zero, and stores it after that filter's number. The rows
   * lie `pitch` apart, with a pixel of zeros before each, and the row above the first before `from`.
   */
  filterRows(from: Address, pitch: number, rows: number, length: number, step: number, to: Address): void;
}

export const openArena = wasmModule<PngLoops>(new URL('./loops.wasm', import.meta.url));
