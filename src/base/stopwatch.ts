/** Milliseconds spent, by the name of the step. */
export type Timings = Readonly<Record<string, number>>;

export class Stopwatch {
  readonly timings: Record<string, number> = {};
  readonly #onStart?: (name: string) => void;
  readonly #started = new Set<string>();
  #within = 0;

  constructor(onStart?: (name: string) => void) {
    this.#onStart = onStart;
  }

  async time<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    if (!this.#started.has(name)) this.#onStart?.(name);
    this.#started.add(name);
    const start = performance.now() - this.#within;
    try {
      return await work();
    } finally {
      this.#add(name, performance.now() - this.#within - start);
    }
  }

  /** Times work that happens in the middle of another step, and takes that time off the other step. */
  timeWithin<T>(name: string, work: () => T): T {
    const start = performance.now();
    const result = work();
    this.#addWithin(name, performance.now() - start);
    return result;
  }

  async awaitWithin(name: string, work: () => Promise<void>): Promise<void> {
    const start = performance.now();
    await work();
    this.#addWithin(name, performance.now() - start);
  }

  #addWithin(name: string, milliseconds: number): void {
    this.#within += milliseconds;
    this.#add(name, milliseconds);
  }

  #add(name: string, milliseconds: number): void {
    this.timings[name] = (this.timings[name] ?? 0) + milliseconds;
  }
}
