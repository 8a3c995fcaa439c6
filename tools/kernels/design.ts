/**
 * Among the kernels that keep a target's bounds, finds the one that ripples least where the bounds say
 * nothing: in gentle reductions and in enlarging. A spline kernel is linear in its control points, and so
 * are its gains and its step response, so the search is a linear programme.
 */
import { KNOTS_PER_PIXEL, splineKernel } from '../../src/resample/kernels.ts';
import { DETAIL_AT, FLAT_TO, LEAKS_FROM, type Score, sweep, TAIL_FROM } from '../quality/measure.ts';
import { type Form, Minimax, plus, sum, times } from './programme.ts';
import { boundsOf, type Target } from './targets.ts';

/** The smallest at which all six programmes have a solution. Resampling time grows with it. */
const RADIUS = 6;

/** The share of each bound that the design uses. The rest is left for rounding and for other ratios. */
const HEADROOM = {
  flatness: 0.96,
  detail: 0.99,
  nearAlias: 1.005,
  farAlias: 1.03,
  overshoot: 0.995,
  tail: 0.96,
};

/** Farther than this from a step, ripple stays under half an 8-bit level (in percent), so it cannot echo. */
const FADE = { from: 4.5, ripple: 50 / 255 };

/** Ringing is bounded at every phase of these reductions. 12 stands for all large ones. */
const REDUCTIONS = [1.6, 1.7, 1.85, 2, 2.3, 2.7, 3.7, 12];

/**
 * A step between two pixels is steeper, in output pixels, the less it is reduced, and any sharp filter
 * overshoots more. These factors are AVIR's own growth plus 3%. Ratio 1 stands for all enlarging.
 */
const GENTLE_RATIOS = [
  { ratio: 1.4, growth: 1.11 },
  { ratio: 1.25, growth: 1.19 },
  { ratio: 1.1, growth: 1.32 },
  { ratio: 1, growth: 1.43 },
];

/**
 * At a small whole ratio the kernel's mirrored bands add in phase, so each has bounds of its own. The large
 * one gives the continuous kernel's spectrum, which rules every other ratio and enlarging.
 */
const WHOLE_RATIOS = [2, 3, 4, 5];
const CONTINUOUS = 32;

/** There, two or three bands add at random instead, so each must be this much fainter, in dB. */
const CROWDING = 2.5;

const PHASE_STEP = 1 / 40;

const gainOf = (decibels: number) => 10 ** (decibels / 20);

const UNKNOWNS = RADIUS * KNOTS_PER_PIXEL - 1;
const INDICES = sweep(0, UNKNOWNS - 1, 1);
const UNIT_KERNELS = INDICES.map((one) => splineKernel(INDICES.map((i) => Number(i === one))));

const weight = (distance: number): Form => UNIT_KERNELS.map((unit) => unit.weight(distance));

/** The gain of a reduction by a whole number, where every output pixel has the same, symmetric weights. */
function gainAt(ratio: number): (frequency: number) => Form {
  const first = ratio % 2 === 0 ? 0.5 / ratio : 0;
  const taps = sweep(first - RADIUS, RADIUS, 1 / ratio).map((x) => ({ x, form: weight(x) }));
  return (frequency) =>
    sum(taps.map(({ x, form }) => times(form, Math.cos(Math.PI * frequency * x) / ratio)));
}

/** The summed weights of the source pixels on one side of an edge that is `distance` away. */
const beyond = (distance: number, ratio: number): Form =>
  sum(sweep(0.5, 2 * RADIUS * ratio, 1).map((tap) => weight(distance + tap / ratio)));

/** The weights sum to one at every phase, so normalising them cannot print a grid on an enlargement. */
function keepFlat(programme: Minimax): void {
  // A spline that has a value at all its knots has it everywhere, and symmetry supplies the other half.
  for (const phase of sweep(0, 0.5, 1 / KNOTS_PER_PIXEL)) {
    programme.constrain(sum(sweep(phase - RADIUS, RADIUS, 1).map(weight)), '=', 1);
  }
}

function shapeSpectrum(programme: Minimax, ratio: number, limits: Score): void {
  const band = (from: number, to: number) => sweep(from, to, 0.025).map(gainAt(ratio));
  const pass = (from: number, to: number, lowest: number) => {
    for (const form of band(from, to)) programme.between(form, gainOf(lowest), gainOf(limits.flatness));
  };
  const stop = (from: number, to: number, level: number) => {
    for (const form of band(from, to)) programme.between(form, -gainOf(level), gainOf(level));
  };
  pass(0, FLAT_TO, -limits.flatness);
  pass(FLAT_TO, DETAIL_AT, limits.detail);
  stop(LEAKS_FROM.nearAlias, LEAKS_FROM.alias, limits.nearAlias);
  stop(LEAKS_FROM.alias, LEAKS_FROM.farAlias, limits.alias);
  // The spline's own images lie about twice the knot rate; past that everything is far fainter.
  stop(LEAKS_FROM.farAlias, Math.min(ratio, 2 * KNOTS_PER_PIXEL), limits.farAlias);
}

/**
 * The error at a step is `far / all`, a ratio of two forms; multiplied out, its bounds stay linear.
 * Without a `tail` bound, the tail is what the programme minimises.
 */
function limitRinging(
  programme: Minimax,
  ratio: number,
  { overshoot, tail }: { overshoot: number; tail?: number },
): void {
  for (const distance of sweep(0, RADIUS, PHASE_STEP)) {
    const far = beyond(distance, ratio);
    const all = plus(far, beyond(-distance, ratio));
    const ripple = distance < FADE.from ? tail : Math.min(FADE.ripple, tail ?? Infinity);
    if (distance < TAIL_FROM) programme.constrain(plus(far, all, overshoot / 100), '>=', 0);
    else if (ripple === undefined) programme.minimiseSize(times(far, 100 / ratio));
    else {
      programme.constrain(plus(far, all, ripple / 100), '>=', 0);
      programme.constrain(plus(far, all, -ripple / 100), '<=', 0);
    }
  }
}

/** The kernel's control points. */
export function design(target: Target): Promise<number[]> {
  const limits = { ...boundsOf(target), alias: target.aim };
  for (const [figure, share] of Object.entries(HEADROOM)) limits[figure as keyof Score] *= share;
  const programme = new Minimax(UNKNOWNS);
  keepFlat(programme);
  for (const ratio of WHOLE_RATIOS) shapeSpectrum(programme, ratio, limits);
  shapeSpectrum(programme, CONTINUOUS, { ...limits, farAlias: limits.farAlias - CROWDING });
  for (const ratio of REDUCTIONS) limitRinging(programme, ratio, limits);
  for (const { ratio, growth } of GENTLE_RATIOS) {
    limitRinging(programme, ratio, { overshoot: limits.overshoot * growth });
  }
  return programme.solve();
}
