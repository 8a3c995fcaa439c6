import { limitsOf, loadWorkConfig, poolSettingsOf } from '../config.ts';
import type { Limits } from '../pipeline/limits.ts';
import { WorkerPool } from '../workers/pool.ts';
import { spawnOnDemand } from '../workers/spawn.ts';

let shared: { pool: WorkerPool; limits: Limits; workers: number } | undefined;

/** A program's own calls queue without limit, run in order, and keep nothing on disk. */
export function localPool(): NonNullable<typeof shared> {
  if (shared) return shared;
  const config = loadWorkConfig(process.env);
  const settings = poolSettingsOf(config);
  shared = {
    pool: new WorkerPool({
      ...settings,
      queue: Infinity,
      fairness: undefined,
      keptFileBytes: 0,
      spawn: spawnOnDemand,
    }),
    limits: limitsOf(config),
    workers: settings.workers,
  };
  return shared;
}
