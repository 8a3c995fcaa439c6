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

  /** Counts a block's literals, and its runs at 256 plus their length, in 32-bit numbers. The block is not empty. */
  countSymbols(from: Address, end: Address, counts: Address): void;
  // These write deflate's bits, and each but the first gives the end of the whole bytes.
  startDeflating(): void;
  putBits(bits: number, length: number, to: Address): Address;
  /** `codes` has two 32-bit numbers for each entry of `counts`: its bits, and their length. A literal's is at most 14. */
  writeSymbols(from: Address, end: Address, codes: Address, to: Address): Address;
  finishDeflating(to: Address): Address;
  /** zlib's checksum, continued from that of the `earlier` bytes. */
  adler32(from: Address, end: Address, earlier: number): number;
}

export const openArena = wasmModule<PngLoops>(new URL('./loops.wasm', import.meta.url));
