import { spawn as spawnProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { WorkerPool } from '../../src/workers/pool.ts';
import { spawnWorker } from '../../src/workers/spawn.ts';
import { noise } from '../support/images.ts';
import { programUrl } from '../support/programs.ts';
import { scratchFolder } from '../support/tools.ts';

const gates = scratchFolder();

let pool;
afterEach(() => pool.close());

async function start(settings = {}) {
  const spawn = () => spawnWorker(programUrl('scripted-worker'));
  pool = new WorkerPool({ workers: 1, queue: 2, timeoutMs: 60_000, memoryBytes: 100, spawn, ...settings });
  await pool.start();
}

/** A job that holds its worker until it is let go. */
function held(request = {}, settings = {}) {
  const gate = join(gates, randomUUID());
  const outcome = pool.run('transform', { ...request, gate }, settings);
  const hasStarted = () => existsSync(`${gate}.started`);
  return {
    outcome,
    hasStarted,
    started: () => vi.waitUntil(hasStarted, { timeout: 20_000, interval: 5 }),
    finish() {
      writeFileSync(gate, '');
      return outcome;
    },
  };
}

const quick = (request = {}, settings = {}) => pool.run('transform', request, settings);

const WAIT = { timeout: 20_000, interval: 5 };
const MIB = 2 ** 20;

describe('the worker pool', () => {
  it('carries byte arrays of any length both ways, and frees those that were moved', async () => {
    await start();
    const make = () => [0, 1, 3_000_000, 0].map((length) => Buffer.from(noise(length, 1, 1).data));
    const [sent, expected] = [make(), make()];
    const { echo } = await quick({ echo: { sent, limit: Infinity } }, { move: sent });
    expect(echo.limit).toBe(Infinity);
    expect(echo.sent.map((bytes, i) => bytes.equals(expected[i]))).toEqual([true, true, true, true]);
    expect(sent[2].length).toBe(0);
  });

  it('queues up to its bound, and refuses the next', async () => {
    await start();
    const [first, ...queued] = [held(), quick(), quick()];
    await expect(quick()).rejects.toMatchObject({ code: 'queue_full' });
    await first.finish();
    expect(await Promise.all(queued)).toHaveLength(2);
  });

  it('frees the place of a caller who leaves the queue', async () => {
    await start({ queue: 1 });
    const [first, leaving] = [held(), new AbortController()];
    const left = quick({}, { signal: leaving.signal });
    leaving.abort();
    await expect(left).rejects.toMatchObject({ name: 'AbortError' });
    const next = quick();
    expect(await first.finish()).toEqual(await next);
  });

  it('stops a running job whose caller has left', async () => {
    await start();
    const [before, leaving] = [await quick(), new AbortController()];
    const job = held({ bytes: 100 }, { signal: leaving.signal });
    await job.started();
    leaving.abort();
    await expect(job.outcome).rejects.toMatchObject({ name: 'AbortError' });
    expect(await quick({ bytes: 100 })).not.toEqual(before);
  });

  it('stops a job at its time limit', async () => {
    await start({ timeoutMs: 500 });
    await expect(held({ bytes: 70 }).outcome).rejects.toMatchObject({ code: 'job_timeout' });
    await vi.waitUntil(() => pool.running === 0, { timeout: 20_000 });
    expect(pool.memory.used).toBe(0);
  });

  it('fails only the job whose worker dies, and replaces the worker', async () => {
    await start({ workers: 2 });
    const bystander = held();
    const [dying, next] = [quick({ crash: 'SIGKILL' }), quick()];
    await expect(dying).rejects.toMatchObject({ code: 'internal' });
    expect(await next).not.toEqual(await bystander.finish());
  });

  it('holds a job back until its memory is free', async () => {
    await start({ workers: 2 });
    const first = held({ bytes: 60 });
    await first.started();
    const second = held({ bytes: 60 });
    await new Promise((resolve) => setTimeout(resolve, 100));
    expect([second.hasStarted(), pool.memory.used]).toEqual([false, 60]);
    await first.finish();
    await second.finish();
    expect(pool.memory.used).toBe(0);
  });

  it("does not count a wait for memory against a job's time", async () => {
    await start({ timeoutMs: 1000 });
    const release = pool.memory.claim(100, () => {});
    const waiting = quick({ bytes: 1 });
    setTimeout(release, 1200);
    await expect(waiting).resolves.toHaveProperty('pid');
  });

  it('refuses a job that could never fit', async () => {
    await start();
    await expect(quick({ bytes: 101 })).rejects.toMatchObject({ code: 'too_costly' });
  });

  it('finishes what it accepted before it closes', async () => {
    await start();
    const [first, queued] = [held(), quick()];
    const closing = pool.close();
    await expect(quick()).rejects.toMatchObject({ code: 'queue_full' });
    expect(await first.finish()).toEqual(await queued);
    await closing;
  });

  it('says why when no worker can start', async () => {
    const spawn = () => spawnProcess(process.execPath, ['-e', 'throw new Error("no such module")']);
    await expect(start({ spawn })).rejects.toThrow(/no such module/);
    await expect(quick()).rejects.toMatchObject({ code: 'internal' });
  });
});

describe('a fair pool', () => {
  const startFair = (settings = {}) =>
    start({ queue: 9, fairness: { hasStandby: true, fileBytes: MIB }, ...settings });

  it('runs quick jobs while slow ones have every worker, and no slow job more', async () => {
    await startFair();
    const first = held({ seconds: 5, bytes: 80 });
    await first.started();
    const bytes = Buffer.alloc(100_000, 7);
    const second = quick({ seconds: 5, echo: bytes }, { move: [bytes] });
    for (let i = 0; i < 3; i++) await quick({ bytes: 12 });
    expect([pool.running, pool.waiting]).toEqual([1, 1]);
    await first.finish();
    // It has started twice, with its bytes both times.
    expect((await second).echo.equals(Buffer.alloc(100_000, 7))).toBe(true);
  });

  it("stops a job that has taken the standby's place under a low estimate, and runs it later", async () => {
    await startFair();
    const [first, disguised] = [held({ seconds: 5 }), held()];
    await disguised.started();
    await quick();
    await first.finish();
    await expect(disguised.finish()).resolves.toHaveProperty('pid');
  });

  it('lets a cube that nobody waits for be drawn only until another job needs the worker', async () => {
    await start();
    const [before, leaving] = [await quick(), new AbortController()];
    const drawing = held({}, { signal: leaving.signal, keeps: { key: 'cube', request: {} } });
    await drawing.started();
    leaving.abort();
    await expect(drawing.outcome).rejects.toThrow();
    await new Promise((resolve) => setTimeout(resolve, 300));
    expect(pool.keeps('cube')).toBe(true);
    expect((await quick()).pid).not.toBe(before.pid);
  });
});

describe("a worker's leftovers", () => {
  const settings = { memoryBytes: 200 * MIB, leftoverBytes: 10 * MIB };

  it('count as memory past their allowance, and go with the worker when a job needs it', async () => {
    await start(settings);
    const { pid } = await quick({ leftovers: 60 * MIB });
    await vi.waitUntil(() => pool.memory.used === 50 * MIB, WAIT);
    expect([(await quick()).pid, pool.memory.used]).toEqual([pid, 50 * MIB]);
    let release;
    await new Promise((resolve) => {
      release = pool.memory.claim(180 * MIB, resolve);
    });
    release();
    expect((await quick()).pid).not.toBe(pid);
  });

  it('are not kept where they would leave no room for another library', async () => {
    await start(settings);
    const { pid } = await quick({ leftovers: 150 * MIB });
    expect((await quick()).pid).not.toBe(pid);
    expect(pool.memory.used).toBe(0);
  });
});
