import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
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
    setupFiles: ['test/support/setup.ts'],
    // Loading the source afresh for each file would take longer than most of their tests do.
    isolate: false,
    // Tests make much garbage, and no core is free to collect it on the side.
    execArgv: ['--min-semi-space-size=32', '--heap-growing-percent=300', '--single-threaded-gc'],
  },
});

/** Short files that run for long. With no past run to go by, Vitest starts short files last, and a core would idle. */
const STARTED_FIRST = /(short-run|slow-clients|spooling|output-version)\.test\.ts$/;

class Sequencer extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (STARTED_FIRST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

const CORPUS_TESTS = 'test/interop/corpus/**/*.test.ts';

export default defineConfig({
  test: {
    // Many tests wait for a process or a time limit, and leave their core idle.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: Sequencer },
    globalSetup: 'test/support/programs.ts',
    projects: [
      project('unit', ['test/**/*.test.ts'], ['test/interop/**']),
      project('interop', ['test/interop/**/*.test.ts'], [CORPUS_TESTS]),
      project('corpus', [CORPUS_TESTS]),
    ],
  },
});
