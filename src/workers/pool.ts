import type { ChildProcess } from 'node:child_process';
import { messageOf, TruesizeError } from '../base/errors.ts';
import type { JobName, RequestOf, ResultOf } from '../pipeline/jobs.ts';
import { PATH_NAMES } from '../pipeline/source/path.ts';
import { MemoryBudget } from './memory-budget.ts';
import { spawnWorker } from './spawn.ts';
import { type Task, WorkerProcess } from './worker-process.ts';

export interface PoolSettings {
  readonly workers: number;
  /** Jobs that may wait for a worker. */
  readonly queue: number;
  /** How long a job may wait. Default: without limit. */
  readonly queueTimeoutMs?: number;
  readonly timeoutMs: number;
  /** The memory for the pixels of all running jobs together. */
  readonly memoryBytes: number;
  readonly spawn?: () => ChildProcess;
}

export interface RunSettings {
  /** Gives up the job's place in the queue, or stops it. */
  readonly signal?: AbortSignal;
  /** Bytes in the request that the caller is done with. They are freed as soon as the worker has them. */
  readonly move?: readonly Uint8Array[];
  readonly onStep?: Task['onStep'];
  /** Jobs with one key run in one worker, so that what they share is made and held once. */
  readonly keeps?: Task['keeps'];
}

/** A job's advance is enough for an everyday request, and all advances together take only this share of the budget. */
const MOST_ADVANCE_BYTES = 48 * 2 ** 20;
const ADVANCE_SHARE = 1 / 4;

/** After this many failed starts in a row, the fault is taken to be lasting. */
const MOST_FAILED_STARTS = 3;

/**
 * Runs jobs in worker processes, one each: a process can always be killed, and its crash harms no other job. The
 * pool is our own because a job learns how much memory it needs only once it is running.
 */
export class WorkerPool {
  readonly memory: MemoryBudget;
  /** The versions of the libraries that output depends on. Known once a worker has started. */
  libraries: readonly string[] = [];
  /** How many jobs have finished, by the path that their pixels took. */
  readonly jobsByPath = new Map(PATH_NAMES.map((path) => [path, 0]));
  readonly settings: PoolSettings;
  readonly #workers = new Set<WorkerProcess>();
  #queue: Task[] = [];
  #closed = false;
  #failedStarts = 0;
  #startFailure?: Error;
  #onChange?: () => void;

  constructor(settings: PoolSettings) {
    this.settings = settings;
    this.memory = new MemoryBudget(settings.memoryBytes);
  }

  get waiting(): number {
    return this.#queue.length;
  }

  get running(): number {
    return this.#count('busy') + this.#count('stopping');
  }

  /** Starts every worker now instead of on demand, and waits until they are ready. */
  async start(): Promise<void> {
    for (let i = this.#workers.size; i < this.settings.workers; i++) this.#spawn();
    await this.#until(() => this.#count('starting') === 0);
    if (this.#workers.size === 0)
      throw new Error(`No worker could start: ${messageOf(this.#startFailure?.cause)}`);
  }

  keeps(key: string): boolean {
    return [...this.#workers].some((worker) => worker.keeps(key));
  }

  /** Throws what `run` would, so that a request can be turned away before its upload is read. */
  checkRoom(): void {
    const { workers, queue } = this.settings;
    if (this.#closed) throw new TruesizeError('queue_full', 'The service is shutting down.');
    if (this.waiting + this.running >= workers + queue) {
      throw new TruesizeError('queue_full', `The service is busy: ${queue} jobs are already waiting.`);
    }
  }

  run<Name extends JobName>(
    name: Name,
    request: RequestOf<Name>,
    settings: RunSettings = {},
  ): Promise<ResultOf<Name>> {
    const { signal, move = [], onStep, keeps } = settings;
    const { queueTimeoutMs } = this.settings;
    let cancel = () => {};
    let timer: NodeJS.Timeout | undefined;
    const outcome = new Promise<ResultOf<Name>>((resolve, reject) => {
      signal?.throwIfAborted();
      this.checkRoom();
      const task: Task = { name, request, move, onStep, keeps, resolve, reject };
      cancel = () => this.#cancel(task, signal?.reason);
      signal?.addEventListener('abort', cancel);
      this.#queue.push(task);
      this.#dispatch();
      if (queueTimeoutMs) timer = setTimeout(() => this.#expire(task, queueTimeoutMs), queueTimeoutMs);
    });
    return outcome.finally(() => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    });
  }

  /** Finishes the jobs that were accepted, then ends the workers. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#until(() => this.waiting + this.#count('busy') === 0);
    await Promise.all([...this.#workers].map((worker) => worker.stop()));
  }

  #count(state: WorkerProcess['state']): number {
    return [...this.#workers].filter((worker) => worker.state === state).length;
  }

  async #until(holds: () => boolean): Promise<void> {
    while (!holds()) {
      await new Promise<void>((resolve) => {
        this.#onChange = resolve;
      });
    }
  }

  #cancel(task: Task, reason: unknown): void {
    task.reject(reason);
    this.#queue = this.#queue.filter((other) => other !== task);
    for (const worker of this.#workers) if (worker.task === task) worker.abandon();
    this.#onChange?.();
  }

  #expire(task: Task, waitedMs: number): void {
    const detail = `The service is busy: no worker was free for ${waitedMs / 1000} seconds.`;
    if (this.#queue.includes(task)) this.#cancel(task, new TruesizeError('queue_full', detail));
  }

  #spawn(): void {
    const { spawn = spawnWorker, workers, timeoutMs, memoryBytes } = this.settings;
    let child: ChildProcess;
    try {
      child = spawn();
    } catch (cause) {
      this.#onFailedStart(new TruesizeError('internal', 'No worker could be started.', { cause }), true);
      return;
    }
    const worker: WorkerProcess = new WorkerProcess(child, {
      memory: this.memory,
      advance: Math.min(MOST_ADVANCE_BYTES, Math.floor((ADVANCE_SHARE * memoryBytes) / workers)),
      timeoutMs,
      countIdleCores: () => workers - this.running,
      onFinished: (path) => this.jobsByPath.set(path, (this.jobsByPath.get(path) ?? 0) + 1),
      onIdle: () => {
        this.#failedStarts = 0;
        this.libraries = worker.libraries ?? [];
        this.#dispatch();
      },
      onExit: (error) => {
        this.#workers.delete(worker);
        if (!worker.libraries) this.#onFailedStart(error, ++this.#failedStarts >= MOST_FAILED_STARTS);
        else if (!this.#closed) this.#spawn();
        this.#dispatch();
      },
    });
    this.#workers.add(worker);
  }

  /**
   * A worker that cannot start is retried only while a job waits. A lasting fault fails that job, so the retries cannot
   * loop.
   */
  #onFailedStart(error: Error, lasting: boolean): void {
    this.#startFailure = error;
    if (lasting) this.#queue.shift()?.reject(error);
  }

  #dispatch(): void {
    // Other jobs go first to the workers that keep least, and leave the rest free for the jobs that need them.
    const idle = [...this.#workers]
      .filter(({ state }) => state === 'idle')
      .sort((a, b) => a.shelf.size - b.shelf.size);
    for (const worker of idle) {
      const next = this.#queue.findIndex(
        ({ keeps }) => !keeps || worker.keeps(keeps.key) || !this.keeps(keeps.key),
      );
      if (next >= 0) worker.run(this.#queue.splice(next, 1)[0]);
    }
    if (this.waiting > this.#count('starting') && this.#workers.size < this.settings.workers) this.#spawn();
    this.#onChange?.();
  }
}
