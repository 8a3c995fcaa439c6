import type { EncodedImage } from '../../pipeline/transform.ts';

/** A finished image, with all that its reply's headers are made from. */
export type Result = Omit<EncodedImage, 'timings'>;

/** Somewhere to keep results. A key is 64 hex digits, and always stands for the same result. */
export interface Store {
  /** Undefined for an entry that is missing or unusable. It throws only if the store itself is at fault. */
  get(key: string, signal: AbortSignal): Promise<Result | undefined>;
  put(key: string, result: Result, signal: AbortSignal): Promise<void>;
  /** Throws if the store is plainly unusable. */
  check?(): Promise<void>;
  close?(): Promise<void>;
}
