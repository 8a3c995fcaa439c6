import type { Raster } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import type { Enlist } from '../codecs/reader.ts';
import type { KernelName } from '../resample/kernels.ts';
import type { Strategy } from '../resample/strategy.ts';
import type { Limits } from './limits.ts';
import type { PathName } from './source/path.ts';

/** Pictures that an earlier job has kept, with plain data that describes them. */
export interface KeptPictures {
  readonly facts: unknown;
  readonly pictures: readonly Rows[];
}

/** What a job needs from the worker that it runs in. */
export interface Host {
  /**
   * Resolves once the job may use this much memory, for about this long. Call it before any decoding. A later call
   * replaces it. It rejects if the job is refused, or has to start again later.
   */
  reserve(bytes: number, seconds?: number): Promise<void>;
  /** Reports the path that the job's pixels take. A job that starts again reports again. */
  notePath?(path: PathName): void;
  /** Called as decoding, resampling and encoding start, for a caller that shows progress. */
  readonly onStep?: (name: string) => void;
  /** Holds pictures from one job to the next. The job must have reserved their memory, and the worker may drop them. */
  readonly kept?: {
    get(key: string): KeptPictures | undefined;
    set(key: string, facts: unknown, rasters: readonly Raster[]): void;
  };
  /** Absent where the job has no other threads to turn to. */
  readonly enlist?: Enlist;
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
