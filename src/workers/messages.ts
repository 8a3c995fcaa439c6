import { type ErrorCode, TruesizeError } from '../base/errors.ts';
import type { Spool } from '../base/rows.ts';
import { FileChanged } from '../base/stored-file.ts';
import type { JobName } from '../pipeline/jobs.ts';
import type { PathName } from '../pipeline/source/path.ts';

/** An error as it crosses between processes, which would otherwise lose its class and code. */
export interface Failure {
  readonly code?: ErrorCode;
  readonly message: string;
  /** For the log alone. */
  readonly trace?: string;
  readonly isFileChanged?: boolean;
}

/** Where kept pictures lie in their file. */
export interface KeptLayout {
  readonly facts: unknown;
  readonly pictures: readonly Omit<Spool, 'descriptor'>[];
}

/** The file for what a job keeps. It has a layout once it has been filled, and until then has room for this many bytes. */
export interface KeptFile {
  readonly path: string;
  readonly layout?: KeptLayout;
  readonly room: number;
}

/** A worker that has to measure its leftovers is `settling`, and takes no job until it has `settled`. */
interface Ending {
  readonly path: PathName;
  readonly settling?: boolean;
}

export type ToWorker =
  | {
      readonly type: 'run';
      /** Counts the worker's jobs, from 1. */
      readonly number: number;
      readonly name: JobName;
      readonly request: unknown;
      /** The job may use this much memory, for an estimate of this many seconds, without asking. */
      readonly advance: number;
      readonly quickSeconds: number;
      readonly allowedLeftovers: number;
      readonly keptFile?: KeptFile;
      readonly tellsSteps: boolean;
    }
  | { readonly type: 'reserved'; readonly refusal?: Failure }
  | { readonly type: 'forget'; readonly key: string }
  | { readonly type: 'idleCores'; readonly count: number };

export type FromWorker =
  /** With the versions of the libraries that output depends on. */
  | { readonly type: 'ready'; readonly libraries: readonly string[] }
  | { readonly type: 'reserve'; readonly bytes: number; readonly seconds?: number }
  | { readonly type: 'countIdleCores' }
  | { readonly type: 'step'; readonly name: string }
  | { readonly type: 'kept'; readonly key: string; readonly bytes: number; readonly layout?: KeptLayout }
  | { readonly type: 'forgotten'; readonly key: string }
  | ({ readonly type: 'done'; readonly result: unknown } & Ending)
  | ({ readonly type: 'failed'; readonly failure: Failure } & Ending)
  | { readonly type: 'settled'; readonly leftovers: number };

const traceOf = (error: unknown): string | undefined =>
  error instanceof Error ? error.stack : error === undefined ? undefined : String(error);

export const toFailure = (error: unknown): Failure =>
  error instanceof TruesizeError
    ? {
        code: error.code,
        message: error.message,
        trace: traceOf(error.cause),
        isFileChanged: error instanceof FileChanged,
      }
    : { message: 'The image could not be processed, because of a fault in truesize.', trace: traceOf(error) };

export const fromFailure = ({ code = 'internal', message, trace, isFileChanged }: Failure): TruesizeError =>
  isFileChanged ? new FileChanged() : new TruesizeError(code, message, { cause: trace });
