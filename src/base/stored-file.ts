import {
  type BigIntStats,
  closeSync,
  constants,
  fstatSync,
  ftruncateSync,
  openSync,
  readlinkSync,
  readSync,
  write,
  writeSync,
} from 'node:fs';
import { promisify } from 'node:util';
import { attempt } from './attempt.ts';
import { TruesizeError } from './errors.ts';
import { bytesOf } from './raster.ts';
import { openScratchFile, type ScratchFile } from './scratch-file.ts';

/** Bytes that lie in a file, which a worker reads for itself. Only its plain fields reach the worker. */
export interface StoredFile {
  readonly path: string;
  readonly length: number;
  /** Present for a file that others may change, whose path has no links in it: its `stampOf` when it was found. */
  readonly stamp?: string;
  /** Present for a temporary file, which lasts until the returned function is called. */
  retain?(): () => void;
}

/** A file's bytes, or where to find them. */
export type Content = Uint8Array | StoredFile;

export const isStored = (content: Content): content is StoredFile => !(content instanceof Uint8Array);

/** The change time catches a copy that keeps the size and the modification time. */
export const stampOf = ({ ino, size, mtimeNs, ctimeNs }: BigIntStats): string =>
  [ino, size, mtimeNs, ctimeNs].join('-');

/** Without O_NONBLOCK, opening a named pipe would wait for a writer for ever. */
export const CAUTIOUS_READ = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

/** A file is no longer the one that was found. Whoever found it should look again, and take a copy. */
export class FileChanged extends TruesizeError {
  constructor() {
    super('source_failed', 'The source changed while it was being read.');
  }
}

/** Node reads and writes less than 2 GiB in one call. */
const LONGEST_CALL = 2 ** 30;

const writeLater = promisify(write);

export function readAt(descriptor: number, target: Uint8Array, position: number): Uint8Array {
  for (let at = 0; at < target.length; ) {
    const count = readSync(descriptor, target, at, Math.min(target.length - at, LONGEST_CALL), position + at);
    if (count === 0) throw new Error('The file is shorter than it was.');
    at += count;
  }
  return target;
}

export function writeAt(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let at = 0; at < bytes.length; )
    at += writeSync(descriptor, bytes, at, Math.min(bytes.length - at, LONGEST_CALL), position + at);
}

/** Opens the file for `read`. If it has a stamp, that must hold both before and after. */
export function withStoredFile<T>({ path, stamp }: StoredFile, read: (descriptor: number) => T): T {
  let descriptor: number | undefined;
  const check = (opened: number) => {
    if (stamp && stampOf(fstatSync(opened, { bigint: true })) !== stamp) throw new FileChanged();
  };
  try {
    descriptor = openSync(path, stamp ? CAUTIOUS_READ : 'r');
    // A folder on the way may have become a link since. Linux can say what was really opened.
    if (stamp && (attempt(() => readlinkSync(`/proc/self/fd/${descriptor}`)) ?? path) !== path)
      throw new FileChanged();
    check(descriptor);
    const result = read(descriptor);
    check(descriptor);
    return result;
  } catch (error) {
    throw stamp ? new FileChanged() : error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Gives the first `most` bytes. Those of a stored file are read into memory of their own. */
export function loadContent(content: Content, most = content.length): Buffer {
  if (!isStored(content)) return bytesOf(content).subarray(0, most);
  const bytes = Buffer.allocUnsafeSlow(Math.min(most, content.length));
  withStoredFile(content, (descriptor) => readAt(descriptor, bytes, 0));
  return bytes;
}

/** A temporary file that the service and its workers share. It is disposed of when the last of its holders lets go. */
export class SharedFile implements StoredFile {
  readonly path: string;
  length = 0;
  readonly #scratch: ScratchFile;
  readonly #dispose: (scratch: ScratchFile, length: number) => void;
  #holders = 0;
  #isGone = false;

  constructor(scratch: ScratchFile, dispose = (unused: ScratchFile, _length: number) => unused.closeLater()) {
    this.path = scratch.hide();
    this.#scratch = scratch;
    this.#dispose = dispose;
  }

  /** Gives undefined where no temporary file can be made. */
  static open(): SharedFile | undefined {
    const scratch = openScratchFile();
    return scratch && new SharedFile(scratch);
  }

  append(bytes: Uint8Array): void {
    writeAt(this.#scratch.descriptor, bytes, this.length);
    this.length += bytes.length;
  }

  /** Appends on another thread. */
  async appendLater(bytes: Uint8Array): Promise<void> {
    const release = this.retain();
    try {
      const { bytesWritten } = await writeLater(
        this.#scratch.descriptor,
        bytes,
        0,
        bytes.length,
        this.length,
      );
      if (bytesWritten < bytes.length) throw new Error('The disk is full.');
      this.length += bytes.length;
    } finally {
      release();
    }
  }

  /** Gives back what an earlier use of the file has left past its end, if that is much. */
  trim(): void {
    const { descriptor } = this.#scratch;
    attempt(() => fstatSync(descriptor).size > 2 * this.length && ftruncateSync(descriptor, this.length));
  }

  retain(): () => void {
    // Its path may by now lead to another request's bytes.
    if (this.#isGone) throw new Error('A temporary file was used after its last holder had let go.');
    let isHeld = true;
    this.#holders++;
    return () => {
      if (!isHeld) return;
      isHeld = false;
      this.#isGone = --this.#holders === 0;
      if (this.#isGone) this.#dispose(this.#scratch, this.length);
    };
  }
}

/** Makes these contents last until the returned function is called. */
export function retainAll(contents: readonly Content[]): () => void {
  const releases = contents.map((content) => (isStored(content) ? content.retain?.() : undefined));
  return () => {
    for (const release of releases) release?.();
  };
}
