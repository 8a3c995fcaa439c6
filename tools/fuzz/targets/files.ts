import { decodeChecked, runJobs } from '../jobs.ts';
import { outcomeOf, type Target } from '../run.ts';

/** Mutated files go through detection and then every job, as uploads do. */
export const fileTarget = (name: string, seeds: Target['seeds']): Target => ({
  name,
  kind: name === 'svg' ? 'text' : 'binary',
  seeds,
  parse: (file) => outcomeOf(() => decodeChecked(file)),
  check: runJobs,
});
