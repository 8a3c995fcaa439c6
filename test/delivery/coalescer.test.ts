import { describe, expect, it } from 'vitest';
import { Coalescer } from '../../src/delivery/coalescer.ts';
import { Intake } from '../../src/sources/intake.ts';

function setUp() {
  const coalescer = new Coalescer(() => {});
  const runs = [];
  function call() {
    const caller = new AbortController();
    const work = (signal) => new Promise((resolve, reject) => runs.push({ signal, resolve, reject }));
    return {
      leave: () => caller.abort('left'),
      outcome: coalescer.run('key', caller, work).catch(String),
    };
  }
  return { runs, call };
}

describe('Coalescer', () => {
  it('stops the work only when the last caller leaves, and starts afresh for the next', async () => {
    const { runs, call } = setUp();
    const [first, second] = [call(), call()];
    first.leave();
    expect([await first.outcome, runs.length, runs[0].signal.aborted]).toEqual(['left', 1, false]);
    second.leave();
    expect(runs[0].signal.aborted).toBe(true);

    const third = call();
    runs[0].reject('stopped');
    await new Promise(setImmediate);
    const fourth = call();
    runs[1].resolve('done');
    expect([await third.outcome, await fourth.outcome, runs.length]).toEqual(['done', 'done', 2]);
  });

  it("keeps the first caller's lease open for those who join after it has gone", async () => {
    const [intake, coalescer] = [new Intake({ sharedBytes: 9, mostWaiting: 9 }), new Coalescer()];
    const [first, second, { signal }] = [intake.lease(1), intake.lease(1), new AbortController()];
    const work = () => new Promise(setImmediate).then(() => first.take(5));
    coalescer.run('a', { signal, lease: first }, work);
    first.release();
    await coalescer.run('a', { signal, lease: second }, work);
    expect(intake.used).toBe(5);
    second.release();
    expect(intake.used).toBe(0);
  });

  it('gives a failure to all who wait, and does not remember it', async () => {
    const { runs, call } = setUp();
    const callers = [call(), call()];
    runs[0].reject('failed');
    expect(await Promise.all(callers.map(({ outcome }) => outcome))).toEqual(['failed', 'failed']);
    call();
    expect(runs.length).toBe(2);
  });
});
