import { randomBytes } from 'node:crypto';
import { PassThrough, Readable } from 'node:stream';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { isStored, loadContent } from '../../src/base/stored-file.ts';
import { collect } from '../../src/sources/collect.ts';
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

describe('a transfer that holds memory', () => {
  afterEach(() => vi.useRealTimers());

  it('is cut if it stalls while another waits, and not if it moves or nobody waits', async () => {
    vi.useFakeTimers();
    const intake = new Intake({ sharedBytes: 50_000, mostWaiting: 5 });
    const [stalled, moving] = [intake.lease(LONG), intake.lease(LONG)];
    const [cutStalled, cutMoving] = [vi.fn(stalled.release), vi.fn()];
    stalled.track(() => cutStalled.mock.calls.length === 0 && cutStalled());
    moving.track(cutMoving);
    stalled.take(50_000);
    moving.take(50_000);
    vi.advanceTimersByTime(10_000);
    expect(cutStalled).not.toHaveBeenCalled();
    const waiting = intake.lease(LONG).take(1);
    for (let i = 0; i < 10; i++) {
      moving.take(5000);
      vi.advanceTimersByTime(200);
    }
    await waiting;
    expect([cutStalled.mock.calls.length, cutMoving.mock.calls.length]).toEqual([1, 0]);
  });

  it('lets the next one past the bound as soon as it has arrived, while there is room', async () => {
    const intake = new Intake({ sharedBytes: 0, overdraftBytes: 100, mostWaiting: 5 });
    const [first, second] = [intake.lease(LONG), intake.lease(LONG)];
    const arrived = first.track(() => {});
    first.take(60);
    const turn = second.take(30);
    expect(intake.used).toBe(60);
    arrived();
    await turn;
    const more = second.take(30);
    expect(intake.used).toBe(90);
    first.release();
    await more;
  });
});

describe('a collected stream', () => {
  const file = randomBytes(300_000);
  const chunksOf = (bytes) =>
    Readable.from(
      Array.from({ length: bytes.length / 10_000 }, (_, i) => bytes.subarray(10_000 * i, 10_000 * (i + 1))),
    );

  function intakeWith(diskBytes) {
    const intake = new Intake({ sharedBytes: 1e6, diskBytes, mostWaiting: 5 });
    onTestFinished(() => intake.disk.closeIdleFiles());
    return intake;
  }

  it.each([
    ['lies on disk', 1e6, true],
    ['stays in memory where there is no disk', 0, false],
    ['goes back to memory if the disk fills', 150_000, false],
  ])('%s', async (_, diskBytes, isOnDisk) => {
    const intake = intakeWith(diskBytes);
    const lease = intake.lease(LONG);
    const content = await collect(chunksOf(file), 'upload', { maxBytes: 1e6, lease });
    expect([isStored(content), loadContent(content).equals(file)]).toEqual([isOnDisk, true]);
    expect(intake.used).toBe(isOnDisk ? 0 : file.length);
    lease.release();
    expect([intake.used, intake.disk.used]).toEqual([0, 0]);
  });

  it('takes over a file only once its last holder has let go, and shows nothing of its earlier bytes', async () => {
    const intake = intakeWith(1e6);
    const receive = async (bytes) => {
      const lease = intake.lease(LONG);
      const content = await collect(chunksOf(bytes), 'upload', { maxBytes: 1e6, lease });
      const letGo = content.retain();
      lease.release();
      return { content, letGo };
    };
    const [first, shorter] = [await receive(file), randomBytes(200_000)];
    const second = await receive(shorter);
    expect(loadContent(first.content).equals(file)).toBe(true);
    first.letGo();
    const third = await receive(shorter);
    expect([third.content.path, loadContent(third.content).equals(shorter)]).toEqual([
      first.content.path,
      true,
    ]);
    expect(() => first.content.retain()).toThrow(/let go/);
    second.letGo();
    third.letGo();
  });

  it('fails when its lease ends', async () => {
    const lease = intakeWith(0).lease(LONG);
    const outcome = collect(new PassThrough(), 'upload', { maxBytes: 1e6, lease });
    lease.release();
    await expect(outcome).rejects.toMatchObject({ code: 'queue_full' });
  });
});
