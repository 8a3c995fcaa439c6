/** Does the work once. It may give its own time in milliseconds, for a part of what it did. */
export type Contender = () => unknown;

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export type Times = Record<string, number[]>;

const WARM_UP_ROUNDS = 2;

/** Runs the contenders in turn, round after round, so that a busy moment on the machine falls on all alike. */
export async function interleave(contenders: Record<string, Contender>, rounds: number): Promise<Times> {
  const names = Object.keys(contenders);
  const times: Times = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) {
      const start = performance.now();
      const own = await contenders[name]();
      if (round >= 0) times[name].push(typeof own === 'number' ? own : performance.now() - start);
    }
  }
  return times;
}

/** How many times as fast as `peer` the `subject` is: the median of the rounds' ratios. */
export const speedRatio = (times: Times, subject: string, peer: string): number =>
  median(times[subject].map((time, round) => times[peer][round] / time));

export const milliseconds = (times: readonly number[]): string => median(times).toFixed(1);
