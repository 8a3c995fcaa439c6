import type { Raster } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import type { KernelName } from '../resample/kernels.ts';
import type { Strategy } from '../resample/strategy.ts';

/** What a job needs from the worker that it runs in. */
export interface Host {
  /** Resolves once the job may use this much memory. Call it before any decoding. A later call replaces it. */
  reserve(bytes: number): Promise<void>;
  /** Tells which path the job's pixels take. */
  notePath?(path: string): void;
  /** Present where somebody wants to know as each step starts. */
  readonly onStep?: (name: string) => void;
  /** What outlasts a job. The job has reserved the memory for it, and the worker lets go of it when that is needed. */
  readonly kept?: {
    get(key: string): unknown;
    set(key: string, value: unknown, arrays: readonly ArrayBufferView[]): void;
  };
  /** Runs the core, on several threads where cores are idle. They are told the kernel by name. */
  resample(rows: Rows, strategy: Strategy, kernel: KernelName): Promise<Raster>;
}
