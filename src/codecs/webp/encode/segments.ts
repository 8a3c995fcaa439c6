import { clamp } from '../../../base/clamp.ts';
import { AC_STEPS, DC_STEPS } from '../tables.ts';

/** How a frame is quantised. A step can only change from segment to segment, but a weight can for every macroblock. */
export interface Quantisation {
  /** The quantiser index of each segment. */
  readonly indices: readonly number[];
  readonly filterLevels: readonly number[];
  /** The header's five offsets from an index, as `stepsFor` takes them. */
  readonly offsets: readonly number[];
  /** Each macroblock's segment. */
  readonly segments: Uint8Array;
  /** Each macroblock's weights of a squared error in luma and in chroma, in 256ths of a bit. */
  readonly weights: Float32Array;
}

// These were tuned together with the numbers in masking.ts.
/** A bit is worth this share of the squared step. */
const BIT_WORTH = 0.045;
const CHROMA_WEIGHT = 1.5;
/** For each of the header's offsets, the table of its steps, and its step over that of luma's waves. */
const RELATIVE_STEPS = [
  { of: 'the means of subblocks', table: DC_STEPS, share: 0.64 },
  { of: "the macroblock's mean", table: DC_STEPS, share: 0.68 },
  { of: 'the waves of the means', table: AC_STEPS, share: 1 },
  { of: 'the means of chroma', table: DC_STEPS, share: 0.59 },
  { of: 'the waves of chroma', table: AC_STEPS, share: 1.2 },
];
const MOST_OFFSET = 15;
/** The loop filter's level for each unit of the step. */
const FILTER_STRENGTH = 0.25;
const MOST_FILTER_LEVEL = 63;
const CLUSTERING_ROUNDS = 5;

function nearestIndex(values: readonly number[], wanted: number): number {
  let best = 0;
  for (let i = 1; i < values.length; i++)
    if (Math.abs(values[i] - wanted) < Math.abs(values[best] - wanted)) best = i;
  return best;
}

/** The centres of up to `count` clusters of values, in ascending order, by Lloyd's method. */
function centresOf(values: Float32Array, count: number): number[] {
  const sorted = values.toSorted();
  let centres = Array.from(
    { length: count },
    (_, i) => sorted[Math.floor((sorted.length * (i + 0.5)) / count)] ?? 0,
  );
  for (let round = 0; round < CLUSTERING_ROUNDS; round++) {
    let next = 0;
    centres = centres.map((centre, i) => {
      const border = (centre + (centres[i + 1] ?? Infinity)) / 2;
      const first = next;
      let sum = 0;
      while (next < sorted.length && sorted[next] <= border) sum += sorted[next++];
      return next > first ? sum / (next - first) : centre;
    });
  }
  return centres;
}

/** Groups the macroblocks into at most `mostSegments`, by the steps that `masking` allows them. */
export function planQuantisation(
  masking: Float32Array,
  step: number,
  mostSegments: number,
  hidden?: Uint8Array,
): Quantisation {
  const shown = hidden ? masking.filter((_, i) => !hidden[i]) : masking;
  const stepOf = (masked: number) => step * Math.exp(masked);
  const indices = [
    ...new Set(centresOf(shown, mostSegments).map((centre) => nearestIndex(AC_STEPS, stepOf(centre)))),
  ];
  const centres = indices.map((index) => Math.log(AC_STEPS[index] / step));
  const segments = new Uint8Array(masking.length);
  const weights = new Float32Array(2 * masking.length);
  for (let i = 0; i < masking.length; i++) {
    // A hidden macroblock's errors weigh nothing, so it gets no tokens.
    if (hidden?.[i]) continue;
    segments[i] = nearestIndex(centres, masking[i]);
    weights[2 * i] = 256 / (BIT_WORTH * stepOf(masking[i]) ** 2);
    weights[2 * i + 1] = CHROMA_WEIGHT * weights[2 * i];
  }
  const usual = stepOf(shown.reduce((sum, value) => sum + value / shown.length, 0));
  const offsets = RELATIVE_STEPS.map(({ table, share }) =>
    clamp(nearestIndex(table, share * usual) - nearestIndex(AC_STEPS, usual), -MOST_OFFSET, MOST_OFFSET),
  );
  const filterLevels = indices.map((index) =>
    Math.min(MOST_FILTER_LEVEL, Math.floor(FILTER_STRENGTH * AC_STEPS[index])),
  );
  return { indices, filterLevels, offsets, segments, weights };
}
