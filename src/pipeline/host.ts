import type { Raster } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import type { KernelName } from '../resample/kernels.ts';
import type { Strategy } from '../resample/strategy.ts';
import type { Limits } from './limits.ts';
import type { PathName } from './source/path.ts';

/** What a job needs from the worker that it runs in. */
export interface Host {
  /** Resolves once the job may use this much memory. Call it before any decoding. A later call replaces it. */
  reserve(bytes: number): Promise<void>;
  /** Reports the path that the job's pixels take. A job that starts again reports again. */
  notePath?(path: PathName): void;
  /** Called as decoding, resampling and encoding start, for a caller that shows progress. */
  readonly onStep?: (name: string) => void;
  /** Holds values from one job to the next. The job must have reserved their memory, and the worker may drop them. */
  readonly kept?: {
    get(key: string): unknown;
    set(key: string, value: unknown, arrays: readonly ArrayBufferView[]): void;
  };
  /** Runs the core, on several threads where cores are idle. Threads cannot be sent a kernel, so it is also named. */
  resample(rows: Rows, strategy: Strategy, kernel: KernelName): Promise<Raster>;
}

/** What all parts of one job share. */
export interface Job {
  readonly host: Host;
  readonly limits: Limits;
  readonly watch: Stopwatch;
  /** Whole sentences on what could not be drawn or honoured. They go out with the result. */
  readonly warnings: Set<string>;
}

export const startJob = (host: Host, limits: Limits): Job => ({
  host,
  limits,
  watch: new Stopwatch(host.onStep),
  warnings: new Set(),
});
