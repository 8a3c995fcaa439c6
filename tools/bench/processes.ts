import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt } from '../../src/base/attempt.ts';
import type { Server } from './servers.ts';

// A service is its own process and its workers. All of this is read from Linux's /proc.

export const processesOf = ({ pid }: Server): number[] => [
  pid,
  ...(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? []).map(Number),
];

/** The time that a process's threads have spent on a core, in the kernel too. */
export function cpuMillisecondsOf(pid: number): number {
  const nanoseconds = readdirSync(`/proc/${pid}/task`).map((thread) =>
    Number.parseInt(attempt(() => readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')) ?? '0', 10),
  );
  return nanoseconds.reduce((sum, time) => sum + time, 0) / 1e6;
}

/** In MiB. A worker that has just ended has none. */
function statusOf(pid: number, field: string): number {
  const status = attempt(() => readFileSync(`/proc/${pid}/status`, 'utf8')) ?? '';
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1] ?? 0) / 1024;
}

const sumOf = (server: Server, field: string): number =>
  processesOf(server).reduce((sum, pid) => sum + statusOf(pid, field), 0);

/** Resident MiB. The processes share their program files, which are counted once. */
export const memoryOf = (server: Server): number =>
  Math.round(
    sumOf(server, 'RssAnon') + Math.max(...processesOf(server).map((pid) => statusOf(pid, 'RssFile'))),
  );

/** The most resident MiB seen while `work` runs, and its result. */
export async function withPeak<T>(server: Server, work: Promise<T>): Promise<{ peak: number; result: T }> {
  let [peak, running] = [0, true];
  const done = work.finally(() => {
    running = false;
  });
  done.catch(() => {});
  for (; running; await sleep(5)) peak = Math.max(peak, memoryOf(server));
  return { peak, result: await done };
}

/** The sum of how far each process's own peak rises above its size now. They need not peak together, so it errs high. */
export async function growthDuring(server: Server, work: () => Promise<unknown>): Promise<number> {
  const before = sumOf(server, 'VmRSS');
  // Resets the kernel's record of the peak.
  for (const pid of processesOf(server)) writeFileSync(`/proc/${pid}/clear_refs`, '5');
  await work();
  return sumOf(server, 'VmHWM') - before;
}
