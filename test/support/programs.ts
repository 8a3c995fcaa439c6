import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundle } from '../../tools/build/bundle.mjs';

/** What runs in processes of its own is bundled from the source for this run: through a loader each takes seconds to start. */
const PROGRAMS = resolve('node_modules/.cache/truesize');

export const programUrl = (name) => pathToFileURL(resolve(PROGRAMS, `${name}.mjs`));

export const MAIN = resolve(PROGRAMS, 'main.mjs');

export async function setup() {
  rmSync(PROGRAMS, { recursive: true, force: true });
  await bundle(PROGRAMS, '.', ['src/index.ts', 'test/workers/scripted-worker.ts', 'test/support/workers.ts']);
}
