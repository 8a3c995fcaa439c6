import { expect, it } from 'vitest';
import { NO_TURN } from '../../src/base/orientation.ts';
import { startJob } from '../../src/pipeline/host.ts';
import { DEFAULT_LIMITS } from '../../src/pipeline/limits.ts';
import { run } from '../../src/pipeline/run/run.ts';
import { Frames } from '../../src/pipeline/source/frames.ts';
import { wholeAxis } from '../../src/resample/axis.ts';
import { resampleWhole } from '../../src/resample/row-loop.ts';
import { painted } from '../support/images.ts';

/** Runs work on two frames of grey, at levels 10 and 20, and lists what happens. */
async function eventsOf(workFor, events = []) {
  function* frames() {
    try {
      for (const level of [10, 20]) {
        events.push('decode');
        yield { kind: 'raster', raster: painted(8, 8, 1, 'uint8', () => level / 255) };
      }
    } finally {
      events.push('close');
    }
  }
  const host = {
    reserve: async (bytes) => events.push(`reserve ${bytes}`),
    async resample(rows, strategy) {
      events.push('core');
      return resampleWhole(rows, strategy);
    },
  };
  const work = { animation: { delays: [50, 50], loop: 0 }, costs: [], memory: 7, ...workFor(events) };
  return { events, ...(await run(work, new Frames(frames()), startJob(host, DEFAULT_LIMITS))) };
}

const coreTo = (side) => ({
  axes: { x: wholeAxis(8, side), y: wholeAxis(8, side) },
  orientation: NO_TURN,
  kernel: 'box',
  linear: false,
  type: 'uint8',
});

it('feeds every branch from one decode, a frame at a time, and shares a pass of the core', async () => {
  const half = coreTo(4);
  const { events, pictures } = await eventsOf(() => ({
    branches: [half, half, coreTo(2)].map((core) => ({ core, steps: [] })),
  }));
  expect(events).toEqual(['reserve 7', 'decode', 'core', 'core', 'decode', 'core', 'core', 'close']);
  expect(pictures.map(({ frames }) => frames.map(({ width, data }) => `${width} ${data[0]}`))).toEqual([
    ['4 10', '4 20'],
    ['4 10', '4 20'],
    ['2 10', '2 20'],
  ]);
});

it('refuses work that is too slow before it reserves or decodes anything', async () => {
  const events = [];
  const work = () => ({ branches: [], costs: [{ cause: 'waiting', nanoseconds: 1e12 }] });
  await expect(eventsOf(work, events)).rejects.toMatchObject({ code: 'too_costly' });
  expect(events).toEqual([]);
});

it('closes the source when a step fails', async () => {
  const events = [];
  const work = () => ({
    branches: [{ steps: [{ access: 'frame', run: () => Promise.reject(new Error('step')) }] }],
  });
  await expect(eventsOf(work, events)).rejects.toThrow('step');
  expect(events).toEqual(['reserve 7', 'decode', 'close']);
});
