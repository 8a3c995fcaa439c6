import { openScratchFile, type ScratchFile } from '../base/scratch-file.ts';
import { SharedFile } from '../base/stored-file.ts';

/** Writing over a file's pages takes a third of the time of writing new ones, so a few files are kept to be used again. */
const MOST_IDLE_FILES = 16;
const LARGEST_IDLE_BYTES = 8 * 2 ** 20;
const IDLE_MS = 2000;

/**
 * A write to the system's cache costs less than handing it to a thread. But once writes have held up the event loop for
 * this share of a second, the system may be waiting for the disk, and they go to threads for a while.
 */
const MOST_BLOCKED_SHARE = 0.2;
const SLOW_WRITE_MS = 5;
const CAUTION_MS = 5000;

/** The temporary files in which uploads and downloads wait for a worker. */
export class Disk {
  used = 0;
  readonly #maxBytes: number;
  readonly #idle: ScratchFile[] = [];
  readonly #timer = setTimeout(() => this.closeIdleFiles(), IDLE_MS).unref();
  #cautiousUntil = 0;
  /** The time in slow writes, during one second of the clock. */
  #blocked = { second: 0, milliseconds: 0 };

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** Gives undefined if there is no room for these bytes, or no file can be made. */
  open(expectedBytes: number): SharedFile | undefined {
    const scratch = this.#hasRoom(expectedBytes) && (this.#idle.pop() ?? openScratchFile());
    return scratch ? new SharedFile(scratch, (unused, length) => this.#recycle(unused, length)) : undefined;
  }

  /** Counts bytes that are about to be written, if there is room for them. */
  take(bytes: number): boolean {
    if (!this.#hasRoom(bytes)) return false;
    this.used += bytes;
    return true;
  }

  /** If it returns a promise, the caller must not append again until that resolves. */
  append(file: SharedFile, bytes: Uint8Array): Promise<void> | undefined {
    const start = performance.now();
    if (start < this.#cautiousUntil) return file.appendLater(bytes);
    file.append(bytes);
    const spent = performance.now() - start;
    if (spent < SLOW_WRITE_MS) return;
    const second = Math.floor(start / 1000);
    this.#blocked = {
      second,
      milliseconds: spent + (second === this.#blocked.second ? this.#blocked.milliseconds : 0),
    };
    if (this.#blocked.milliseconds > 1000 * MOST_BLOCKED_SHARE)
      this.#cautiousUntil = start + spent + CAUTION_MS;
  }

  closeIdleFiles(): void {
    for (const scratch of this.#idle.splice(0)) scratch.closeLater();
  }

  #hasRoom(bytes: number): boolean {
    return this.used + bytes <= this.#maxBytes;
  }

  #recycle(scratch: ScratchFile, length: number): void {
    if (length > LARGEST_IDLE_BYTES || this.#idle.length >= MOST_IDLE_FILES) scratch.closeLater();
    else this.#idle.push(scratch);
    this.#timer.refresh();
  }
}
