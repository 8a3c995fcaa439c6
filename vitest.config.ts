import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { compiledPathOf } from './test/support/programs.ts';

const compiledSource = {
  name: 'compiled-source',
  enforce: 'pre',
  resolveId: (id, importer) =>
    importer && id.startsWith('.') ? compiledPathOf(resolve(importer, '..', id)) : undefined,
};

const project = (name, include, exclude = []) => ({
  plugins: [compiledSource],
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
    // Many tests wait for a process or a time limit, and leave their core idle.
    maxWorkers: availableParallelism() + 1,
    globalSetup: 'test/support/programs.ts',
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/interop/**']),
      project('interop', ['test/interop/**/*.test.ts'], [CORPUS_TESTS]),
      project('corpus', [CORPUS_TESTS]),
    ],
  },
});
