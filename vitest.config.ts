import { defineConfig } from 'vitest/config';

// Time limits are generous because they only catch hangs: speed is the benchmark's business.
const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ['test/support/seed.ts'] };

const CORPUS_TESTS = 'test/interop/corpus/**/*.test.ts';

export default defineConfig({
  test: {
    // The default leaves a core free, which on two cores means one file at a time.
    maxWorkers: '100%',
    projects: [
      { test: { ...shared, name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/interop/**'] } },
      {
        test: { ...shared, name: 'interop', include: ['test/interop/**/*.test.ts'], exclude: [CORPUS_TESTS] },
      },
      { test: { ...shared, name: 'corpus', include: [CORPUS_TESTS] } },
    ],
  },
});
