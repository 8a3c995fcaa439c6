import type { MessagePort } from 'node:worker_threads';
import { type ErrorCode, TruesizeError } from '../base/errors.ts';
import type { SharpOrder, SharpOutcome } from '../codecs/shared/sharp-apart.ts';
import type { JobName } from '../pipeline/jobs.ts';

/** An error as it crosses between threads, which would otherwise lose its class and code. */
export interface Failure {
  readonly code?: ErrorCode;
  readonly message: string;
  /** For the log alone. */
  readonly trace?: string;
}

export type ToWorker =
  | { readonly type: 'run'; readonly name: JobName; readonly request: unknown; readonly movedBytes: number }
  | { readonly type: 'reserved'; readonly refusal?: Failure }
  /** The answer to `borrow`: a port to each thread that was idle. */
  | { readonly type: 'lent'; readonly ports: readonly MessagePort[] }
  /** The answer to `apart`. A failure with no code is in sharp's own words. */
  | { readonly type: 'carriedOut'; readonly outcome: SharpOutcome | Failure }
  | { readonly type: 'assist'; readonly port: MessagePort };

export type FromWorker =
  | { readonly type: 'ready' }
  | { readonly type: 'reserve'; readonly bytes: number }
  | { readonly type: 'borrow' }
  | { readonly type: 'apart'; readonly order: SharpOrder }
  | { readonly type: 'done'; readonly result: unknown }
  | { readonly type: 'failed'; readonly failure: Failure };

const traceOf = (error: unknown): string | undefined =>
  error instanceof Error ? error.stack : error === undefined ? undefined : String(error);

export const toFailure = (error: unknown): Failure =>
  error instanceof TruesizeError
    ? { code: error.code, message: error.message, trace: traceOf(error.cause) }
    : { message: 'The image could not be processed, because of a fault in truesize.', trace: traceOf(error) };

export const fromFailure = ({ code = 'internal', message, trace }: Failure): TruesizeError =>
  new TruesizeError(code, message, { cause: trace });
