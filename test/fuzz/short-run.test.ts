import { expect, it } from 'vitest';
import { decodeChecked } from '../../tools/fuzz/jobs.ts';
import { outcomeOf } from '../../tools/fuzz/run.ts';
import { FILE_TARGETS, TARGETS } from '../../tools/fuzz/targets/index.ts';
import { expectSurvives } from '../support/readers.ts';

/** Every MacPaint file is a whole page, and every JPEG 2000 one starts a WebAssembly library. */
const FEWER_ROUNDS = { pntg: 6, jp2: 24, avif: 20, heic: 12, raw: 90, options: 60, presets: 60 };

it.each(FILE_TARGETS.filter(({ name }) => name !== 'heic'))(
  'starts from sound $name files',
  async ({ seeds }) => {
    const outcomes = [];
    for (const seed of await seeds()) outcomes.push(await outcomeOf(() => decodeChecked(seed)));
    expect(outcomes).toEqual(outcomes.map(() => 'result'));
  },
);

it.each(TARGETS)('ends mutated $name input in a result or a client error', async (target) => {
  const { result = 0 } = await expectSurvives(target, FEWER_ROUNDS[target.name] ?? 30);
  // Mutations that were all refused at the door would show nothing.
  if (target.name !== 'heic') expect(result).toBeGreaterThan(0);
});
