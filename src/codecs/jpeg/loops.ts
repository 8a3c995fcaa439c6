import { type Address, type Arena, wasmModule } from '../../base/wasm.ts';

/** The index of each 32-bit field in a scan's state. assembly/bits.ts explains positions. */
export const SCAN = {
  position: 0,
  /** No block is begun at a position below this. */
  limit: 1,
  faults: 2,
  endedBlocks: 3,
  /** These two count blocks. */
  untilRestart: 4,
  restartInterval: 5,
  restarts: 6,
  bandFirst: 7,
  bandLast: 8,
  /** One for each of the scan's components. */
  predictors: 9,
  fields: 13,
} as const;

/**
 * Decodes a list of blocks, or as many as the data at hand allows, and gives the address of the first that is left.
 *
 * A block is four addresses: where its coefficients go; its places; its AC table; and its DC table, or in a
 * progressive AC scan the 64-bit set of its places that are not zero.
 *
 * Places start with the last place in zigzag order that is wanted and the address of a predictor. Then, for each place
 * up to `PLACES`, come the offset at which to store its coefficient and the quantiser to multiply it by. Whatever is
 * not wanted goes to offset 0, which is why DC is stored last.
 */
type ScanDecoder = (scan: Address, blocks: Address, end: Address) => Address;

/** The number of entries in a list of places. An end of block or a fault jumps beyond the 64 real ones. */
export const PLACES = 192;

/** What the symbols of a Huffman table mean. */
export const TABLE_KIND = { dc: 0, ac: 1, progressiveAc: 2 } as const;

/** Loops may read and write this many bytes past the ends of their data. */
export const OVERRUN = 64;

export interface JpegLoops {
  /**
   * Copies coded data backwards from `to`, without its stuffed zeros and with its restart markers. It stops at any other
   * marker, and before a last byte that may start one. Gives how far it has read; `unstuffedTo` gives the lowest byte.
   */
  unstuff(from: Address, end: Address, to: Address): Address;
  unstuffedTo(): Address;
  /** `table` is a DHT segment's sixteen counts and its symbols, whose codes must fit their lengths. */
  symbolTableBytes(table: Address): number;
  buildSymbolTable(table: Address, kind: number, to: Address): void;
  /** A sequential scan needs this before each AC symbol table. */
  readonly SKIP_TABLE_BYTES: WebAssembly.Global;
  buildSkipTable(table: Address, symbolTable: Address): void;
  decodeSequential: ScanDecoder;
  decodeDcFirst: ScanDecoder;
  decodeDcRefinement: ScanDecoder;
  decodeAcFirst: ScanDecoder;
  decodeAcRefinement: ScanDecoder;

  /** Turns a row of blocks, 128 bytes each and in the order of `transformOffset`, into eight rows of samples. */
  inverseTransform(blocks: Address, count: number, to: Address, pitch: number): void;
  /** Mixes three parts of the near row with one part of the far row. The rounding bias is in quarters. */
  smoothDown(near: Address, far: Address, to: Address, count: number, bias: number): void;
  /**
   * Mixes rows as `smoothDown` does, then mixes neighbours in the same way to make twice as many samples. `isSquare`
   * selects libjpeg's rounding.
   */
  smoothAcross(near: Address, far: Address, to: Address, count: number, isSquare: boolean): void;
  /** Repeats each sample, up to four times. */
  repeatSamples(from: Address, to: Address, count: number, times: number): void;
  yccToRgb(luma: Address, blues: Address, reds: Address, to: Address, count: number): void;

  /** Copies rows of `length` bytes to `height` rows of `pitch`, repeating the last pixel and the last row. */
  padRows(
    from: Address,
    length: number,
    rows: number,
    pixelBytes: number,
    to: Address,
    pitch: number,
    height: number,
  ): void;
  rgbToYcc(from: Address, luma: Address, blues: Address, reds: Address, count: number, narrow: boolean): void;
  /** Sharpens rows that have one more row above and below them. `amount` is over 2^15. */
  sharpenRows(from: Address, width: number, rows: number, amount: number, to: Address): void;
  /** Averages each square of four samples. The width is a multiple of 16. */
  halve(from: Address, to: Address, width: number, height: number): void;
  /**
   * Transforms and quantises a list of blocks, and gives the end of the tokens of their places from `first` to `last`.
   * A token is a symbol's number, over all tables, times 2^16, plus its value bits. `counts` has a 32-bit count for
   * each symbol.
   *
   * A block is the address of its samples, or 0 if it only fills out its MCU, and that of its component. A component
   * is its pitch, its predictor, the numbers of its DC and its AC table's first symbols, and two lists of 64 floats.
   * For each coefficient, column after column, the first has what to multiply it by when it is in eighths, and the
   * second the least product that does not become zero.
   */
  tokenise(blocks: Address, end: Address, first: number, last: number, counts: Address, to: Address): Address;
  /** Ends a scan with the token for any blocks that a progressive one has left empty. `symbols` is its table's first. */
  finishTokens(symbols: number, counts: Address, to: Address): Address;
  /**
   * Writes tokens backwards from `to`, and gives the lowest whole byte. For each symbol, `codes` has its code with room
   * for the value bits, and the length of both. `state` has the bits that are left over, and how many.
   */
  writeTokens(tokens: Address, end: Address, codes: Address, state: Address, to: Address): Address;
  /** Copies those bytes forwards, with a zero after each 0xff, and gives their end. */
  stuff(from: Address, low: Address, to: Address): Address;
}

export type JpegArena = Arena<JpegLoops>;

export const openArena = wasmModule<JpegLoops>(new URL('./loops.wasm', import.meta.url));

/** Frequencies in the order in which the inverse transform pairs them. */
const PAIRED = [0, 4, 2, 6, 1, 3, 5, 7];

/** The byte offset in a block at which `inverseTransform` takes the coefficient `u` across and `v` down. */
export function transformOffset(u: number, v: number): number {
  const [across, down] = [PAIRED.indexOf(u), PAIRED.indexOf(v)];
  return 64 * (down >> 2) + 16 * (across >> 1) + 4 * (down & 3) + 2 * (across & 1);
}
