import { randomUUID } from 'node:crypto';
import { close, closeSync, existsSync, openSync, realpathSync, rmSync, statSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { attempt } from './attempt.ts';

export interface ScratchFile {
  readonly descriptor: number;
  readonly name: string;
  /**
   * On Linux, takes the file's name away, so that not even a killed process leaves it behind.
   * Gives a path that still opens it, in this process and in those that it starts.
   */
  hide(): string;
  close(): void;
  /** Closes it on another thread, since giving back a large file's pages takes tens of milliseconds. */
  closeLater(): void;
}

const prefixFor = (pid: number): string => `truesize-${pid}-`;

/** Removes the files of a process that was ended before it could hide them. */
export async function removeScratchFilesOf(pid: number): Promise<void> {
  const names = await readdir(tmpdir()).catch(() => []);
  const own = names.filter((name) => name.startsWith(prefixFor(pid)));
  await Promise.allSettled(own.map((name) => rm(join(tmpdir(), name))));
}

/** Linux gives the folder to root if the program has privileges, and its children then cannot look inside. */
function descriptorFolder(): string | undefined {
  const folder = attempt(() => realpathSync.native('/proc/self/fd'));
  return folder && statSync(folder).uid === process.geteuid?.() ? folder : undefined;
}

/** An empty temporary file, or undefined where none can be made, as on a read-only root. */
export function openScratchFile(extension = ''): ScratchFile | undefined {
  const name = join(tmpdir(), `${prefixFor(process.pid)}${randomUUID()}${extension}`);
  let descriptor: number;
  try {
    descriptor = openSync(name, 'wx+', 0o600);
  } catch {
    return undefined;
  }
  let path = name;
  return {
    descriptor,
    name,
    hide() {
      const folder = path === name && descriptorFolder();
      if (!folder || !existsSync(`${folder}/${descriptor}`)) return path;
      rmSync(name, { force: true });
      path = `${folder}/${descriptor}`;
      return path;
    },
    close() {
      closeSync(descriptor);
      rmSync(name, { force: true });
    },
    closeLater() {
      if (path === name) attempt(() => rmSync(name));
      close(descriptor, () => {});
    },
  };
}
