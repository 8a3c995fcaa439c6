import type { RunCode } from '../../packing/runs.ts';

export const FORMAT = 'Radiance';

/** A pixel is three mantissas of 8 bits, and an exponent that they share, which has this added to it. */
export const EXPONENT_BIAS = 128 + 8;

/** A row of these lengths may be stored as four planes of runs, after two bytes of 2 and its length. */
export const takesPlanes = (width: number): boolean => width >= 8 && width < 0x8000;
export const PLANES_MARK = 2;

export const RUNS: RunCode = {
  longest: 127,
  control: (count) => (count > 0 ? count : 128 - count),
  count: (control) => (control <= 128 ? control : 128 - control),
};
