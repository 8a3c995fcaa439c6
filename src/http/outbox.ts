import type { ServerResponse } from 'node:http';
import type { MemoryBudget } from '../workers/memory-budget.ts';

/** The system takes a reply of this size at once, whatever the client does. */
const BUFFERED_BYTES = 64 * 1024;

/** Bounds the replies that wait for their clients, in memory and in time. */
export class Outbox {
  readonly #memory: MemoryBudget;
  readonly #timeoutMs: number;
  /** Many clients may be reading one cached image. */
  readonly #held = new Map<object, { readers: number; release(): void }>();

  constructor(memory: MemoryBudget, timeoutMs: number) {
    this.#memory = memory;
    this.#timeoutMs = timeoutMs;
  }

  /** Call it just before sending. It throws if there is no room. */
  admit(response: ServerResponse, body: Uint8Array | string): void {
    const { socket } = response.req;
    if (body.length <= BUFFERED_BYTES || socket.destroyed) return;
    const key = typeof body === 'string' ? response : body.buffer;
    const held = this.#held.get(key) ?? { readers: 0, release: this.#memory.holdReply(body.length) };
    this.#held.set(key, held);
    held.readers++;
    const timer = setTimeout(() => socket.destroy(), this.#timeoutMs);
    whenOver(response, () => {
      clearTimeout(timer);
      if (--held.readers > 0) return;
      this.#held.delete(key);
      held.release();
    });
  }
}

/** Calls `then` once, when the reply is sent or its connection is gone. */
export function whenOver(response: ServerResponse, then: () => void): void {
  if (response.socket) return void response.once('close', then);
  // A pipelined reply that still waits for its turn is told nothing when the connection closes.
  const { socket } = response.req;
  const over = () => {
    socket.off('close', over);
    response.off('close', over);
    then();
  };
  socket.setMaxListeners(0).once('close', over);
  response.once('close', over);
}
