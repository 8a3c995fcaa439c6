import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { SLOW_SVG } from '../../tools/soak/files.ts';
import { colourOf, flat, metric, RED, serviceForTest } from '../support/cdn.ts';
import { programUrl } from '../support/programs.ts';
import { expectProblem } from '../support/service.ts';
import { isAlive, workerIds } from '../support/workers.ts';

const WAIT = { timeout: 60_000, interval: 20 };
const red = await flat('red');

describe('a worker that is signalled under load', () => {
  it.each(['SIGSEGV', 'SIGKILL'])('with %s fails its own request and no other', async (signal) => {
    const service = await serviceForTest({ TRUESIZE_WORKERS: '2' });
    // The first idle worker takes the first job.
    const [victim, survivor] = workerIds().slice(-2);
    const slow = service.upload('/resize?w=1000', SLOW_SVG).then((response) => response);
    await vi.waitUntil(() => metric(service, 'truesize_jobs_running'), WAIT);
    const others = Array.from({ length: 30 }, () => service.upload('/resize?c=png&b=24', red).then(colourOf));
    await others[0];
    process.kill(victim, signal);
    expectProblem(await slow, 500, 'internal');
    expect(await Promise.all(others)).toEqual(Array(30).fill(RED));
    // A replacement has started after the survivor.
    await vi.waitUntil(() => workerIds().at(-2) === survivor && !isAlive(victim), WAIT);
    expect(await metric(service, 'truesize_job_memory_bytes')).toBe(0);
  });
});

describe('a program that uses the library', () => {
  const run = (body) =>
    spawn(process.execPath, ['--input-type=module', '-e', body], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
  const firstOutput = async (child) => JSON.parse((await once(child.stdout, 'data'))[0]);

  it('is left as it was, and ends by itself', async () => {
    const child = run(`
      import { createRequire } from 'node:module';
      import { runInNewContext } from 'node:vm';
      const state = () => JSON.stringify([process.env, process.eventNames().map(String)]);
      const { transform } = await import('${programUrl('index')}');
      const before = state();
      const { width } = await transform(Buffer.from('${red.toString('base64')}', 'base64'), { w: 3, c: 'webp' });
      const loadedSharp = Object.keys(createRequire(import.meta.url).cache).some((path) => /@img.sharp/.test(path));
      console.log(JSON.stringify({ width, same: state() === before, gc: runInNewContext('typeof gc'), loadedSharp }));
    `);
    const exit = once(child, 'exit');
    expect(await firstOutput(child)).toEqual({ width: 3, same: true, gc: 'undefined', loadedSharp: false });
    expect(await exit).toEqual([0, null]);
  });

  it.runIf(process.platform === 'linux')('takes its busy worker with it when it is killed', async () => {
    const child = run(`
      import { workerIds } from '${programUrl('workers')}';
      import { transform } from '${programUrl('index')}';
      await transform(Buffer.from('${red.toString('base64')}', 'base64'));
      transform(Buffer.alloc(9e6), { raw: '3000x3000,grey,uint8', blur: 1000, p: 'hw', angle: 3 });
      setTimeout(() => console.log(workerIds()[0]), 500);
    `);
    const worker = await firstOutput(child);
    child.kill('SIGKILL');
    // A container's first process may leave an orphan's exit uncollected.
    const hasEnded = () => !isAlive(worker) || /\) Z /.test(readFileSync(`/proc/${worker}/stat`, 'utf8'));
    await expect.poll(hasEnded, { timeout: 5000 }).toBe(true);
  });
});
