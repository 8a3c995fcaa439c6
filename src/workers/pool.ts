import type { ChildProcess } from 'node:child_process';
import { messageOf, TruesizeError } from '../base/errors.ts';
import { type Content, isStored, retainAll } from '../base/stored-file.ts';
import type { JobName, RequestOf, ResultOf } from '../pipeline/jobs.ts';
import { PATH_NAMES } from '../pipeline/source/path.ts';
import { contentsOf, inputBytesOf, type Sent } from './inputs.ts';
import { KeptFiles } from './kept-files.ts';
import { MemoryBudget } from './memory-budget.ts';
import { FRUGAL, spawnWorker } from './spawn.ts';
import type { Task } from './task.ts';
import { type Capacity, isSlow, nextTurn } from './turns.ts';
import { WorkerProcess } from './worker-process.ts';

export interface PoolSettings {
  readonly workers: number;
  /** Jobs that may wait for a worker. */
  readonly queue: number;
  /** How long a job may wait. Default: without limit. */
  readonly queueTimeoutMs?: number;
  readonly timeoutMs: number;
  /** The memory for the pixels of all running jobs together. */
  readonly memoryBytes: number;
  /** Present where quick jobs go ahead of slow ones. Without it, jobs run in order. */
  readonly fairness?: Omit<Capacity, 'workers'>;
  /** What jobs may leave behind in each worker before it counts against `memoryBytes`. Default: any amount. */
  readonly leftoverBytes?: number;
  /** Workers give up some speed for memory. */
  readonly isFrugal?: boolean;
  /** Room in temporary files for what jobs keep. Default: none. */
  readonly keptFileBytes?: number;
  readonly spawn?: () => ChildProcess;
}

export interface RunSettings {
  /** Gives up the job's place in the queue, or stops it. */
  readonly signal?: AbortSignal;
  /** Bytes in the request that the caller is done with. They are freed as soon as the job cannot need them again. */
  readonly move?: readonly Content[];
  readonly onStep?: Task['onStep'];
  /** What jobs with one key share is made once. They run in the worker that has it, or in any if a file has it. */
  readonly keeps?: Task['keeps'];
}

/** A job's advance is enough for an everyday request, and all advances together take only this share of the budget. */
const MOST_ADVANCE_BYTES = 48 * 2 ** 20;
const ADVANCE_SHARE = 1 / 4;

/** The share of the budget that slow jobs leave for quick ones, and the most that this may be. */
const QUICK_SHARE = 1 / 8;
const MOST_QUICK_BYTES = 128 * 2 ** 20;

