import type { JobName } from '../pipeline/jobs.ts';

/** A job and its caller, from when it joins the queue until it ends. */
export interface Task {
  readonly name: JobName;
  readonly request: unknown;
  /** Freed once the job can no longer return to the queue. */
  readonly move: readonly Uint8Array[];
  readonly onStep?: (name: string) => void;
  /** Names what the job keeps for later ones. `request` is a smaller request for when that is kept already. */
  readonly keeps?: { readonly key: string; readonly request: unknown };
  readonly arrivedAt: number;
  /** The bytes of its inputs, which its worker holds whole. */
  readonly fileBytes: number;
  /** Present once the job is known to be slow: the least that it will take. */
  slowSeconds?: number;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}
