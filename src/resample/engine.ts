import { type Address, rowPitch } from '../base/wasm.ts';
import type { SphereLoops } from './sphere/loops.ts';

/** Rows that the horizontal pass filters at once, one in each lane of a vector. */
export const LANES = 4;

/** Loops may run on to the next multiple of this many samples, so every row has room for that. */
export const SAMPLE_BLOCK = 32;

/** Output rows that the passes over transform coefficients make at once. */
export const BATCH = 16;

/** Bits of fraction in their weights, and in the 16-bit results of each. */
export const FRACTION = { weights: 15, rows: 5, columns: 4 } as const;

/** White, in the 15-bit linear light of `pairLinear`. */
export const LINEAR_WHITE = 32767;

/**
 * The layout of an entry in a tap list. For each output row the list has a head, then an entry for each tap.
 * A head holds the row's address, the address of the next head, and a float to multiply its sums by.
 * A tap holds a source row's address, and its weight.
 */
export const ENTRY = { bytes: 16, row: 0, next: 4, weight: 8 } as const;

/** Converts `count` samples. */
type Conversion = (from: Address, to: Address, count: number) => void;

/** Makes two rows of bytes into one of 16-bit integers, in which their samples alternate. */
type Pairing = (upper: Address, lower: Address, to: Address, count: number) => void;

/** Makes the first `count` floats of each output row in a tap list. */
type VerticalPass = (list: Address, listEnd: Address, count: number) => void;

/**
 * Filters `pixels` output pixels of interleaved lanes. `spans` lists each one's first source pixel and its
 * number of taps; their weights follow each other from `weights`.
 */
type HorizontalPass = (
  from: Address,
  spans: Address,
  weights: Address,
  to: Address,
  pixels: number,
  channels: number,
) => void;

/** The inner loops. They know nothing of edges, kernels or images. Floats are 0 for black and 1 for white. */
export interface Loops extends SphereLoops {
  loadBytes: Conversion;
  loadWords: Conversion;
  /** Takes NaN as 0 and bounds infinities, which would otherwise spread over the kernel's whole reach. */
  loadFloats: Conversion;
  /** Gives each byte times its alpha, and alpha times 255: white is then 255². */
  loadPremultipliedBytes(from: Address, to: Address, count: number, alphaEvery: number): void;
  pairBytes: Pairing;
  /** As `pairBytes`, and also converts from sRGB to linear light. */
  pairLinear: Pairing;
  storeBytes: Conversion;
  storeWords: Conversion;
  /** `encodeSrgb` and `storeBytes` in one, for a row with no alpha. */
  storeCodedBytes: Conversion;

  /** These work in place. `alphaEvery` is the number of channels where the last is alpha, and else 0. */
  decodeSrgb(row: Address, count: number, alphaEvery: number): void;
  encodeSrgb(row: Address, count: number, alphaEvery: number): void;
  premultiply(row: Address, count: number, alphaEvery: number): void;
  /** A pixel whose alpha is not above `faintest` becomes transparent black. */
  unpremultiply(row: Address, count: number, alphaEvery: number, faintest: number): void;

  /** Each tap is a row of pairs, with two 16-bit weights. */
  verticalPairs: VerticalPass;
  verticalFloats: VerticalPass;
  /** Float samples, with weights and sums in double precision. */
  verticalPrecise: VerticalPass;

  /**
   * These convert between `LANES` rows that lie `pitch` bytes apart, and one run of vectors that each hold a sample of
   * every row.
   */
  interleave(rows: Address, pitch: number, lanes: Address, count: number): void;
  deinterleave(lanes: Address, rows: Address, pitch: number, count: number): void;
  horizontalFloats: HorizontalPass;
  horizontalPrecise: HorizontalPass;

  /**
   * Makes `BATCH` rows of `count` columns from lines that each hold two rows, as `pairBytes` leaves them. The result
   * holds, for every two columns, that pair from each row. `spans` and `weights` are those of `FixedWeights`.
   */
  filterPlaneRows(
    lines: Address,
    pitch: number,
    spans: Address,
    weights: Address,
    to: Address,
    count: number,
  ): void;
  /** Filters that result across, into a column of `BATCH` 16-bit samples for each pixel. */
  filterPlaneColumns(from: Address, spans: Address, weights: Address, to: Address, pixels: number): void;
  /** Clips those columns to what a byte holds, multiplies them by `gain` over 2^15 and adds `bias`, in place. */
  scaleColumns(columns: Address, pixels: number, gain: number, bias: number): void;
  /** Turns those columns, in which 0 is middle grey, into `BATCH` rows of bytes. */
  storeColumns(from: Address, to: Address, pixels: number): void;
}

export interface Workspace {
  readonly loops: Loops;
  readonly memory: ArrayBuffer;
  /** The first address that is free to use, a multiple of 64. */
  readonly start: Address;
}

/** Gives loops with at least `bytes` of zeroed memory, which is the caller's until the next call. */
export type Engine = (bytes: number) => Workspace;

/** Bytes for a row of samples, with room for the loops to run on. */
export const pitchOf = (samples: number, sampleBytes = 4): number =>
  rowPitch((samples + SAMPLE_BLOCK) * sampleBytes);

/** Gets one workspace for these sets of areas, and replaces each area's size with its address. */
export function allocate(engine: Engine, ...sets: Record<string, number>[]): Workspace {
  let total = 0;
  for (const areas of sets) for (const area in areas) [areas[area], total] = [total, total + areas[area]];
  const workspace = engine(total);
  for (const areas of sets) for (const area in areas) areas[area] += workspace.start;
  return workspace;
}
