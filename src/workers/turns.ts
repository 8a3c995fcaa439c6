import type { Task } from './task.ts';

/*
 * A job's cost is known only once a worker has planned it. So every job starts out as quick, and one that proves slow
 * goes back to the queue unless it is a slow job's turn. Planning twice costs a millisecond or two.
 */

/** A job is quick up to this estimate, which lets in a small picture from a JPEG of 24 megapixels. */
export const QUICK_SECONDS = 0.125;

/** A slow job is overtaken only by shorter ones that arrive within this many times its own estimate. */
const PATIENCE = 4;

type Job = Pick<Task, 'arrivedAt' | 'slowSeconds' | 'fileBytes'>;

export const isSlow = ({ slowSeconds }: Job): boolean => slowSeconds !== undefined;

const dueAt = ({ arrivedAt, slowSeconds = 0 }: Job): number => arrivedAt + PATIENCE * 1000 * slowSeconds;

const earliest = <T extends Job>(jobs: readonly T[]): T | undefined =>
  jobs.length > 0 ? jobs.reduce((first, job) => (dueAt(job) < dueAt(first) ? job : first)) : undefined;

export interface Capacity {
  readonly workers: number;
  /** One more worker may run a quick job while all the others have slow ones. */
  readonly hasStandby: boolean;
  /** The memory for the files of running jobs. */
  readonly fileBytes: number;
}

/** One file may take this share of the memory for files. The rest is divided among the workers, for small files. */
export const LARGEST_FILE_SHARE = 0.75;

/** Leaves out the jobs whose files have no room. Large files go in order, so that none is passed over for ever. */
function withRoom<T extends Job>(waiting: readonly T[], running: readonly Job[], capacity: Capacity) {
  const smallBytes = ((1 - LARGEST_FILE_SHARE) * capacity.fileBytes) / capacity.workers;
  const isLarge = ({ fileBytes }: Job) => fileBytes > smallBytes;
  const held = running.filter(isLarge).reduce((sum, { fileBytes }) => sum + fileBytes, 0);
  const next = earliest(waiting.filter(isLarge));
  const fits = next && (held === 0 || held + next.fileBytes <= LARGEST_FILE_SHARE * capacity.fileBytes);
  return waiting.filter((job) => !isLarge(job) || (job === next && fits));
}

/**
 * Chooses the job that should start now, if any. Slow jobs are owed half of the workers, and quick ones come first for
 * the rest. `slowEndedAt` is when a slow job last ended.
 */
export function nextTurn<T extends Job>(
  waiting: readonly T[],
  running: readonly Job[],
  capacity: Capacity,
  slowEndedAt: number,
): T | undefined {
  const { workers, hasStandby } = capacity;
  const candidates = withRoom(waiting, running, capacity);
  const quick = earliest(candidates.filter((job) => !isSlow(job)));
  const slow = earliest(candidates.filter(isSlow));
  if (running.length >= workers) return hasStandby && running.every(isSlow) ? quick : undefined;
  if (!quick || !slow) return quick ?? slow;
  // A lone worker takes turns: after each slow job, it does the quick ones that have gathered.
  if (workers === 1 && !hasStandby) return quick.arrivedAt < slowEndedAt ? quick : slow;
  return running.filter(isSlow).length < workers / 2 ? slow : quick;
}
