import type { RunCode } from '../../packing/runs.ts';

export const FORMAT = 'SGI';
export const MAGIC = '\x01\xda';
export const HEADER_SIZE = 512;
export const STORAGE = { verbatim: 0, runLength: 1 } as const;

/** The top bit marks literal samples. A control value is as wide as a sample, and one of zero ends the row. */
export const SGI_RUNS: RunCode = {
  longest: 127,
  control: (count) => (count > 0 ? 128 + count : -count),
  count: (control) => (control >= 128 ? control - 128 : -control),
};
