import { Worker } from 'node:worker_threads';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { WorkerPool } from '../../src/workers/pool.ts';

// A stand-in worker whose jobs do as the request says, so that the tests set every order of events.
const SCRIPTED = `
  const { parentPort, threadId } = require('node:worker_threads');
  let request;
  function proceed() {
    if (request.gate) {
      Atomics.store(request.gate, 1, 1);
      Atomics.wait(request.gate, 0, 0);
    }
    if (request.crash) throw new Error('crash');
    parentPort.postMessage({ type: 'done', result: { threadId } });
  }
  parentPort.on('message', (message) => {
    if (message.type === 'run') {
      request = message.request;
      parentPort.postMessage({ type: 'reserve', bytes: request.bytes ?? 0 });
    } else if (message.refusal) parentPort.postMessage({ type: 'failed', failure: message.refusal });
    else proceed();
  });
  parentPort.postMessage({ type: 'ready' });
`;

let pool;
afterEach(() => pool.close());

async function start(settings = {}) {
  const spawn = () => new Worker(SCRIPTED, { eval: true });
  pool = new WorkerPool({ workers: 1, queue: 2, timeoutMs: 60_000, memoryBytes: 100, spawn, ...settings });
  await pool.start();
}

/** A job that holds its worker until it is let go. */
function held(request = {}, settings = {}) {
  const gate = new Int32Array(new SharedArrayBuffer(8));
  const outcome = pool.run('transform', { ...request, gate }, settings);
  const hasStarted = () => Atomics.load(gate, 1) === 1;
  return {
    outcome,
    hasStarted,
    started: () => vi.waitUntil(hasStarted, { timeout: 20_000, interval: 5 }),
    finish() {
      Atomics.store(gate, 0, 1);
      Atomics.notify(gate, 0);
      return outcome;
    },
  };
}

const quick = (request = {}, settings = {}) => pool.run('transform', request, settings);

describe('the worker pool', () => {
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
    const [dying, next] = [quick({ crash: true }), quick()];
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
    await expect(waiting).resolves.toHaveProperty('threadId');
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
    const spawn = () => new Worker('throw new Error("no such module")', { eval: true });
    await expect(start({ spawn })).rejects.toThrow(/no such module/);
    await expect(quick()).rejects.toMatchObject({ code: 'internal' });
  });
});
