import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { TruesizeError } from '../base/errors.ts';
import { free } from '../base/garbage.ts';
import { removeScratchFilesOf } from '../base/scratch-file.ts';
import type { JobName } from '../pipeline/jobs.ts';
import type { PathName } from '../pipeline/source/path.ts';
import { CHANNEL_DESCRIPTOR, MessageReader, writeMessage } from './channel.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { type FromWorker, fromFailure, type ToWorker, toFailure } from './messages.ts';
import { Reservation } from './reservation.ts';
import { Shelf } from './shelf.ts';
import { keepHostAlive } from './spawn.ts';
import { REPORT_DESCRIPTOR } from './watch.ts';

export interface Task {
  readonly name: JobName;
  readonly request: unknown;
  /** Freed once the worker has its copy. */
  readonly move: readonly Uint8Array[];
  readonly onStep?: (name: string) => void;
  /** Names what the job keeps in its worker. `request` is a smaller request for a worker that has it already. */
  readonly keeps?: { readonly key: string; readonly request: unknown };
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

export interface WorkerSettings {
  readonly memory: MemoryBudget;
  /** Memory that each job is given as it starts, if that is free. It spares a small job the wait for an answer. */
  readonly advance: number;
  readonly timeoutMs: number;
  countIdleCores(): number;
  /** A job has ended, with a result or with an error of its own. */
  onFinished(path: PathName): void;
  /** The worker can take a task. */
  onIdle(): void;
  /** The process is gone, and so is its memory. */
  onExit(error: TruesizeError): void;
}

/** An abandoned job gets this long to finish, since that is usually cheaper than starting a new process. */
const GRACE_MS = 1000;

/** This many characters of a worker's latest error output are kept, and logged if it dies. */
const LAST_WORDS = 2000;

/** The pool's side of one worker, and the task that it is running. */
export class WorkerProcess {
  state: 'starting' | 'idle' | 'busy' | 'stopping' = 'starting';
  task?: Task;
  /** Known once it has started. */
  libraries?: readonly string[];
  readonly shelf: Shelf;
  readonly #child: ChildProcess;
  readonly #pipes: readonly (Socket | undefined)[];
  readonly #settings: WorkerSettings;
  readonly #ended: Promise<void>;
  #timer?: NodeJS.Timeout;
  #grace?: NodeJS.Timeout;
  #startedAt = 0;
  #jobCount = 0;
  #reservation?: Reservation;
  #lastWords = '';

