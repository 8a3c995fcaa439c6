import { randomUUID } from 'node:crypto';
import {
  access,
  constants,
  mkdir,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  utimes,
  writeFile,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { decodeEntry, encodeEntry } from './entry.ts';
import { BYTES_PER_ENTRY, FolderIndex, indexBytesFor, onDisk } from './folder-index.ts';
import type { Entry, Store } from './store.ts';

/** Only names of these forms are ever counted or removed. */
const SHARD = /^[\da-f]{2}$/;
const OWN_FILE = /^([\da-f]{64}(?:\.source)?)(?:(?<=\.source)|\.result|(\.[\da-f-]{36}\.partial))$/;

/** Listing a large folder with more calls at once would only fill the memory with their results. */
const STATS_AT_ONCE = 16;

const ignore = () => undefined;

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/**
 * Stores each entry as a file. It is written under another name and then renamed, so a killed process leaves no half
 * entry. One that a power cut has damaged fails its checksum. A file's modification time is that of its last use.
 */
export class FolderStore implements Store {
  readonly lasting = true;
  readonly #folder: string;
  readonly #maxBytes: number;
  readonly #index: FolderIndex;
  readonly #mostEntries: number;
  readonly #indexed: Promise<void>;
  #removals: Promise<unknown> = Promise.resolve();

  /** `indexBytes` is the memory for the index, which bounds the number of entries. */
  constructor(folder: string, maxBytes: number, indexBytes = indexBytesFor(maxBytes)) {
    this.#folder = folder;
    this.#maxBytes = maxBytes;
    this.#mostEntries = indexBytes / BYTES_PER_ENTRY;
    this.#index = new FolderIndex(this.#mostEntries);
    // A folder that cannot be listed shows its fault again at the first write, which is reported.
    this.#indexed = this.#scan().catch(ignore);
  }

  /** Asks the disk and not the index, which may be unfinished or lack what another process wrote. */
  async get(key: string, signal: AbortSignal): Promise<Entry | undefined> {
    const path = this.#pathOf(key);
    const entry = await readFile(path, { signal }).catch(unlessMissing);
    const result = entry && (await decodeEntry(key, entry));
    if (!result) return undefined;
    this.#note(key, entry.length);
    utimes(path, new Date(), new Date()).catch(ignore);
    return result;
  }

  async put(key: string, result: Entry, signal: AbortSignal): Promise<void> {
    const entry = await encodeEntry(key, result);
    if (onDisk(entry.length) > this.#maxBytes) return;
    await this.#indexed;
    // Room is made first, so that the bound holds during the write too.
    this.#note(key, entry.length);
    await this.#removals;
    const partial = this.#pathOf(key, `.${randomUUID()}.partial`);
    try {
      await mkdir(dirname(partial), { recursive: true });
      await writeFile(partial, entry, { signal });
      await rename(partial, this.#pathOf(key));
    } catch (error) {
      this.#index.delete(key);
      await rm(partial, { force: true }).catch(ignore);
      throw error;
    }
    // Other writes may have pushed it out before there was a file to remove.
    if (!this.#index.has(key)) this.#remove(this.#pathOf(key));
  }

  async remove(prefix: string): Promise<void> {
    const shard = dirname(this.#pathOf(prefix));
    for (const name of (await readdir(shard).catch(unlessMissing)) ?? []) {
      const [, key] = OWN_FILE.exec(name) ?? [];
      if (!key?.startsWith(prefix)) continue;
      this.#index.delete(key);
      await rm(join(shard, name), { force: true });
    }
  }

  async check(): Promise<void> {
    await mkdir(this.#folder, { recursive: true });
    await access(this.#folder, constants.W_OK | constants.X_OK);
  }

  async close(): Promise<void> {
    await this.#indexed;
    await this.#removals;
  }

  #pathOf(key: string, suffix = key.includes('.') ? '' : '.result'): string {
    return join(this.#folder, key.slice(0, 2), key + suffix);
  }

  /** Records a use of an entry, and removes the least recently used ones until the rest fit. */
  #note(key: string, length: number, usedAt?: number): void {
    if (onDisk(length) > this.#maxBytes) this.#remove(this.#pathOf(key));
    else this.#index.set(key, length, usedAt);
    while (this.#index.bytes > this.#maxBytes || this.#index.count > this.#mostEntries)
      this.#remove(this.#pathOf(this.#index.takeOldest()));
  }

  #remove(path: string): void {
    this.#removals = this.#removals.then(() => rm(path, { force: true })).catch(ignore);
  }

  /** Removes what is left of an unfinished write. */
  async #inspect(shard: string, name: string): Promise<void> {
    const [, key, partial] = OWN_FILE.exec(name) ?? [];
    const path = join(this.#folder, shard, name);
    if (partial) this.#remove(path);
    const stats = key && !partial ? await stat(path).catch(ignore) : undefined;
    if (stats && !this.#index.has(key)) this.#note(key, stats.size, stats.mtimeMs);
  }

  async #scan(): Promise<void> {
    for (const shard of (await readdir(this.#folder)).filter((name) => SHARD.test(name))) {
      const names = await readdir(join(this.#folder, shard)).catch(() => []);
      while (names.length > 0)
        await Promise.all(names.splice(-STATS_AT_ONCE).map((name) => this.#inspect(shard, name)));
      await this.#removals;
    }
  }
}
