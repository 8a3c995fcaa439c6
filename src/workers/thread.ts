import { MessageChannel, type MessagePort, type Worker } from 'node:worker_threads';
import { messageOf, TruesizeError } from '../base/errors.ts';
import { removeScratchFilesOf } from '../base/scratch-file.ts';
import type { SharpOrder } from '../codecs/shared/sharp-apart.ts';
import type { JobName } from '../pipeline/jobs.ts';
import type { MemoryBudget } from './memory-budget.ts';
import { type FromWorker, fromFailure, type ToWorker, toFailure } from './messages.ts';
import { Reservation } from './reservation.ts';
import { Sidecar } from './sidecar.ts';

export interface Task {
  readonly name: JobName;
  readonly request: unknown;
  readonly transfer: readonly ArrayBuffer[];
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

export interface ThreadSettings {
  readonly memory: MemoryBudget;
  readonly timeoutMs: number;
  /** The thread can take a task. */
  onIdle(): void;
  /** Asks for the threads that are idle just now. */
  borrow(): MessagePort[];
  /** The thread is gone, and so is any native work that it had started. */
  onExit(error: TruesizeError): void;
}

/** An abandoned job gets this long to finish, since that is usually cheaper than starting a new thread. */
const GRACE_MS = 1000;

/** One worker, and the task that it is running. */
export class Thread {
  /** `stopping` lasts until the worker has really ended, which for an encoder in native code can take a while. */
  state: 'starting' | 'idle' | 'busy' | 'lent' | 'stopping' = 'starting';
  task?: Task;
  readonly #worker: Worker;
  readonly #settings: ThreadSettings;
  readonly #sidecar = new Sidecar();
  #timer?: NodeJS.Timeout;
  #grace?: NodeJS.Timeout;
  #startedAt = 0;
  #reservation?: Reservation;
  #crash?: unknown;

  constructor(worker: Worker, settings: ThreadSettings) {
    this.#worker = worker;
    this.#settings = settings;
    worker.on('message', (message: FromWorker) => this.#receive(message));
    worker.on('error', (error) => {
      this.#crash = error;
    });
    const { threadId } = worker;
    worker.on('exit', () => {
      this.#sidecar.kill();
      if (this.task) void removeScratchFilesOf(threadId);
      const error = new TruesizeError('internal', 'The worker for this image stopped.', {
        cause: this.#crash,
      });
      this.task?.reject(error);
      this.#clear();
      settings.onExit(error);
    });
  }

  run(task: Task): void {
    const movedBytes = task.transfer.reduce((sum, { byteLength }) => sum + byteLength, 0);
    this.#send({ type: 'run', name: task.name, request: task.request, movedBytes }, task.transfer);
    this.state = 'busy';
    this.task = task;
    this.#worker.ref();
    this.#reservation = new Reservation(this.#settings.memory);
    this.#startedAt = performance.now();
    this.#startClock(0);
  }

  /** Puts this idle thread at another's service, until the port that it gives is closed. */
  lend(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.#send({ type: 'assist', port: port2 }, [port2]);
    this.state = 'lent';
    return port1;
  }

  /** The task's caller has left. */
  abandon(): void {
    this.#grace = setTimeout(() => this.stop(), GRACE_MS);
  }

  async stop(): Promise<void> {
    this.state = 'stopping';
    this.#sidecar.kill();
    await this.#worker.terminate();
  }

  #startClock(spentMs: number): void {
    const { timeoutMs } = this.#settings;
    this.#timer = setTimeout(
      () => {
        const detail = `The job ran past its time limit of ${timeoutMs / 1000} seconds.`;
        this.task?.reject(new TruesizeError('job_timeout', detail));
        void this.stop();
      },
      Math.max(0, timeoutMs - spentMs),
    );
  }

  #send(message: ToWorker, transfer: readonly (ArrayBuffer | MessagePort)[] = []): void {
    this.#worker.postMessage(message, transfer);
  }

  #receive(message: FromWorker): void {
    if (this.state === 'stopping') return;
    if (message.type === 'reserve') this.#reserve(message.bytes);
    else if (message.type === 'borrow') this.#borrow();
    else if (message.type === 'apart') void this.#runApart(message.order);
    else this.#finish(message);
  }

  #borrow(): void {
    const ports = this.#settings.borrow();
    this.#send({ type: 'lent', ports }, ports);
  }

  #finish(message: FromWorker): void {
    if (message.type === 'done') this.task?.resolve(message.result);
    if (message.type === 'failed') this.task?.reject(fromFailure(message.failure));
    this.#clear();
    this.state = 'idle';
    // An idle pool does not keep a program alive.
    this.#worker.unref();
    this.#settings.onIdle();
  }

  /** The clock stands while the job waits for memory. */
  #reserve(bytes: number): void {
    const spentMs = performance.now() - this.#startedAt;
    clearTimeout(this.#timer);
    try {
      this.#reservation?.claim(bytes, () => {
        this.#startClock(spentMs);
        this.#send({ type: 'reserved' });
      });
    } catch (error) {
      this.#startClock(spentMs);
      this.#send({ type: 'reserved', refusal: toFailure(error) });
    }
  }

  async #runApart(order: SharpOrder): Promise<void> {
    try {
      const outcome = await this.#sidecar.run(order, (bytes) => this.#reservation?.growTo(bytes));
      this.#send({ type: 'carriedOut', outcome }, [outcome.bytes.buffer as ArrayBuffer]);
    } catch (error) {
      const outcome = error instanceof TruesizeError ? toFailure(error) : { message: messageOf(error) };
      if (this.state === 'busy') this.#send({ type: 'carriedOut', outcome });
    }
  }

  #clear(): void {
    clearTimeout(this.#timer);
    clearTimeout(this.#grace);
    this.#reservation?.release();
    this.task = undefined;
  }
}
