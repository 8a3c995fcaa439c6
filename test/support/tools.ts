import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** Runs an outside program and gives its output. A missing program fails the test; nothing skips. */
export const run = (program, args, input?) =>
  execFileSync(program, args, { input, maxBuffer: 1 << 30, stdio: 'pipe' });

/** A folder that is removed after the tests of the file that asked for it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'truesize-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
