// Vitest's configuration. The `unit` project runs on the sources, with assertions on; `e2e` runs on the build in dist/.
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { generateSources } from './scripts/generate/index.mjs';

generateSources();

export default defineConfig({
  test: {
    testTimeout: 60_000,
    // Vitest would leave one core idle, which doubles the time on a machine with two.
    maxWorkers: availableParallelism(),
    projects: [
      // A worker loads the engine once for all its files, which saves a third of the time.
      {
        extends: true,
        test: { name: 'unit', include: ['tests/**/*.test.ts'], exclude: ['tests/e2e/**'], isolate: false },
      },
      { extends: true, test: { name: 'e2e', include: ['tests/e2e/**/*.test.ts'] } },
    ],
  },
});
