import { finished, type Readable } from 'node:stream';
import { TruesizeError } from '../base/errors.ts';
import { collectGarbage, free } from '../base/garbage.ts';
import { type Content, loadContent, type SharedFile } from '../base/stored-file.ts';
import type { Lease } from './intake.ts';
import { inSlices } from './slices.ts';

/** Up to this size, bytes cost less to hold and to send to a worker than a file does to set up. */
export const SMALL_BYTES = 64 * 1024;

const CONVINCING_BYTES = 2 ** 20;

/** The limits on one transfer. */
export interface Allowance {
  readonly maxBytes: number;
  /** Absent where the bytes are few or are bounded elsewhere. They then stay in memory. */
  readonly lease?: Lease;
}

export const tooManyBytes = (what: string, maxBytes: number): TruesizeError =>
  new TruesizeError('too_many_bytes', `The ${what} is larger than the limit of ${maxBytes} bytes.`);

/** Puts a transfer's chunks in a temporary file, or in memory if they are few or the disk has no room. */
class Collector {
  length = 0;
  readonly #allowance: Allowance;
  readonly #expected: number;
  #store = Buffer.alloc(0);
  #file?: SharedFile;
  #hasTriedDisk = false;

  constructor(allowance: Allowance, expected: number) {
    this.#allowance = allowance;
    this.#expected = Math.min(expected, allowance.maxBytes);
  }

  /** If it returns a promise, no chunk may be added until that resolves. */
  add(chunk: Uint8Array): Promise<void> | undefined {
    const { lease } = this.#allowance;
    const at = this.length;
    this.length += chunk.length;
    if (!lease) return this.#toMemory(chunk, at);
    if (!this.#hasTriedDisk && (this.length > SMALL_BYTES || !lease.hasRoom(chunk.length))) {
      this.#hasTriedDisk = true;
      this.#file = lease.openFile(Math.max(this.length, this.#expected));
      if (this.#file && at > 0) {
        const all = Buffer.concat([this.#store.subarray(0, at), chunk]);
        this.#store = Buffer.alloc(0);
        lease.giveBack(at);
        return this.#toFile(this.#file, all, lease);
      }
    }
    return this.#file ? this.#toFile(this.#file, chunk, lease) : this.#toMemory(chunk, at);
  }

  finish(): Content {
    this.#file?.trim();
    return this.#file ?? this.#store.subarray(0, this.length);
  }

  #toFile(file: SharedFile, chunk: Uint8Array, lease: Lease): Promise<void> | undefined {
    const leaveDisk = async () => {
      this.#file = undefined;
      await lease.take(file.length);
      this.#store = loadContent(file) as Buffer<ArrayBuffer>;
      await this.#toMemory(chunk, file.length);
    };
    try {
      return lease.append(file, chunk)?.catch(leaveDisk);
    } catch {
      return leaveDisk();
    }
  }

  /** An announced length is believed only once much has come: many paused transfers would each hold a whole file's pages. */
  #capacityFor(needed: number): number {
    const { maxBytes, lease } = this.#allowance;
    if (lease && !this.#hasTriedDisk)
      return Math.min(SMALL_BYTES, needed <= this.#expected ? this.#expected : 4 * needed);
    if (needed > this.#expected) return Math.min(maxBytes, 4 * needed);
    return lease && needed < CONVINCING_BYTES ? Math.min(this.#expected, 4 * needed) : this.#expected;
  }

  /** Chunks are copied as they come, so the event loop never stalls over one large join. */
  #toMemory(chunk: Uint8Array, at: number): Promise<void> | undefined {
    const room = this.#allowance.lease?.take(chunk.length);
    const needed = at + chunk.length;
    if (!room && needed <= this.#store.length) return void this.#store.set(chunk, at);
    return (async () => {
      await room;
      if (needed > this.#store.length) {
        const larger = Buffer.allocUnsafeSlow(this.#capacityFor(needed));
        await inSlices(this.#store.subarray(0, at), (slice, from) => larger.set(slice, from));
        free([this.#store]);
        this.#store = larger;
      }
      this.#store.set(chunk, at);
    })();
  }
}

/**
 * Reads a stream to its end, into a form that can be given to a worker. `expected` is only a hint. After a failure the
 * stream is left paused, for the caller to drain or destroy.
 */
export function collect(
  stream: Readable,
  what: string,
  allowance: Allowance,
  expected = 0,
): Promise<Content> {
  const { maxBytes, lease } = allowance;
  const collector = new Collector(allowance, expected);
  return new Promise((resolve, reject) => {
    let pending: Promise<void> | undefined;
    let isOver = false;
    function end(): void {
      isOver = true;
      stream.off('data', onData).on('error', ignore);
      unwatch();
      untrack?.();
    }
    function fail(error: unknown): void {
      if (isOver) return;
      end();
      stream.pause();
      reject(error);
    }
    // Events and not an iterator, which would pause the connection at every chunk and have it copied again.
    function onData(chunk: Uint8Array): void {
      if (collector.length + chunk.length > maxBytes) fail(tooManyBytes(what, maxBytes));
      else pending = collector.add(chunk)?.then(() => void (isOver || stream.resume()));
      if (pending && !isOver) stream.pause();
      pending?.catch(fail);
      collectGarbage(chunk.length);
    }
    function succeed(): void {
      if (isOver) return;
      end();
      resolve(collector.finish());
    }
    const untrack = lease?.track(fail);
    const unwatch = finished(stream, { writable: false }, (error) =>
      error ? fail(error) : Promise.resolve(pending).then(succeed, fail),
    );
    stream.on('data', onData).resume();
  });
}

function ignore(): void {}
