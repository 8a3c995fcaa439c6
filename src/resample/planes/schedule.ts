import { BATCH } from '../engine.ts';
import type { FixedWeights } from './project.ts';

/** When each batch of a plane's rows can be made, and how many lines must be held for that. */
export interface Schedule {
  /** For each batch, how many lines must have arrived. */
  readonly needed: Int32Array;
  /** The most lines from the first that a batch reads to the last that it or an earlier batch waits for. */
  readonly span: number;
  /** The most lines that one row reads. */
  readonly mostTaps: number;
}

/** The pairs of slots that the outputs from `from` up to `to` read between them. */
export function pairsRead(tables: readonly FixedWeights[], from: number, to: number) {
  let first = 2 ** 30;
  let end = 0;
  let mostTaps = 0;
  for (const { spans } of tables) {
    for (let at = 2 * from; at < 2 * to; at += 2) {
      const taps = spans[at + 2] - spans[at];
      if (taps === 0) continue;
      first = Math.min(first, spans[at + 1]);
      end = Math.max(end, spans[at + 1] + taps);
      mostTaps = Math.max(mostTaps, taps);
    }
  }
  return { first, end, mostTaps };
}

export function scheduleOf(lines: readonly FixedWeights[], height: number): Schedule {
  const needed = new Int32Array(Math.ceil(height / BATCH));
  let [arrived, span] = [0, 0];
  for (let batch = 0; batch < needed.length; batch++) {
    const { first, end } = pairsRead(lines, batch * BATCH, (batch + 1) * BATCH);
    needed[batch] = arrived = Math.max(arrived, end);
    span = Math.max(span, arrived - first);
  }
  return { needed, span, mostTaps: pairsRead(lines, 0, height).mostTaps };
}