/** The standby worker ends once the others have not all had slow jobs for this long. */
const STANDBY_MS = 300_000;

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
  readonly #keptFiles?: KeptFiles;
  #queue: Task[] = [];
  #slowEndedAt = 0;
  #standbyTimer?: NodeJS.Timeout;
  #closed = false;
  #failedStarts = 0;
  #startFailure?: Error;
  #onChange?: () => void;

  constructor(settings: PoolSettings) {
    this.settings = settings;
    const { memoryBytes, fairness, keptFileBytes } = settings;
    this.memory = new MemoryBudget(
      memoryBytes,
      fairness && Math.min(MOST_QUICK_BYTES, QUICK_SHARE * memoryBytes),
    );
    if (keptFileBytes) this.#keptFiles = new KeptFiles(keptFileBytes);
  }

  get waiting(): number {
    return this.#queue.length;
  }

  get running(): number {
    return this.#runningTasks().length;
  }

  /** Starts every worker now instead of on demand, and waits until they are ready. */
  async start(): Promise<void> {
    for (let i = this.#workers.size; i < this.settings.workers; i++) this.#spawn();
    await this.#until(() => this.#count('starting') === 0);
    if (this.#workers.size === 0)
      throw new Error(`No worker could start: ${messageOf(this.#startFailure?.cause)}`);
  }

  keeps(key: string): boolean {
    return this.#keptFiles?.has(key) || [...this.#workers].some((worker) => worker.keeps(key));
  }

  /** Throws what `run` would, so that a request can be turned away before its upload is read. */
  checkRoom(): void {
    const { workers, queue } = this.settings;
    this.#checkOpen();
    if (this.waiting + this.running >= workers + queue) {
      throw new TruesizeError('queue_full', `The service is busy: ${queue} jobs are already waiting.`);
    }
  }

  run<Name extends JobName>(
    name: Name,
    request: Sent<RequestOf<Name>>,
    settings: RunSettings = {},
  ): Promise<ResultOf<Name>> {
    const { signal, move = [], onStep, keeps } = settings;
    const { queueTimeoutMs } = this.settings;
    let cancel = () => {};
    let releaseFiles = () => {};
    let timer: NodeJS.Timeout | undefined;
    const outcome = new Promise<ResultOf<Name>>((resolve, reject) => {
      signal?.throwIfAborted();
      // A digest may show that a request needs no job at all, so it goes first and is never turned away.
      const isUrgent = name === 'digest';
      if (isUrgent) this.#checkOpen();
      else this.checkRoom();
      const contents = contentsOf(request);
      releaseFiles = retainAll(contents);
      // If a file turns out to have changed, the caller sends all the inputs again.
      const mayBeRepeated = contents.some((content) => isStored(content) && content.stamp);
      const task: Task = {
        ...{ name, request, onStep, keeps, resolve, reject },
        move: move.flatMap((content) => (mayBeRepeated || isStored(content) ? [] : [content])),
        arrivedAt: isUrgent ? 0 : performance.now(),
        fileBytes: inputBytesOf(request),
      };
      cancel = () => this.#cancel(task, signal?.reason);
      signal?.addEventListener('abort', cancel);
      this.#queue.push(task);
      this.#dispatch();
      if (queueTimeoutMs) timer = setTimeout(() => this.#expire(task, queueTimeoutMs), queueTimeoutMs);
    });
    return outcome.finally(() => {
      clearTimeout(timer);
      releaseFiles();
      signal?.removeEventListener('abort', cancel);
    });
  }

  /** Finishes the jobs that were accepted, then ends the workers. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.#until(() => this.waiting === 0 && ![...this.#workers].some((worker) => worker.isAwaited));
    clearTimeout(this.#standbyTimer);
    await Promise.all([...this.#workers].map((worker) => worker.stop()));
    this.#keptFiles?.clear();
  }

  #checkOpen(): void {
    if (this.#closed) throw new TruesizeError('queue_full', 'The service is shutting down.');
  }

  #runningTasks(): Task[] {
    return [...this.#workers].flatMap(({ task }) => task ?? []);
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
    const { workers, timeoutMs, memoryBytes, fairness, isFrugal, leftoverBytes = Infinity } = this.settings;
    const { spawn = () => spawnWorker(undefined, isFrugal ? [FRUGAL] : []) } = this.settings;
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
      allowedLeftovers: leftoverBytes,
      keptFiles: this.#keptFiles,
      mayGoOn: fairness && ((task) => this.#nextFor(worker, task) === task),
      onLeft: (task, returns) => (returns ? this.#queue.push(task) : this.#onEnded(task)),
      onChange: () => this.#dispatch(),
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
        else if (!this.#closed && this.#workers.size < workers) this.#spawn();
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

  #onEnded(task: Task): void {
    if (isSlow(task)) this.#slowEndedAt = performance.now();
    if (!task.keeps) return;
    // Those that were slow only because they would have had to draw the same cube need not wait any longer.
    for (const other of this.#queue) if (other.keeps?.key === task.keeps.key) other.slowSeconds = undefined;
  }

  /** A job whose cube is being drawn, or is only in another worker's memory, waits for that worker. */
  #suits(worker: WorkerProcess, { keeps }: Task): boolean {
    return !keeps || worker.shelf.has(keeps.key) || this.#keptFiles?.has(keeps.key) || !this.keeps(keeps.key);
  }

  /** The job that a worker should take. `paused` is its present job, which then counts as waiting. */
  #nextFor(worker: WorkerProcess, paused?: Task): Task | undefined {
    const { workers, fairness } = this.settings;
    const suits = (task: Task) => this.#suits(worker, task);
    if (!fairness) return this.#queue.find(suits);
    const waiting = this.#queue.filter(suits).concat(paused ?? []);
    const running = this.#runningTasks().filter((task) => task !== paused);
    return nextTurn(waiting, running, { ...fairness, workers }, this.#slowEndedAt);
  }

  #dispatch(): void {
    // Other jobs go first to the workers that keep least, and leave the rest free for the jobs that need them.
    for (const worker of [...this.#workers].sort((a, b) => a.shelf.size - b.shelf.size)) {
      const next = worker.state === 'idle' && this.#nextFor(worker);
      if (next) worker.run(this.#queue.splice(this.#queue.indexOf(next), 1)[0]);
    }
    if (this.waiting > this.#count('starting') && this.#workers.size < this.settings.workers) this.#spawn();
    this.#tendStandby();
    this.#makeWay();
    this.#onChange?.();
  }

  /** The standby starts as soon as all workers have slow jobs, so that it is ready when a quick one comes. */
  #tendStandby(): void {
    const { workers, fairness } = this.settings;
    if (!fairness?.hasStandby || this.#closed || this.#runningTasks().filter(isSlow).length < workers) return;
    if (this.#workers.size === workers && this.#failedStarts === 0) this.#spawn();
    this.#standbyTimer ??= setTimeout(() => this.#endStandby(), STANDBY_MS).unref();
    this.#standbyTimer.refresh();
  }

  #endStandby(): void {
    if (this.#workers.size <= this.settings.workers) return;
    const idle = [...this.#workers].findLast(({ state }) => state === 'idle');
    if (idle) void idle.stop();
    else this.#standbyTimer?.refresh();
  }

  /** Stops a job that holds up others: one that nobody waits for, or a slow one that has taken the standby's place. */
  #makeWay(): void {
    if ((this.waiting === 0 && !this.memory.hasWaiting) || this.#count('stopping') > 0) return;
    const workers = [...this.#workers];
    const isWanted = ({ task }: WorkerProcess) =>
      this.#queue.some(({ keeps }) => keeps?.key === task?.keeps?.key);
    const forsaken = workers.find((worker) => worker.isForsaken && !isWanted(worker));
    if (forsaken) return void forsaken.stop();
    if (this.#runningTasks().filter(isSlow).length <= this.settings.workers) return;
    const [latest] = workers.filter(({ task }) => task).sort((a, b) => b.startedAt - a.startedAt);
    if (latest.isDisplaceable && this.#queue.some((task) => !isSlow(task))) latest.displace();
  }
}
