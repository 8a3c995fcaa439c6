import type { Worker } from 'node:worker_threads';
import { messageOf, TruesizeError } from '../base/errors.ts';
import type { JobName, RequestOf, ResultOf } from '../pipeline/jobs.ts';
import { MemoryBudget } from './memory-budget.ts';
import { spawnWorker } from './spawn.ts';
import { type Task, Thread } from './thread.ts';

export interface PoolSettings {
  readonly workers: number;
  /** Jobs that may wait for a worker. */
  readonly queue: number;
  readonly timeoutMs: number;
  /** For the pixels of all running jobs together. */
  readonly memoryBytes: number;
  readonly spawn?: () => Worker;
}

export interface RunSettings {
  /** Gives up the job's place in the queue, or stops it. */
  readonly signal?: AbortSignal;
  /** Bytes in the request that the caller is done with. They move to the worker instead of being copied. */
  readonly move?: readonly Uint8Array[];
}

/** One thread stages the rows for all its helpers, and cannot keep more than this many fed. */
const MOST_HELPERS = 3;

/** Node's small buffers are slices of a shared slab, which has to stay. */
const movable = (views: readonly Uint8Array[]): ArrayBuffer[] => [
  ...new Set(
    views.flatMap(({ buffer }) =>
      buffer instanceof ArrayBuffer && buffer.byteLength > Buffer.poolSize ? [buffer] : [],
    ),
  ),
];

/**
 * Runs jobs on worker threads, one each. It is our own because a job's place and memory must stay taken until its
 * thread has really stopped, and because a job learns how much memory it needs only once it is running.
 */
export class WorkerPool {
  readonly memory: MemoryBudget;
  readonly #settings: PoolSettings;
  readonly #threads = new Set<Thread>();
  #queue: Task[] = [];
  #closed = false;
  #lastExit?: Error;
  #onChange?: () => void;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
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
    while (this.#threads.size < this.#settings.workers) this.#spawn();
    await this.#until(() => this.#count('starting') === 0);
    if (this.#threads.size === 0)
      throw new Error(`No worker could start: ${messageOf(this.#lastExit?.cause)}`);
  }

  /** Throws what `run` would, so that a request can be turned away before its upload is read. */
  checkRoom(): void {
    const { workers, queue } = this.#settings;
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
    const { signal, move = [] } = settings;
    let cancel = () => {};
    const outcome = new Promise<ResultOf<Name>>((resolve, reject) => {
      signal?.throwIfAborted();
      this.checkRoom();
      const task: Task = { name, request, transfer: movable(move), resolve, reject };
      cancel = () => this.#cancel(task, signal?.reason);
      signal?.addEventListener('abort', cancel);
      this.#queue.push(task);
      this.#dispatch();
    });
    return outcome.finally(() => signal?.removeEventListener('abort', cancel));
  }

  /** Finishes the jobs that were accepted, then ends the workers. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#until(() => this.waiting + this.#count('busy') === 0);
    await Promise.all([...this.#threads].map((thread) => thread.stop()));
  }

  #count(state: Thread['state']): number {
    return [...this.#threads].filter((thread) => thread.state === state).length;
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
    for (const thread of this.#threads) if (thread.task === task) thread.abandon();
    this.#onChange?.();
  }

  #spawn(): void {
    const { spawn = spawnWorker, timeoutMs } = this.#settings;
    let started = false;
    const thread: Thread = new Thread(spawn(), {
      memory: this.memory,
      timeoutMs,
      onIdle: () => {
        started = true;
        this.#dispatch();
      },
      borrow: () =>
        [...this.#threads]
          .filter(({ state }) => state === 'idle')
          .slice(0, MOST_HELPERS)
          .map((helper) => helper.lend()),
      onExit: (error) => {
        this.#threads.delete(thread);
        this.#lastExit = error;
        // A worker that cannot start is tried again only for a waiting job, and at that job's cost: never in a loop.
        if (!started) this.#queue.shift()?.reject(error);
        else if (!this.#closed) this.#spawn();
        this.#dispatch();
      },
    });
    this.#threads.add(thread);
  }

  #dispatch(): void {
    for (const thread of this.#threads) {
      const task = thread.state === 'idle' ? this.#queue.shift() : undefined;
      if (task) thread.run(task);
    }
    if (this.waiting > this.#count('starting') && this.#threads.size < this.#settings.workers) this.#spawn();
    this.#onChange?.();
  }
}
