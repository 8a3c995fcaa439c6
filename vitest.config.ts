import { pathToFileURL } from 'node:url';
import { defineConfig } from 'vitest/config';
import { MAIN } from './test/support/programs.ts';

/** Has the code under test start the bundled workers. */
const bundledWorkers = {
  name: 'bundled-workers',
  transform: (code, id) =>
    id.endsWith('src/workers/spawn.ts')
      ? code.replaceAll('import.meta.url', JSON.stringify(pathToFileURL(MAIN)))
      : null,
};

const project = (name, include, exclude = []) => ({
  plugins: [bundledWorkers],
  test: {
    name,
    include,
    exclude,
    // Time limits are generous because they only catch hangs: speed is the benchmark's business.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    setupFiles: ['test/support/seed.ts'],
    // Loading the source afresh for each file would take longer than most of their tests do.
    isolate: false,
  },
});

const CORPUS_TESTS = 'test/interop/corpus/**/*.test.ts';

export default defineConfig({
  test: {
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: '100%',
    globalSetup: 'test/support/programs.ts',
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/interop/**']),
      project('interop', ['test/interop/**/*.test.ts'], [CORPUS_TESTS]),
      project('corpus', [CORPUS_TESTS]),
    ],
  },
});
