import type { ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { TruesizeError } from '../base/errors.ts';
import type { SharpOrder, SharpOutcome } from '../codecs/shared/sharp-apart.ts';
import { type FromSidecar, PIPE_DESCRIPTOR, readAnnounced, type ToSidecar } from './sidecar-wire.ts';
import { spawnSidecar } from './spawn.ts';

/** Starting one takes a tenth of a second, and keeping one takes some 30 MiB. */
const IDLE_MS = 10_000;

/** One that has grown by this much is not kept, since its allocator may never give the memory back. */
const KEPT_GROWTH_BYTES = 64 * 2 ** 20;

interface Running {
  resolve(outcome: SharpOutcome): void;
  reject(error: unknown): void;
  onGrowth(bytes: number): void;
  grown: number;
}

const stopped = (cause: unknown) =>
  new TruesizeError('internal', 'The process for this image stopped.', { cause });

const pipeOf = (child: ChildProcess) => child.stdio[PIPE_DESCRIPTOR] as Socket;

/**
 * A worker's process for native work that must be stoppable. The main thread owns it, because a worker that is
 * ended could not collect its exit status, and would leave a zombie.
 */
export class Sidecar {
  #child?: ChildProcess;
  #running?: Running;
  #idle?: NodeJS.Timeout;

  /** One order at a time. `onGrowth` hears how much memory it has taken, and may throw to end it. */
  run({ input, ...order }: SharpOrder, onGrowth: Running['onGrowth']): Promise<SharpOutcome> {
    clearTimeout(this.#idle);
    return new Promise((resolve, reject) => {
      this.#running = { resolve, reject, onGrowth, grown: 0 };
      try {
        this.#child ??= this.#start();
        this.#child.send({ ...order, length: input.length } satisfies ToSidecar);
        pipeOf(this.#child).write(input);
      } catch (cause) {
        this.kill(stopped(cause));
      }
    });
  }

  /** Ends the process at once. The next order starts another. */
  kill(reason?: unknown): void {
    clearTimeout(this.#idle);
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
    this.#running?.reject(reason);
    this.#running = undefined;
  }

  #start(): ChildProcess {
    const child = spawnSidecar();
    const lost = (cause: unknown) => this.#child === child && this.kill(stopped(cause));
    child.on('error', lost).on('exit', (status, signal) => lost(signal ?? status));
    child.on('message', (message: FromSidecar) => this.#child === child && this.#receive(child, message));
    pipeOf(child).on('error', lost);
    // While it has an order, its worker keeps the program alive.
    for (const handle of [child, child.channel, pipeOf(child)]) handle?.unref();
    return child;
  }

  async #receive(child: ChildProcess, message: FromSidecar): Promise<void> {
    const running = this.#running;
    if (!running) return;
    try {
      if (message.type === 'grown') {
        running.grown = Math.max(running.grown, message.bytes);
        return running.onGrowth(message.bytes);
      }
      if (message.type === 'failed') running.reject(new Error(message.message));
      else running.resolve({ ...message, bytes: await readAnnounced(pipeOf(child), message.length) });
      if (this.#running !== running) return;
      this.#running = undefined;
      if (running.grown > KEPT_GROWTH_BYTES) this.kill();
      else this.#idle = setTimeout(() => this.kill(), IDLE_MS).unref();
    } catch (error) {
      this.kill(error);
    }
  }
}
