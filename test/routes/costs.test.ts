import sharp from 'sharp';
import { describe, expect, it, vi } from 'vitest';
import { codecNamed } from '../../src/codecs/registry.ts';
import { stillHeader } from '../../src/codecs/shared/still.ts';
import { PICTURE_PARAMETERS } from '../../src/options/groups/picture.ts';
import { resolveOptions } from '../../src/options/options.ts';
import { parseParameters } from '../../src/options/parse.ts';
import { DEFAULT_LIMITS } from '../../src/pipeline/limits.ts';
import { checkCosts } from '../../src/pipeline/plan/cost.ts';
import { makePlan } from '../../src/pipeline/plan/plan.ts';
import { GREEDY_SVG, SLOW_SVG } from '../../tools/soak/files.ts';
import { flat, metric, serviceForTest } from '../support/cdn.ts';
import { expectProblem, useService } from '../support/service.ts';
import { isAlive, workerIds } from '../support/workers.ts';

function plan([width, height], query, limits = {}, accepted?) {
  const options = resolveOptions(parseParameters(PICTURE_PARAMETERS, [...new URLSearchParams(query)]));
  const header = stillHeader({ width, height, channels: 3, bitsPerPixel: 24 });
  const facts = { codec: codecNamed('jpeg'), header, blocks: {} };
  const made = makePlan({ ...options, accepted }, facts, { ...DEFAULT_LIMITS, ...limits });
  checkCosts(made.costs, { ...DEFAULT_LIMITS, ...limits });
  return made;
}

describe('the estimate of time', () => {
  it.each([
    [[16384, 8192], 'pct=50&p=hwvp&k=fine'],
    [[16384, 8192], 'c=png&p=hwvp&shift=100.5,0'],
    [[6000, 4000], 'c=avif'],
    [[6000, 4000], 'c=jp2&angle=3&blur=50'],
    [[6000, 4000], 'c=webp&maxBytes=500000'],
    [[4896, 3264], 'pct=200&c=png'],
    [[16384, 8192], 'w=1&h=1'],
  ])('passes %j with %s', (size, query) => {
    expect(() => plan(size, query)).not.toThrow();
  });

  it.each([
    // Beyond a pole a blur cannot be split in two, and its cost grows with its width.
    ['w=16000&blur=1000&p=hwvp', /blur=1000/],
    ['w=900000&h=20&sharpen=1000&p=hwvp&c=png', /sharpen=1000/],
    ['w=16000&c=webp&lossless', /encoding 16000 by 16000 pixels as WebP/],
    ['w=16000&c=jp2&maxBytes=1000', /JPEG 2000, 7 times over for maxBytes/],
  ])("refuses %s and names the cause, unless the limit is the command line's", (query, cause) => {
    expect(() => plan([64, 64], query)).toThrow(cause);
    expect(() => plan([64, 64], query, { maxSeconds: 86_400 })).not.toThrow();
  });

  it('has codec=auto take the next format where the first would not fit', () => {
    const accepted = { preferred: ['avif', 'webp'], refused: [] };
    const chosen = (limits) => plan([1600, 1200], 'c=auto', limits, accepted).format.name;
    expect([{}, { maxSeconds: 1 }, { maxMemory: 50e6 }].map(chosen)).toEqual(['avif', 'webp', 'webp']);
  });
});

const WAIT = { timeout: 60_000, interval: 100 };

describe('costly requests', () => {
  const service = useService({ TRUESIZE_MEMORY: '200MiB' });

  it('count the tables of a wide blur, and the time of a canvas', async () => {
    const blurred = await service.upload('/resize?w=20000&h=2&blur=1000&p=hwvp', await flat('red'));
    expectProblem(blurred, 413, 'too_costly', /memory; the limit is 200 MiB/);
    const hurried = await serviceForTest({ TRUESIZE_JOB_TIMEOUT: '5' });
    expectProblem(await hurried.get('/canvas?w=16000&h=16000&c=avif'), 413, 'too_costly', /as AVIF/);
  });

  it('end an SVG file whose filters outgrow the memory', async () => {
    expectProblem(await service.upload('/resize?w=1000', GREEDY_SVG), 413, 'too_costly', /limit of 200 MiB/);
    await vi.waitUntil(async () => (await metric(service, 'truesize_job_memory_bytes')) === 0, WAIT);
  });

  it('give the same file as sharp does', async () => {
    const source = await flat('red', 1100, 1000);
    const expected = await sharp(source).webp({ lossless: true, exact: true }).toBuffer();
    expect((await service.resize(source, 'c=webp&lossless')).equals(expected)).toBe(true);
  });

  it('have a limit on the text of a form', async () => {
    const form = service.post('/resize');
    for (let i = 0; i < 5; i++) form.field('v', 'x'.repeat(60_000));
    expectProblem(await form, 413, 'too_many_bytes', /text of the form/);
  });
});

describe('an SVG file that is slow to draw', () => {
  it('really stops at the time limit', async () => {
    const service = await serviceForTest({ TRUESIZE_JOB_TIMEOUT: '3' });
    const worker = workerIds().at(-1);
    expectProblem(await service.upload('/resize', SLOW_SVG), 503, 'job_timeout');
    await vi.waitUntil(async () => (await metric(service, 'truesize_jobs_running')) === 0, WAIT);
    expect(isAlive(worker)).toBe(false);
  });
});
