import { describe, expect, it } from 'vitest';
import { Intake } from '../../src/sources/intake.ts';

const LONG = 600_000;

function filled(mostWaiting = 5) {
  const intake = new Intake({ sharedBytes: 100, mostWaiting });
  const [shared, overdrawn] = [intake.lease(LONG), intake.lease(LONG)];
  expect([shared.take(100), overdrawn.take(50), overdrawn.take(50)]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  return { intake, shared, overdrawn };
}

describe('the memory for incoming files', () => {
  it('lets one file at a time past its bound, so that half-read files cannot block each other', async () => {
    const { intake, shared, overdrawn } = filled();
    const more = shared.take(10);
    expect(intake.used).toBe(200);
    overdrawn.release();
    await more;
    expect(intake.used).toBe(110);
    shared.release();
    shared.release();
    expect(intake.used).toBe(0);
  });

  it('refuses past its number of waiters, and one that has waited too long', async () => {
    const { intake } = filled(1);
    const waiting = intake.lease(20).take(1);
    await expect(intake.lease(LONG).take(1)).rejects.toMatchObject({ code: 'queue_full' });
    await expect(waiting).rejects.toMatchObject({ code: 'queue_full' });
    expect(intake.used).toBe(200);
  });

  it('counts nothing more for a request that has ended', async () => {
    const { intake, shared, overdrawn } = filled();
    const leaving = intake.lease(LONG);
    const waiting = leaving.take(1);
    for (const lease of [leaving, shared, overdrawn]) lease.release();
    await expect(waiting).rejects.toThrow();
    await expect(leaving.take(1)).rejects.toThrow();
    expect(intake.used).toBe(0);
  });
});
