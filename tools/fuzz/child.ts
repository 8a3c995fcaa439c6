import { inspect } from 'node:util';
import sharp from 'sharp';
import type { Seed } from './mutate.ts';
import { loadSeeds, roundOf } from './run.ts';
import { LONG_RUN_TARGETS } from './targets/index.ts';

// Rounds run in a process of their own, which can be ended if one hangs, and whose crash is only a finding.

export interface Assignment {
  readonly target: string;
  readonly seed: number;
  readonly round: number;
}

export type Report = { readonly input: Buffer } | { readonly outcome: string } | { readonly fault: string };

// As in the service's workers.
sharp.cache(false);
sharp.concurrency(1);

const loaded = new Map<string, Seed[]>();
const send = (report: Report) => new Promise((sent) => process.send?.(report, sent));

process.on('message', async ({ target: name, seed, round }: Assignment) => {
  const [target] = LONG_RUN_TARGETS.filter((each) => each.name === name);
  const seeds = loaded.get(name) ?? (await loadSeeds(target));
  loaded.set(name, seeds);
  const { input, run } = roundOf(target, seeds, seed, round);
  await send({ input });
  await send(
    await run().then(
      (outcome) => ({ outcome }),
      (error) => ({ fault: inspect(error) }),
    ),
  );
});
