// Tests the lint rules of scripts/lint-layers.mjs, by linting one import as if it stood in a given file.
import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

async function rulesBroken(filePath: string, text: string): Promise<unknown[]> {
  const [{ messages }] = await eslint.lintText(text, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

test.each([
  ['compiler/a.ts', "import '../grammar/index.js';", []],
  ['runtime/a.ts', "export type * from '../grammar/index.js';", ['layers/direction']],
  ['grammar/a.ts', "import 'node:fs';", ['layers/direction']],
  ['runtime/persistence/node-a.ts', "import 'node:fs';", []],
  ['tools/a.ts', "import '../engine/index.js';", []],
  ['tools/a.ts', "import '../grammar/index.js';", ['layers/direction']],
  ['grammar/limits.ts', "import './parse.js';", ['layers/no-cycles']],
  ['grammar/limits.ts', "export type * from './parse.js';", []],
])('the linter on %s: %s', async (file, text, rules) => {
  expect(await rulesBroken(file, text)).toEqual(rules);
});
