import { type Address, wasmModule } from '../../base/wasm.ts';

/** The loops may run this many bytes past the end of their data. */
export const OVERRUN = 32;

/** Deflate's matches reach this far back. */
export const HISTORY_BYTES = 32 * 1024;

export const STATUS = { running: 0, ended: 1, damaged: 2 } as const;

/**
 * Expands from the bit with the address `bit` until it reaches `endBit`, or the output reaches `limit`. It gives the end
 * of the output, which may pass `limit` by one string. No match may reach back beyond `start`.
 */
type Expand = (bit: number, endBit: number, to: Address, limit: Address, start: Address) => Address;

interface CompressionLoops {
  startInflating(): void;
  readonly inflate: Expand;
  /** TIFF's codes are packed from the high bit, and GIF's from the low one. */
  startLzw(rootBits: number, isTiff: boolean): void;
  readonly expandLzw: Expand;
  /** The bit at which the last expansion stopped, and its `STATUS`. */
  stoppedAt(): number;
  stopReason(): number;

  // A block is deflated in two passes. The first adds to `counts`, which has a 32-bit number for each literal, then for
  // each length from 0 to 258, and then for each symbol of a distance. The second writes by `codes`, which has two such
  // numbers for each count: its bits, and their length. A literal's is at most 14.

  /** The block is not empty. Runs have no distance of their own, so each length's code must end with it. */
  countRuns(from: Address, end: Address, counts: Address): void;
  writeRuns(from: Address, end: Address, codes: Address, to: Address): Address;
  /** Each row is one byte and then its pixels. `tries` is the most earlier places that are compared with a pixel. */
  startMatching(pixelBytes: number, rowBytes: number, tries: number): void;
  /** `offset` is the block's place in the whole data. It lists the matches in 8 bytes each, and gives the list's end. */
  findMatches(
    history: Address,
    from: Address,
    end: Address,
    offset: number,
    counts: Address,
    list: Address,
  ): Address;
  writeMatches(
    from: Address,
    end: Address,
    list: Address,
    listEnd: Address,
    codes: Address,
    to: Address,
  ): Address;
  // These write deflate's bits too. All that write give the end of the whole bytes.
  startDeflating(): void;
  putBits(bits: number, length: number, to: Address): Address;
  finishDeflating(to: Address): Address;

  /** zlib's checksum, continued from that of the `earlier` bytes. */
  adler32(from: Address, end: Address, earlier: number): number;
}

export const openArena = wasmModule<CompressionLoops>(new URL('./loops.wasm', import.meta.url));
