import { randomUUID } from 'node:crypto';
import { closeSync, existsSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export interface ScratchFile {
  readonly descriptor: number;
  /** For a library that only takes paths. */
  readonly path: string;
  close(): void;
}

const DESCRIPTORS = '/proc/self/fd';

/**
 * An empty temporary file, or undefined where none can be made, as on a read-only root. On Linux it has no name
 * by the time it is returned, so not even a killed process leaves it behind.
 */
export function openScratchFile(): ScratchFile | undefined {
  const name = join(tmpdir(), `truesize-${randomUUID()}`);
  let descriptor: number;
  try {
    descriptor = openSync(name, 'wx+', 0o600);
  } catch {
    return undefined;
  }
  const alias = `${DESCRIPTORS}/${descriptor}`;
  const nameless = existsSync(alias);
  if (nameless) rmSync(name);
  return {
    descriptor,
    path: nameless ? alias : name,
    close() {
      closeSync(descriptor);
      if (!nameless) rmSync(name, { force: true });
    },
  };
}
