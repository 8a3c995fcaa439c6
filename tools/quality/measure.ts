/**
 * Scores a resizer from the outside, by what it makes of waves and steps along one axis.
 * Frequencies are fractions of the coarser grid's Nyquist limit, and distances are in its pixels.
 */

/** Resizes one line of 16-bit grey samples to `length`. */
export type LineResizer = (line: Uint16Array, length: number) => Uint16Array | Promise<Uint16Array>;

export interface Score {
  /** Largest gain error up to `FLAT_TO`, in dB. */
  flatness: number;
  /** Gain at `DETAIL_AT`, in dB: the one figure where more is better. */
  detail: number;
  /** Strongest false pattern caused by the response from `LEAKS_FROM` upward, in dB. */
  nearAlias: number;
  alias: number;
  farAlias: number;
  /** Peak overshoot at a step, in percent of the step. */
  overshoot: number;
  /** Largest ripple farther than `TAIL_FROM` from a step, in percent of the step. */
  tail: number;
}

export const FIGURES = ['flatness', 'detail', 'nearAlias', 'alias', 'farAlias', 'overshoot', 'tail'] as const;

export const FLAT_TO = 0.6;
export const DETAIL_AT = 0.8;
export const LEAKS_FROM = { nearAlias: 1.1, alias: 1.3, farAlias: 1.7 } as const;
export const TAIL_FROM = 2.5;

/** The reductions at which AVIR's presets were measured, and so those at which the figures compare. */
export const STANDARD_RATIOS = [1.6, 2, 3.7];

const COARSE_LENGTH = 200;
/** Keeps the edge rule out of the figures. */
const MARGIN = 20;
/** Probes swing about mid-grey with room to overshoot, so that nothing clips. */
const GREY = 2 ** 15;
const SWING = 24_000;
/** A leak this weak is under half a 16-bit level. */
const SILENCE = 0.5 / SWING;
/** Enough neighbouring steps to meet every phase of a ratio given to one decimal, up to 4. */
const STEP_COUNT = 40;

export const decibels = (gain: number): number => 20 * Math.log10(Math.max(Math.abs(gain), SILENCE));

/** Evenly spaced numbers from `from` up to `to`, which is included if a step lands on it. */
export function sweep(from: number, to: number, step: number): number[] {
  const count = Math.max(0, Math.floor((to - from) / step + 1e-6) + 1);
  return Array.from({ length: count }, (_, i) => from + i * step);
}

/** Sends a signal, a function of position from -1 to 1, through the resizer. `ratio` is source over output. */
async function probe(resize: LineResizer, ratio: number, signal: (position: number) => number) {
  const sourceLength = Math.round(COARSE_LENGTH * Math.max(1, ratio));
  const length = Math.round(sourceLength / ratio);
  const positionOf = (index: number, count: number) => ((index + 0.5) * COARSE_LENGTH) / count;
  const line = Uint16Array.from({ length: sourceLength }, (_, i) =>
    Math.round(GREY + SWING * signal(positionOf(i, sourceLength))),
  );
  return [...(await resize(line, length))]
    .map((sample, i) => ({ position: positionOf(i, length), value: (sample - GREY) / SWING }))
    .filter(({ position }) => position > MARGIN && position < COARSE_LENGTH - MARGIN);
}

const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * A cosine and a sine together are one turning phasor. Turned back by its own phase, the output is a
 * constant, the `gain`, plus whatever the resizer made up, the `spurious` part.
 */
export async function waveResponse(resize: LineResizer, ratio: number, frequency: number) {
  const phase = (position: number) => Math.PI * frequency * position;
  const cosine = await probe(resize, ratio, (position) => Math.cos(phase(position)));
  const sine = await probe(resize, ratio, (position) => Math.sin(phase(position)));
  const still = cosine.map(({ position, value }, i) => {
    const [c, s] = [Math.cos(phase(position)), Math.sin(phase(position))];
    return { re: value * c + sine[i].value * s, im: sine[i].value * c - value * s };
  });
  const re = mean(still.map((point) => point.re));
  const im = mean(still.map((point) => point.im));
  const spurious = Math.sqrt(mean(still.map((point) => (point.re - re) ** 2 + (point.im - im) ** 2)));
  return { gain: Math.hypot(re, im), spurious };
}

/**
 * How much of `frequency`, which is past the limit, shows. Reducing, such a wave is in the source and all
 * that is left of it is false. Enlarging, it arises as the mirror image of the wave at 2 - `frequency`.
 */
async function leak(resize: LineResizer, ratio: number, frequency: number): Promise<number> {
  if (ratio <= 1) return (await waveResponse(resize, ratio, 2 - frequency)).spurious;
  const { gain, spurious } = await waveResponse(resize, ratio, frequency);
  return Math.hypot(gain, spurious);
}

async function waveScore(resize: LineResizer, ratio: number) {
  const gainAt = async (frequency: number) => decibels((await waveResponse(resize, ratio, frequency)).gain);
  const score = { flatness: 0, detail: await gainAt(DETAIL_AT) };
  for (const frequency of sweep(0.05, FLAT_TO, 0.05)) {
    score.flatness = Math.max(score.flatness, Math.abs(await gainAt(frequency)));
  }
  const leaks: { frequency: number; level: number }[] = [];
  for (const frequency of sweep(LEAKS_FROM.nearAlias, ratio > 1 ? ratio : 2, 0.05)) {
    leaks.push({ frequency, level: await leak(resize, ratio, frequency) });
  }
  const from = (lowest: number) =>
    decibels(Math.max(0, ...leaks.filter((it) => it.frequency > lowest - 1e-6).map((it) => it.level)));
  const { nearAlias, alias, farAlias } = LEAKS_FROM;
  return { ...score, nearAlias: from(nearAlias), alias: from(alias), farAlias: from(farAlias) };
}

async function stepScore(resize: LineResizer, ratio: number) {
  const score = { overshoot: 0, tail: 0 };
  for (let step = 0; step < STEP_COUNT; step++) {
    const edge = COARSE_LENGTH / 2 + step / Math.max(1, ratio);
    for (const { position, value } of await probe(resize, ratio, (at) => Math.sign(at - edge))) {
      const error = (100 * (Math.abs(value) - 1)) / 2;
      score.overshoot = Math.max(score.overshoot, error);
      if (Math.abs(position - edge) > TAIL_FROM + 1e-9) score.tail = Math.max(score.tail, Math.abs(error));
    }
  }
  return score;
}

/** Each figure at its worst over the ratios. A ratio under 1 enlarges. */
export async function measure(resize: LineResizer, ratios: readonly number[]): Promise<Score> {
  const scores: Score[] = [];
  for (const ratio of ratios) {
    scores.push({ ...(await waveScore(resize, ratio)), ...(await stepScore(resize, ratio)) });
  }
  const highest = (figure: keyof Score) => Math.max(...scores.map((score) => score[figure]));
  return {
    flatness: highest('flatness'),
    detail: Math.min(...scores.map((score) => score.detail)),
    nearAlias: highest('nearAlias'),
    alias: highest('alias'),
    farAlias: highest('farAlias'),
    overshoot: highest('overshoot'),
    tail: highest('tail'),
  };
}