  constructor(child: ChildProcess, settings: WorkerSettings) {
    this.#child = child;
    this.#settings = settings;
    this.shelf = new Shelf(settings.memory, (key) => this.#send({ type: 'forget', key }));
    // A process that could not be started for want of descriptors has none.
    this.#pipes = (child.stdio ?? []) as unknown as Socket[];
    const note = (words: unknown) => {
      this.#lastWords = `${this.#lastWords}${words}`.slice(-LAST_WORDS);
    };
    child.on('error', note).stderr?.on('data', note);
    // A pipe breaks only as its process ends, which `close` reports.
    for (const pipe of this.#pipes) pipe?.on('error', () => {});
    const reader = new MessageReader<FromWorker>((message) => this.#receive(message));
    this.#pipes[CHANNEL_DESCRIPTOR]?.on('data', (chunk) => reader.push(chunk));
    const reports = this.#pipes[REPORT_DESCRIPTOR];
    if (reports)
      createInterface(reports)
        .on('error', note)
        .on('line', (line) => this.#onReport(line));
    this.#ended = new Promise((resolve) => {
      child.once('close', (status, signal) => resolve(this.#onExit(signal ?? `status ${status}`)));
    });
  }

  run(task: Task): void {
    const { name, keeps, move } = task;
    const request = keeps && this.shelf.has(keeps.key) ? keeps.request : task.request;
    if (keeps) this.shelf.touch(keeps.key);
    this.state = 'busy';
    this.task = task;
    this.#jobCount++;
    keepHostAlive(this.#child, true);
    this.#reservation = new Reservation(this.#settings.memory);
    this.#startedAt = performance.now();
    this.#startClock(0);
    const advance = this.#reservation.advance(this.#settings.advance);
    try {
      this.#send({ type: 'run', name, request, advance, tellsSteps: !!task.onStep }, () => free(move));
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Whether it has this, or is making it. */
  keeps(key: string): boolean {
    return this.state !== 'stopping' && (this.shelf.has(key) || this.task?.keeps?.key === key);
  }

  /**
   * The task's caller has left. A job that keeps a cube is still finished, since a viewer drops tiles and asks for
   * others.
   */
  abandon(): void {
    if (!this.task?.keeps) this.#grace = setTimeout(() => this.stop(), GRACE_MS);
  }

  stop(): Promise<void> {
    this.state = 'stopping';
    keepHostAlive(this.#child, true);
    this.#child.kill('SIGKILL');
    return this.#ended;
  }

  #fail(error: unknown): void {
    this.task?.reject(error);
    void this.stop();
  }

  #startClock(spentMs: number): void {
    const { timeoutMs } = this.#settings;
    const detail = `The job ran past its time limit of ${timeoutMs / 1000} seconds.`;
    const expire = () => this.#fail(new TruesizeError('job_timeout', detail));
    this.#timer = setTimeout(expire, Math.max(0, timeoutMs - spentMs));
  }

  #send(message: ToWorker, onSent?: () => void): void {
    writeMessage(this.#pipes[CHANNEL_DESCRIPTOR] as Socket, message, onSent);
  }

  #receive(message: FromWorker): void {
    if (this.state === 'stopping') return;
    if (message.type === 'reserve') this.#reserve(message.bytes);
    else if (message.type === 'kept') this.shelf.add(message.key, message.bytes);
    else if (message.type === 'forgotten') this.shelf.remove(message.key);
    else if (message.type === 'step') this.task?.onStep?.(message.name);
    else if (message.type === 'countIdleCores')
      this.#send({ type: 'idleCores', count: this.#settings.countIdleCores() });
    else this.#finish(message);
  }

  #finish(message: FromWorker): void {
    if (message.type === 'ready') this.libraries = message.libraries;
    if ('path' in message) this.#settings.onFinished(message.path);
    if (message.type === 'done') this.task?.resolve(message.result);
    if (message.type === 'failed') this.task?.reject(fromFailure(message.failure));
    // A worker whose job ran away is replaced, since its allocator may never give the memory back.
    const swollen = this.#reservation?.ranAway;
    this.#clear();
    if (swollen) return void this.stop();
    this.state = 'idle';
    keepHostAlive(this.#child, false);
    this.#settings.onIdle();
  }

  /** The clock stands while the job waits for memory. */
  #reserve(bytes: number): void {
    const spentMs = performance.now() - this.#startedAt;
    clearTimeout(this.#timer);
    const answer = (refusal?: unknown) => {
      this.#startClock(spentMs);
      this.#send({ type: 'reserved', refusal: refusal ? toFailure(refusal) : undefined });
    };
    try {
      this.#reservation?.claim(bytes, answer);
    } catch (error) {
      answer(error);
    }
  }

  /** Reports have a pipe of their own, so one may arrive after its job's result. */
  #onReport(line: string): void {
    const [job, grown] = line.split(' ').map(Number);
    try {
      if (job === this.#jobCount && this.state === 'busy') this.#reservation?.growTo(grown);
    } catch (error) {
      this.#fail(error);
    }
  }

  #onExit(how: string): void {
    if (this.task && this.#child.pid) void removeScratchFilesOf(this.#child.pid);
    const cause = `The process ended with ${how}. ${this.#lastWords}`.trim();
    const error = new TruesizeError('internal', 'The worker for this image stopped.', { cause });
    this.task?.reject(error);
    this.#clear();
    this.shelf.clear();
    this.#settings.onExit(error);
  }

  #clear(): void {
    clearTimeout(this.#timer);
    clearTimeout(this.#grace);
    this.#reservation?.release();
    this.#reservation = undefined;
    this.task = undefined;
  }
}
