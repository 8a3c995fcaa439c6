import { describe, expect, it, vi } from 'vitest';
import { MemoryBudget } from '../../src/workers/memory-budget.ts';
import { Reservation } from '../../src/workers/reservation.ts';

const MIB = 2 ** 20;

describe('the memory budget', () => {
  it('holds a job back for many unread replies, but not for a few', () => {
    const [budget, first, second] = [new MemoryBudget(800), vi.fn(), vi.fn()];
    budget.holdReply(100);
    budget.claim(800, first)();
    const read = budget.holdReply(1);
    budget.claim(800, second);
    expect([first.mock.calls.length, second.mock.calls.length]).toEqual([1, 0]);
    read();
    expect(second).toHaveBeenCalledOnce();
  });

  it('keeps room for quick jobs, and lets them pass a claim only while other jobs hold it up', () => {
    const [budget, granted] = [new MemoryBudget(800, 100), []];
    const claim = (name, bytes, isQuick) => budget.claim(bytes, () => granted.push(name), isQuick);
    const first = claim('first', 400);
    claim('large', 350);
    const quick = claim('quick', 100, true);
    expect(granted).toEqual(['first', 'quick']);
    claim('whole', 800);
    first();
    quick();
    expect(granted).toEqual(['first', 'quick', 'large']);
  });

  it('is not kept from a large job by a stream of quick ones', () => {
    const [budget, large, late] = [new MemoryBudget(800, 100), vi.fn(), vi.fn()];
    const first = budget.claim(400, () => {});
    budget.claim(800, large);
    const early = budget.claim(50, () => {}, true);
    first();
    budget.claim(50, late, true);
    early();
    expect([large.mock.calls.length, late.mock.calls.length]).toEqual([1, 0]);
  });

  it('keeps most of the spares that take turns in too little room', () => {
    const [budget, kept] = [new MemoryBudget(400), new Map()];
    let made = 0;
    for (let turn = 0; turn < 18; turn++) {
      const key = turn % 6;
      if (kept.has(key)) continue;
      made++;
      const spare = { bytes: 100, evict: () => kept.delete(key) && budget.drop(spare) };
      budget.claim(100, () => {})();
      kept.set(key, spare);
      budget.keep(spare);
    }
    expect(made).toBe(12);
  });

  it('evicts spares for a job that outgrows its claim, and not for an advance', () => {
    const [budget, evict] = [new MemoryBudget(500 * MIB), vi.fn()];
    const job = new Reservation(budget);
    budget.keep({ bytes: 400 * MIB, evict });
    expect([job.advance(200 * MIB), evict.mock.calls.length]).toEqual([0, 0]);
    job.growTo(300 * MIB);
    expect(evict).toHaveBeenCalled();
  });

  it('keeps no more replies than half of itself', () => {
    const budget = new MemoryBudget(800);
    budget.holdReply(400);
    expect(() => budget.holdReply(1)).toThrow(/waiting to be read/);
  });

  it('lets a job grow into free memory, and tells a busy service from a job that could never fit', () => {
    const budget = new MemoryBudget(500 * MIB);
    const job = new Reservation(budget);
    budget.claim(200 * MIB, () => {});
    job.claim(10 * MIB, () => {});
    job.growTo(250 * MIB);
    expect(budget.used).toBeGreaterThan(400 * MIB);
    expect(() => job.growTo(400 * MIB)).toThrow(/busy/);
    expect(() => job.growTo(600 * MIB)).toThrow(/limit of 500 MiB/);
    job.release();
    expect(budget.used).toBe(200 * MIB);
  });
});
