import type { ReadContext } from '../sources/source.ts';

type Caller = Pick<ReadContext, 'signal' | 'lease'>;

interface Flight<T> {
  /** The first caller's, which counts the bytes that the work holds. */
  readonly lease: Caller['lease'];
  readonly outcome: Promise<T>;
  readonly controller: AbortController;
  callers: number;
}

/** Does work once for all who ask for it at the same time. It is stopped only when the last of them leaves. */
export class Coalescer<T> {
  readonly #flights = new Map<string, Flight<T>>();
  readonly #onJoin: () => void;

  constructor(onJoin = () => {}) {
    this.#onJoin = onJoin;
  }

  run(
    key: string,
    { signal: left, lease }: Caller,
    work: (abandoned: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return new Promise((resolve, reject) => {
      left.throwIfAborted();
      const flight = this.#flights.get(key) ?? this.#start(key, lease, work);
      if (flight.lease) lease?.share(flight.lease);
      if (++flight.callers > 1) this.#onJoin();
      const leave = () => {
        reject(left.reason);
        if (--flight.callers > 0) return;
        this.#forget(key, flight);
        flight.controller.abort(left.reason);
      };
      left.addEventListener('abort', leave);
      flight.outcome.finally(() => left.removeEventListener('abort', leave)).then(resolve, reject);
    });
  }

  #start(key: string, lease: Caller['lease'], work: (abandoned: AbortSignal) => Promise<T>): Flight<T> {
    const controller = new AbortController();
    const letGo = lease?.hold();
    const outcome = work(controller.signal).finally(() => {
      this.#forget(key, flight);
      letGo?.();
    });
    const flight: Flight<T> = { lease, outcome, controller, callers: 0 };
    this.#flights.set(key, flight);
    return flight;
  }

  /** An abandoned flight may end after a new one has taken its key. */
  #forget(key: string, flight: Flight<T>): void {
    if (this.#flights.get(key) === flight) this.#flights.delete(key);
  }
}
