import { interpolate } from '../../src/base/interpolate.ts';
import { geometricMean } from '../bench/measure.ts';
import { ENCODERS, type Measured, type Trial } from './measure.ts';

const { jpeg, ...OTHERS } = ENCODERS;

const SHARE_AS_GOOD = 0.75;

/** The lowest quality from which the picture stays within the distance. */
function qualityFor(trials: readonly Trial[], qualities: readonly number[], distance: number): number {
  const worstAbove = trials.map((_, i) => Math.max(...trials.slice(i).map((trial) => trial.distance)));
  return interpolate(
    worstAbove.map((each) => -Math.log(each)),
    qualities,
    -Math.log(distance),
  );
}

/** For each encoder, the quality that matches each of JPEG's. Every scale runs from 1 to 100. */
export function fitQualities(pictures: readonly Measured[]) {
  const scales = Object.entries(OTHERS).map(([name, { qualities }]) => {
    const scale = jpeg.qualities.map((_, look) => {
      const needed = pictures.map(({ encoded }) =>
        qualityFor(encoded[name], qualities, encoded.jpeg[look].distance),
      );
      return Math.round(needed.sort((a, b) => a - b)[Math.ceil(SHARE_AS_GOOD * needed.length) - 1]);
    });
    return [name, [1, ...scale, 100]] as const;
  });
  return { looks: [1, ...jpeg.qualities, 100], scales: Object.fromEntries(scales) };
}

/** The mean distance at each of JPEG's qualities. The ends go on as the nearest two points do. */
export function fitDistances(pictures: readonly Measured[]): number[] {
  const means = jpeg.qualities.map((_, look) =>
    geometricMean(pictures.map(({ encoded }) => encoded.jpeg[look].distance)),
  );
  const beyond = ([last, before]: number[]) => (last * last) / before;
  return [beyond(means), ...means, beyond([...means].reverse())].map((mean) => Number(mean.toPrecision(3)));
}

/** The distances at which decisions are made. */
const [NEAREST, FARTHEST] = [0.3, 2.5];

const SWEEPS = 3000;

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, i) => sum + value * b[i], 0);

/** Least squares on the relative error, by coordinate descent. No weight is negative, so no error can hide another. */
export function fitWeights(pictures: readonly Measured[]): Record<number, number> {
  const trials = pictures
    .flatMap(({ encoded, quantized }) => [...Object.values(encoded).flat(), ...quantized])
    .filter(({ distance }) => distance > NEAREST && distance < FARTHEST);
  const columns = trials[0].errors.map((_, i) => trials.map(({ errors, distance }) => errors[i] / distance));
  const products = columns.map((column) => columns.map((other) => dot(column, other)));
  const sums = columns.map((column) => column.reduce((sum, value) => sum + value));
  const weights = columns.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [i, row] of products.entries())
      weights[i] = Math.max(0, weights[i] + (sums[i] - dot(row, weights)) / row[i]);
  }
  return Object.fromEntries(
    weights.flatMap((weight, i) => (weight > 0 ? [[i, Number(weight.toPrecision(3))]] : [])),
  );
}
