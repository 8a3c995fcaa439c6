import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { TruesizeError } from '../base/errors.ts';
import { free } from '../base/garbage.ts';
import { removeScratchFilesOf } from '../base/scratch-file.ts';
import { retainAll } from '../base/stored-file.ts';
import type { PathName } from '../pipeline/source/path.ts';
import { CHANNEL_DESCRIPTOR, MessageReader, writeMessage } from './channel.ts';
import { contentsOf } from './inputs.ts';
import type { KeptFiles, Loan } from './kept-files.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { type FromWorker, fromFailure, type ToWorker, toFailure } from './messages.ts';
import { Reservation } from './reservation.ts';
import { Shelf } from './shelf.ts';
import { keepHostAlive } from './spawn.ts';
import type { Task } from './task.ts';
import { isSlow, QUICK_SECONDS } from './turns.ts';
import { REPORT_DESCRIPTOR } from './watch.ts';

type Message<Type extends FromWorker['type']> = Extract<FromWorker, { type: Type }>;

export interface WorkerSettings {
  readonly memory: MemoryBudget;
  /** Memory that each job is given as it starts, if that is free. It spares a small job the wait for an answer. */
  readonly advance: number;
  readonly timeoutMs: number;
  /** Leftovers up to this size are not counted. */
  readonly allowedLeftovers: number;
  readonly keptFiles?: KeptFiles;
  /** Absent where jobs run in order, whatever they cost. It says whether a job that has proved slow may carry on. */
  readonly mayGoOn?: (task: Task) => boolean;
  /** The worker is done with the task. One that `returns` has given way, and must start again. */
  onLeft(task: Task, returns: boolean): void;
  /** Something has changed that bears on which job should run. */
  onChange(): void;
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

/** A viewer that drops its tiles asks for others within this time. */
const FORSAKEN_MS = 250;

/**
 * An estimate may be far too low, as a drawing's is. A job counts as slow after the first of these times, and may be
 * stopped for others after the second, which is long enough for any quick job in a worker that has just started.
 */
const OVERRUN_MS = 250;
const DISPLACEABLE_MS = 1000;

/** Leftovers are kept only while this much is free besides, since a library loads before its job reserves anything. */
const LIBRARY_BYTES = 96 * 2 ** 20;

/** The leftovers' key on the shelf. They can be evicted only with their worker. */
const LEFTOVERS = 'leftovers';

/** This many characters of a worker's latest error output are kept, and logged if it dies. */
const LAST_WORDS = 2000;

/** The pool's side of one worker, and the task that it is running. */
export class WorkerProcess {
  state: 'starting' | 'idle' | 'busy' | 'settling' | 'stopping' = 'starting';
  task?: Task;
  startedAt = 0;
  /** The job was taken for quick, and has run for long. */
  isDisplaceable = false;
  /** The job makes something to keep, and nobody has waited for it for a while. */
  isForsaken = false;
  /** Known once it has started. */
  libraries?: readonly string[];
  readonly shelf: Shelf;
  readonly #child: ChildProcess;
  readonly #pipes: readonly (Socket | undefined)[];
  readonly #settings: WorkerSettings;
  readonly #ended: Promise<void>;
  #timer?: NodeJS.Timeout;
  /** Undo what was set up for the task. */
  #cleanUps: (() => void)[] = [];
  #loan?: Loan;
  /** The task goes back to the queue once the worker has let go of it. */
  #givesWay = false;
  /** The task has not been given a slow job's turn, and may yet have to wait for one. */
  #mayReturn = false;
  #isAbandoned = false;
  /** The counted part of what earlier jobs have left behind. */
  #leftovers = 0;
  #jobCount = 0;
  #reservation?: Reservation;
  #lastWords = '';

