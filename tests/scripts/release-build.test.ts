// Tests that the release build drops `DEBUG: assert(…)` statements, with their conditions, and that tests keep them.
import { runInNewContext } from 'node:vm';
import { build, type BuildOptions } from 'esbuild';
import { expect, test } from 'vitest';
import { assert } from '../../runtime/types/assert.js';
import { releaseOptions } from '../../scripts/build/bundles.mjs';

const FAILURE = 'Broken invariant';

async function bundle(options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({ ...(releaseOptions as BuildOptions), ...options, write: false });
  return outputFiles[0].text;
}

test('an assertion throws when the sources are run', () => {
  expect(() => {
    DEBUG: assert(false, 'one is two');
  }).toThrow(`${FAILURE}: one is two`);
});

test('the release build does not even evaluate the condition', async () => {
  const contents = `
    import { assert } from './runtime/types/assert.js';
    DEBUG: assert(steps.push('condition') < 0, 'one is two');
    steps.push('next statement');`;
  const stdin = { contents, resolveDir: process.cwd() };

  const steps: string[] = [];
  runInNewContext(await bundle({ stdin }), { steps });
  expect(steps).toEqual(['next statement']);

  const withAssertions = await bundle({ stdin, dropLabels: [] });
  expect(() => runInNewContext(withAssertions, { steps })).toThrow(FAILURE);
});

test("the engine's release bundle has no assertion left", async () => {
  const code = await bundle({ entryPoints: ['engine/node.ts'] });
  expect(code).not.toContain('DEBUG:');
  expect(code).not.toContain(FAILURE);
});
