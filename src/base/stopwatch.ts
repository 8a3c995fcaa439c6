/** Milliseconds spent, by the name of the step. */
export type Timings = Readonly<Record<string, number>>;

export class Stopwatch {
  readonly timings: Record<string, number> = {};

  async time<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.timings[name] = (this.timings[name] ?? 0) + performance.now() - start;
    }
  }
}
