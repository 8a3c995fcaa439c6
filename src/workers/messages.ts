import { type ErrorCode, TruesizeError } from '../base/errors.ts';
import type { JobName } from '../pipeline/jobs.ts';
import type { PathName } from '../pipeline/source/path.ts';

/** An error as it crosses between processes, which would otherwise lose its class and code. */
export interface Failure {
  readonly code?: ErrorCode;
  readonly message: string;
  /** For the log alone. */
  readonly trace?: string;
}

export type ToWorker =
  /** `advance` is memory that the job may use without asking. */
  | {
      readonly type: 'run';
      readonly name: JobName;
      readonly request: unknown;
      readonly advance: number;
      readonly tellsSteps: boolean;
    }
  | { readonly type: 'reserved'; readonly refusal?: Failure }
  | { readonly type: 'forget'; readonly key: string }
  | { readonly type: 'idleCores'; readonly count: number };

export type FromWorker =
  /** With the versions of the libraries that output depends on. */
  | { readonly type: 'ready'; readonly libraries: readonly string[] }
  | { readonly type: 'reserve'; readonly bytes: number }
  | { readonly type: 'countIdleCores' }
  | { readonly type: 'step'; readonly name: string }
  | { readonly type: 'kept'; readonly key: string; readonly bytes: number }
  | { readonly type: 'forgotten'; readonly key: string }
  | { readonly type: 'done'; readonly result: unknown; readonly path: PathName }
  | { readonly type: 'failed'; readonly failure: Failure; readonly path: PathName };

const traceOf = (error: unknown): string | undefined =>
  error instanceof Error ? error.stack : error === undefined ? undefined : String(error);

export const toFailure = (error: unknown): Failure =>
  error instanceof TruesizeError
    ? { code: error.code, message: error.message, trace: traceOf(error.cause) }
    : { message: 'The image could not be processed, because of a fault in truesize.', trace: traceOf(error) };

export const fromFailure = ({ code = 'internal', message, trace }: Failure): TruesizeError =>
  new TruesizeError(code, message, { cause: trace });
