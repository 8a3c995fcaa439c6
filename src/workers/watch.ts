import { writeSync } from 'node:fs';

/** The pipe on which a worker reports its growth: lines of a job's number and its bytes. */
export const REPORT_DESCRIPTOR = 4;

const REPORT_MS = 50;

/** An ordinary exit would wait for native code. */
export const die = (): unknown => process.kill(process.pid, 'SIGKILL');

/** Shared with the watchdog: the running job's number, or 0. */
export const createWatch = (): Int32Array => new Int32Array(new SharedArrayBuffer(4));

export function setJob(watch: Int32Array, job: number): void {
  Atomics.store(watch, 0, job);
  if (job !== 0) Atomics.notify(watch, 0);
}

/**
 * Reports how far each job has grown since it was first seen, and ends the process once nobody reads that. It has a
 * thread of its own, because a job need never return to the event loop.
 */
export function keepWatch(watch: Int32Array): never {
  for (let [clock, seen, before] = [createWatch(), 0, 0]; ; Atomics.wait(clock, 0, 0, REPORT_MS)) {
    Atomics.wait(watch, 0, 0);
    const [job, resident] = [Atomics.load(watch, 0), process.memoryUsage.rss()];
    try {
      if (job === seen) writeSync(REPORT_DESCRIPTOR, `${job} ${resident - before}\n`);
      else [seen, before] = [job, resident];
    } catch {
      die();
    }
  }
}
