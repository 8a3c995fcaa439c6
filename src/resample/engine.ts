/** A byte offset into the engine's memory. */
export type Address = number;

/** Rows that the horizontal pass filters at once, one in each lane of a vector. */
export const LANES = 4;

/** Loops may run on to the next multiple of this many samples, so every row has room for that. */
export const SAMPLE_BLOCK = 32;

/** White, in the 15-bit linear light of `lineariseBytes`. */
export const LINEAR_WHITE = 32767;

/** Converts `count` samples. */
type Conversion = (from: Address, to: Address, count: number) => void;

/**
 * Sums `taps` rows, whose addresses are listed at `rows`, into `count` floats, and multiplies by `gain`.
 * The integer passes read one more row and weight when `taps` is odd.
 */
type VerticalPass = (
  rows: Address,
  weights: Address,
  taps: number,
  gain: number,
  to: Address,
  count: number,
) => void;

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
export interface Loops {
  loadBytes: Conversion;
  loadWords: Conversion;
  /** Takes NaN as 0 and bounds infinities, which would otherwise spread over the kernel's whole reach. */
  loadFloats: Conversion;
  /** From 8-bit sRGB to 16-bit integers of linear light. */
  lineariseBytes: Conversion;
  storeBytes: Conversion;
  storeWords: Conversion;

  /** These work in place. `alphaEvery` is the number of channels where the last is alpha, and else 0. */
  decodeSrgb(row: Address, count: number, alphaEvery: number): void;
  encodeSrgb(row: Address, count: number, alphaEvery: number): void;
  premultiply(row: Address, count: number, alphaEvery: number): void;
  /** A pixel whose alpha is not above `faintest` becomes transparent black. */
  unpremultiply(row: Address, count: number, alphaEvery: number, faintest: number): void;

  /** 8-bit samples and 16-bit weights. */
  verticalBytes: VerticalPass;
  /** 16-bit signed samples and weights. */
  verticalWords: VerticalPass;
  verticalFloats: VerticalPass;
  /** Float samples, with weights and sums in double precision. */
  verticalPrecise: VerticalPass;

  /** Between `LANES` rows, `pitch` bytes apart, and one run of vectors that holds a sample of each. */
  interleave(rows: Address, pitch: number, lanes: Address, count: number): void;
  deinterleave(lanes: Address, rows: Address, pitch: number, count: number): void;
  horizontalFloats: HorizontalPass;
  horizontalPrecise: HorizontalPass;
}

export interface Workspace {
  readonly loops: Loops;
  readonly memory: ArrayBuffer;
  /** The first address that is free to use, a multiple of 64. */
  readonly start: Address;
}

/** Gives loops with at least `bytes` of zeroed memory, which is the caller's until the next call. */
export type Engine = (bytes: number) => Workspace;
