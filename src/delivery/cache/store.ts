import type { EncodedImage } from '../../pipeline/result.ts';

/** A file, with facts that can be written as JSON. */
export interface Entry {
  readonly bytes: Uint8Array;
}

/** A finished image, with all that its reply's headers are made from. */
export type Result = Omit<EncodedImage, 'timings' | 'dependsOnHost'> & {
  /** Present where the key alone does not decide the bytes. */
  readonly etag?: string;
};

/** Somewhere to keep entries. A result's key is 64 hex digits; that of a source's record has `.source` after them. */
export interface Store {
  /** It outlives the process, and others may use it too. */
  readonly lasting?: boolean;
  /** Undefined for an entry that is missing or unusable. It throws only if the store itself is at fault. */
  get(key: string, signal: AbortSignal): Promise<Entry | undefined>;
  put(key: string, entry: Entry, signal: AbortSignal): Promise<void>;
  /** Removes every entry whose key starts so. */
  remove(prefix: string, signal: AbortSignal): Promise<void>;
  /** For a store that can answer without waiting. */
  peek?(key: string): Entry | undefined;
  /** Throws if the store is plainly unusable. */
  check?(): Promise<void>;
  close?(): Promise<void>;
}
