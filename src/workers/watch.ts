import { writeSync } from 'node:fs';

/** The pipe on which a worker reports its growth: lines of a job's number and its bytes. */
export const REPORT_DESCRIPTOR = 4;

const REPORT_MS = 20;

/** An ordinary exit would wait for native code. */
export const die = (): unknown => process.kill(process.pid, 'SIGKILL');

/** What a worker's main thread shares with its watchdog: the running job's number or 0, and the KiB resident at its start. */
const [JOB, RESIDENT] = [0, 1];

export const createWatch = (): Int32Array => new Int32Array(new SharedArrayBuffer(8));

export function startWatching(watch: Int32Array, job: number): void {
  watch[RESIDENT] = process.memoryUsage.rss() / 1024;
  Atomics.store(watch, JOB, job);
  Atomics.notify(watch, JOB);
}

export const stopWatching = (watch: Int32Array): unknown => Atomics.store(watch, JOB, 0);

/**
 * Reports how far each job has grown, and ends the process once nobody reads that. It has a thread of its own,
 * because a job need never return to the event loop.
 */
export function keepWatch(watch: Int32Array): never {
  for (const clock = createWatch(); ; ) {
    Atomics.wait(watch, JOB, 0);
    const job = Atomics.load(watch, JOB);
    Atomics.wait(clock, 0, 0, REPORT_MS);
    if (job === 0 || Atomics.load(watch, JOB) !== job) continue;
    try {
      writeSync(REPORT_DESCRIPTOR, `${job} ${process.memoryUsage.rss() - 1024 * watch[RESIDENT]}\n`);
    } catch {
      die();
    }
  }
}
