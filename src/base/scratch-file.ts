import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface ScratchFile {
  readonly descriptor: number;
  readonly name: string;
  /**
   * On Linux, takes the file's name away, so that not even a killed process leaves it behind.
   * Gives a path that still opens it.
   */
  hide(): string;
  close(): void;
}

const prefixFor = (pid: number): string => `truesize-${pid}-`;

/** Removes the files of a process that was ended before it could hide them. */
export async function removeScratchFilesOf(pid: number): Promise<void> {
  const names = await readdir(tmpdir()).catch(() => []);
  const own = names.filter((name) => name.startsWith(prefixFor(pid)));
  await Promise.allSettled(own.map((name) => rm(join(tmpdir(), name))));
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
  return {
    descriptor,
    name,
    hide() {
      const alias = `/proc/self/fd/${descriptor}`;
      if (!existsSync(alias)) return name;
      rmSync(name, { force: true });
      return alias;
    },
    close() {
      closeSync(descriptor);
      rmSync(name, { force: true });
    },
  };
}
