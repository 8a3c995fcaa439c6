import type { Raster } from '../base/raster.ts';
import type { Rows } from '../base/rows.ts';
import { Stopwatch } from '../base/stopwatch.ts';
import type { Enlist } from '../codecs/reader.ts';
import type { EncodeSettings, PlanesInput, RowsInput, Writer, WriterInput } from '../codecs/writer.ts';
import type { KernelName } from '../resample/kernels.ts';
import type { Strategy } from '../resample/strategy.ts';
import type { Limits } from './limits.ts';
import type { PathName } from './source/path.ts';

/** Pictures that an earlier job has kept, with plain data that describes them. */
export interface KeptPictures {
  readonly facts: unknown;
  readonly pictures: readonly Rows[];
  /** The same pictures, where they are in this worker's memory. */
  readonly rasters?: readonly Raster[];
}

export type Write = (
  format: { readonly name: string; readonly writer: Writer },
  input: WriterInput,
  settings: EncodeSettings,
) => Promise<Uint8Array>;

/** Gives the last result again if its key is the same plain data, and otherwise makes a new one. */
export type Reuse = <T>(key: unknown, make: () => Promise<T>) => Promise<T>;

/** A still picture to encode, as plain data. */
export interface WriteTask {
  readonly format: string;
  readonly input: RowsInput | PlanesInput;
  readonly settings: EncodeSettings;
}

/** Threads on idle cores, which encode pictures in the order in which they are offered. */
export interface Crew {
  /** `withdraw` is true if no thread has the task. Otherwise `file` resolves, to undefined if that thread has failed. */
  offer(task: WriteTask): { readonly file: Promise<Uint8Array | undefined>; withdraw(): boolean };
  close(): void;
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
  /** Gives undefined where no core is idle. */
  crew?(): Promise<Crew | undefined>;
  /** Present where several outputs are made from one source. */
  readonly reuse?: Reuse;
  /** Takes the place of writing each file at once, on this thread. */
  readonly write?: Write;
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
