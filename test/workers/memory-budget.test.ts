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
