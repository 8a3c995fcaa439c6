import { stepsFor } from '../tables.ts';
import type { Quantisation } from './segments.ts';

/** The loops' transform gives this many times the decoder's coefficients, as assembly/forward.ts explains. */
const COEFFICIENT_SCALE = 2 * 13 * 1024;
const COEFFICIENTS = 16;
/** A quantiser has a reciprocal, a weight and a step for each coefficient. */
const FIELDS = 3 * COEFFICIENTS;

/** An error in luma's mean shows this much more than one in a wave of middling frequency. */
const MEAN_WEIGHT = 1.8;
/** The weights of luma's waves fall by this power of e for each unit of frequency. */
const TILT = 0.35;
const MIDDLING_FREQUENCY = 1.5;

const LUMA_WEIGHTS = Array.from({ length: COEFFICIENTS }, (_, i) =>
  i === 0 ? MEAN_WEIGHT : Math.exp(TILT * (MIDDLING_FREQUENCY - Math.hypot(i >> 2, i & 3))),
);
/** The second transform doubles the means, so their squared errors count for a quarter. */
const MEANS_WEIGHTS = LUMA_WEIGHTS.map(() => MEAN_WEIGHT / 4);
const CHROMA_WEIGHTS = LUMA_WEIGHTS.map(() => 1);

/** For each segment and each kind of block, the quantiser that assembly/quantise.ts reads. */
export function quantisersOf({ indices, offsets }: Quantisation): Float32Array {
  const kinds = indices.flatMap((index) => {
    const [lumaMean, lumaWaves, meansMean, meansWaves, chromaMean, chromaWaves] = stepsFor(index, offsets);
    // These are in the order of ../assembly/kinds.ts. A step of 0 leaves the coefficient out.
    return [
      { mean: 0, waves: lumaWaves, weights: LUMA_WEIGHTS },
      { mean: meansMean, waves: meansWaves, weights: MEANS_WEIGHTS },
      { mean: chromaMean, waves: chromaWaves, weights: CHROMA_WEIGHTS },
      { mean: lumaMean, waves: lumaWaves, weights: LUMA_WEIGHTS },
    ];
  });
  const floats = new Float32Array(kinds.length * FIELDS);
  const integers = new Int32Array(floats.buffer);
  for (const [kind, { mean, waves, weights }] of kinds.entries()) {
    for (let i = 0, at = kind * FIELDS; i < COEFFICIENTS; i++, at++) {
      const step = i === 0 ? mean : waves;
      floats[at] = step && 1 / (step * COEFFICIENT_SCALE);
      floats[at + COEFFICIENTS] = step * step * weights[i];
      integers[at + 2 * COEFFICIENTS] = step;
    }
  }
  return floats;
}
