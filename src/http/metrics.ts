import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Intake } from '../sources/intake.ts';
import type { WorkerPool } from '../workers/pool.ts';
import { PROBLEMS } from './problem.ts';

const SECONDS = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60];

/** Each app has its own registry, so that several can share a process. */
export function createMetrics(pool: WorkerPool, intake: Intake, workers: number) {
  const registry = new Registry();
  const registers = [registry];
  const counter = (name: string, help: string, labelNames: string[] = []) =>
    new Counter({ name: `truesize_${name}_total`, help, labelNames, registers });
  const histogram = (name: string, help: string, labelNames: string[]) =>
    new Histogram({
      name: `truesize_${name}_duration_seconds`,
      help,
      labelNames,
      buckets: SECONDS,
      registers,
    });
  const gauge = (name: string, help: string, read: () => number): Gauge => {
    const created: Gauge = new Gauge({ name, help, registers, collect: () => created.set(read()) });
    return created;
  };

  gauge('truesize_queue_depth', 'Jobs that wait for a worker.', () => pool.waiting);
  gauge('truesize_jobs_running', 'Jobs that have a worker.', () => pool.running);
  gauge('truesize_workers', 'Worker processes.', () => workers);
  gauge(
    'truesize_job_memory_bytes',
    'Memory for jobs, unread replies and what workers keep.',
    () => pool.memory.used,
  );
  gauge('truesize_intake_memory_bytes', 'Memory that holds uploads and source files.', () => intake.used);
  gauge(
    'truesize_intake_disk_bytes',
    'Temporary files that hold uploads and downloads.',
    () => intake.disk.used,
  );
  gauge('process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss());
  const jobs: Counter = new Counter({
    name: 'truesize_jobs_total',
    help: 'Jobs, by the path that their pixels took.',
    labelNames: ['path'],
    registers,
    collect() {
      jobs.reset();
      for (const [path, count] of pool.jobsByPath) jobs.inc({ path }, count);
    },
  });
  const errors = counter('errors', 'Error replies, by their code.', ['code']);
  // A series that appears only with its first error shows no increase.
  for (const code of Object.keys(PROBLEMS)) errors.inc({ code }, 0);
  return {
    registry,
    errors,
    requests: histogram('request', 'Time from a request to the end of its reply.', ['route', 'status']),
    stages: histogram('stage', 'Time in each stage of making an image.', ['stage']),
    cacheFaults: counter('cache_faults', 'Reads and writes of the result cache that failed or timed out.'),
    stale: counter('stale', 'Sources that failed, and whose last version was used.'),
    delivery: {
      hit: counter('cache_hits', 'Images that came from the result cache.'),
      miss: counter('cache_misses', 'Images from an origin or a URL that had to be made.'),
      not_modified: counter('not_modified', 'Requests whose caller had the image already.'),
      coalesced: counter('coalesced', 'Requests that shared the work of another.'),
    },
  };
}

export type Metrics = ReturnType<typeof createMetrics>;