  constructor(child: ChildProcess, settings: WorkerSettings) {
    this.#child = child;
    this.#settings = settings;
    this.shelf = new Shelf(settings.memory, (key) =>
      key === LEFTOVERS ? void this.stop() : this.#send({ type: 'forget', key }),
    );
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

  /** Whether a caller still waits for its job. */
  get isAwaited(): boolean {
    return !this.#isAbandoned && (this.state === 'busy' || this.#givesWay);
  }

  run(task: Task): void {
    const { name, keeps, move } = task;
    const { memory, keptFiles, mayGoOn, allowedLeftovers } = this.#settings;
    this.#loan = keeps && keptFiles?.lend(keeps.key);
    const request =
      keeps && (this.shelf.has(keeps.key) || this.#loan?.file.layout) ? keeps.request : task.request;
    if (keeps) this.shelf.touch(keeps.key);
    // The job may outlast its caller, and its files must not be put to other use under it.
    this.#cleanUps = [retainAll(contentsOf(request))];
    this.state = 'busy';
    this.task = task;
    keepHostAlive(this.#child, true);
    this.#reservation = new Reservation(memory, this.#leftovers);
    this.shelf.remove(LEFTOVERS);
    this.startedAt = performance.now();
    this.#startClock(0);
    this.#mayReturn = !!mayGoOn && !isSlow(task);
    if (this.#mayReturn) this.#watchForOverrun(task);
    const order = {
      number: ++this.#jobCount,
      name,
      request,
      advance: this.#reservation.advance(this.#settings.advance),
      quickSeconds: this.#mayReturn ? QUICK_SECONDS : Infinity,
      allowedLeftovers,
      keptFile: this.#loan?.file,
      tellsSteps: !!task.onStep,
    };
    try {
      this.#send({ type: 'run', ...order }, this.#mayReturn ? undefined : () => free(move));
    } catch (error) {
      this.#fail(error);
    }
  }

  /** Whether it has this, or is making it. */
  keeps(key: string): boolean {
    return this.state !== 'stopping' && (this.shelf.has(key) || this.task?.keeps?.key === key);
  }

  /**
   * The task's caller has left. A job that keeps a cube goes on until others need its worker, since a viewer drops tiles
   * and asks for others.
   */
  abandon(): void {
    this.#isAbandoned = true;
    if (!this.task?.keeps) this.#after(GRACE_MS, () => this.stop());
    else
      this.#after(FORSAKEN_MS, () => {
        this.isForsaken = true;
        this.#settings.onChange();
      });
  }

  /** Stops the job, which will start again when it is a slow job's turn. */
  displace(): void {
    this.#givesWay = true;
    void this.stop();
  }

  stop(): Promise<void> {
    this.state = 'stopping';
    keepHostAlive(this.#child, true);
    this.#child.kill('SIGKILL');
    return this.#ended;
  }

  /** Nothing is called once the task has ended. */
  #after(milliseconds: number, then: () => void): void {
    const timer = setTimeout(then, milliseconds);
    this.#cleanUps.push(() => clearTimeout(timer));
  }

  #watchForOverrun(task: Task): void {
    this.#after(OVERRUN_MS, () => {
      if (!this.#mayReturn) return;
      task.slowSeconds = OVERRUN_MS / 1000;
      this.#after(DISPLACEABLE_MS - OVERRUN_MS, () => {
        this.isDisplaceable = this.#mayReturn;
        this.#settings.onChange();
      });
      this.#settings.onChange();
    });
  }

  #fail(error: unknown): void {
    this.#givesWay = false;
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
    if (message.type === 'reserve') this.#reserve(message.bytes, message.seconds);
    else if (message.type === 'kept') this.#keep(message);
    else if (message.type === 'settled') this.#countLeftovers(message.leftovers);
    else if (message.type === 'forgotten') this.shelf.remove(message.key);
    else if (message.type === 'step') this.task?.onStep?.(message.name);
    else if (message.type === 'countIdleCores')
      this.#send({ type: 'idleCores', count: this.#settings.countIdleCores() });
    else if (message.type === 'ready') {
      this.libraries = message.libraries;
      this.#becomeIdle();
    } else this.#finish(message);
  }

  #keep({ key, bytes, layout }: Message<'kept'>): void {
    this.shelf.add(key, bytes);
    if (layout) this.#loan?.fill(bytes, layout);
  }

  #finish(message: Message<'done' | 'failed'>): void {
    if (!this.#givesWay && this.task) {
      if (this.task.name !== 'digest') this.#settings.onFinished(message.path);
      if (message.type === 'failed') this.task.reject(fromFailure(message.failure));
      else {
        free(this.task.move);
        this.task.resolve(message.result);
      }
    }
    // A worker whose job ran away is replaced, since its allocator may never give the memory back. So is one whose
    // leftovers stand in the way of a waiting job.
    const swollen = this.#reservation?.ranAway || (this.#leftovers > 0 && this.#settings.memory.hasWaiting);
    this.#clear();
    if (swollen) void this.stop();
    else if (message.settling) {
      this.state = 'settling';
      this.#startClock(0);
      this.#settings.onChange();
    } else this.#becomeIdle();
  }

  #countLeftovers(leftovers: number): void {
    const { memory, allowedLeftovers } = this.#settings;
    this.#leftovers = Math.max(0, leftovers - allowedLeftovers);
    clearTimeout(this.#timer);
    const hasRoom = !memory.hasWaiting && memory.used + this.#leftovers + LIBRARY_BYTES <= memory.total;
    if (this.#leftovers > 0 && !hasRoom) void this.stop();
    else this.#becomeIdle();
  }

  #becomeIdle(): void {
    this.state = 'idle';
    if (this.#leftovers > 0) this.shelf.add(LEFTOVERS, this.#leftovers);
    keepHostAlive(this.#child, false);
    this.#settings.onIdle();
  }

  /** The clock stands while the job waits for memory. */
  #reserve(bytes: number, seconds = 0): void {
    const { memory, mayGoOn, onChange } = this.#settings;
    const task = this.task as Task;
    const spentMs = performance.now() - this.startedAt;
    clearTimeout(this.#timer);
    const answer = (refusal?: unknown) => {
      this.#startClock(spentMs);
      this.#send({ type: 'reserved', refusal: refusal ? toFailure(refusal) : undefined });
    };
    const provesSlow = seconds > QUICK_SECONDS || bytes > memory.quickBytes;
    // A job that could never fit is refused at once, and one that has run for long gives way only if it must.
    if (this.#mayReturn && provesSlow && bytes <= memory.total && !this.isDisplaceable) {
      task.slowSeconds = seconds;
      this.#mayReturn = false;
      this.#givesWay = !mayGoOn?.(task);
      if (!this.#givesWay) free(task.move);
    }
    try {
      if (this.#givesWay) throw new TruesizeError('queue_full', 'The job must wait for its turn.');
      this.#reservation?.claim(bytes, answer, this.#mayReturn && !provesSlow);
    } catch (error) {
      answer(error);
    }
    onChange();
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
    if (!this.#givesWay) this.task?.reject(error);
    this.#clear();
    this.shelf.clear();
    this.#settings.onExit(error);
  }

  #clear(): void {
    const { task } = this;
    const returns = this.#givesWay && !this.#isAbandoned;
    clearTimeout(this.#timer);
    for (const cleanUp of this.#cleanUps.splice(0)) cleanUp();
    this.#loan?.end();
    this.#reservation?.release();
    this.#reservation = this.#loan = this.task = undefined;
    this.#givesWay = this.#isAbandoned = this.isDisplaceable = this.isForsaken = false;
    if (task) this.#settings.onLeft(task, returns);
  }
}
