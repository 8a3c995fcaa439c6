import { describe, expect, it } from 'vitest';
import { nextTurn } from '../../src/workers/turns.ts';

const quick = (arrivedAt = 0, fileBytes = 0) => ({ arrivedAt, fileBytes });
const slow = (arrivedAt = 0, slowSeconds = 1) => ({ arrivedAt, slowSeconds, fileBytes: 0 });

const turn = (waiting, running, capacity = {}, slowEndedAt = 0) =>
  waiting.indexOf(
    nextTurn(waiting, running, { workers: 4, hasStandby: true, fileBytes: 1600, ...capacity }, slowEndedAt),
  );

describe('the next turn', () => {
  it('goes to slow jobs for half of the workers, and to quick ones for the rest', () => {
    expect(turn([quick(0), slow(1)], [slow(), quick(), quick()])).toBe(1);
    expect(turn([slow(0), quick(9000)], [slow(), slow()])).toBe(1);
    expect(turn([slow()], [slow(), slow(), slow()])).toBe(0);
  });

  it("is the standby's only for a quick job, and only while every worker has a slow one", () => {
    const allSlow = [slow(), slow(), slow(), slow()];
    expect(turn([slow(0), quick(1)], allSlow)).toBe(1);
    expect(turn([quick()], allSlow, { hasStandby: false })).toBe(-1);
    expect(turn([quick()], [quick(), ...allSlow.slice(1)])).toBe(-1);
  });

  it('goes to the shorter of two slow jobs, unless the longer has waited for long', () => {
    expect(turn([slow(0, 10), slow(5000, 1)], [])).toBe(1);
    expect(turn([slow(0, 10), slow(60_000, 1)], [])).toBe(0);
  });

  it('alternates on a lone worker', () => {
    const lone = { workers: 1, hasStandby: false };
    expect(turn([slow(0), quick(50)], [], lone, 100)).toBe(1);
    expect(turn([slow(0), quick(150)], [], lone, 100)).toBe(0);
  });

  it('waits for room for a large file, which only small files may pass', () => {
    const waiting = [quick(0, 700), quick(1, 200), quick(2, 100)];
    expect(turn(waiting, [quick(0, 600)])).toBe(2);
    expect(turn(waiting, [quick(0, 500)])).toBe(0);
  });
});
