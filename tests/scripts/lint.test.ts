// Tests the project's lint rules, as eslint.config.js sets them up, by linting a text as if it stood in a given file.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ESLint } from 'eslint';
import { afterAll, describe, expect, test } from 'vitest';

const HEADER = '// A sample.\n';
const eslint = new ESLint();

async function rulesBroken(filePath: string, text: string, linter = eslint): Promise<unknown[]> {
  const [{ messages }] = await linter.lintText(text, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

describe('the direction of imports', () => {
  test.each([
    ['compiler/a.ts', "import '../grammar/index.js';", []],
    ['runtime/a.ts', "export type * from '../grammar/index.js';", ['layers/direction']],
    ['runtime/a.ts', "export type A = typeof import('../grammar/index.js');", ['layers/direction']],
    ['runtime/storage/a.ts', "import '../types/errors.js';", []],
    ['runtime/types/a.ts', "import '../storage/b.js';", ['layers/direction']],
    ['grammar/a.ts', "import 'node:fs';", ['layers/direction']],
    ['runtime/persistence/node-a.ts', "import 'node:fs';", []],
    ['tools/a.ts', "import '../engine/index.js';", []],
    ['tools/a.ts', "import '../grammar/index.js';", ['layers/direction']],
  ])('%s: %s', async (file, text, rules) => {
    expect(await rulesBroken(file, HEADER + text)).toEqual(rules);
  });
});

describe('import cycles', () => {
  const IMPORTS = [
    "import './NAME.js';",
    "import type { A } from './NAME.js'; export type B = A;",
    "import { type A } from './NAME.js'; export type B = A;",
    "export type * from './NAME.js';",
    "export type B = import('./NAME.js').A;",
    "export const load = () => import('./NAME.js');",
  ];
  const importOf = (name: string, form = IMPORTS[0]) => HEADER + form.replace('NAME', name);

  const scratch = mkdtempSync(join(tmpdir(), 'bowler-lint-'));
  const overrideConfigFile = fileURLToPath(new URL('../../eslint.config.js', import.meta.url));
  const linter = new ESLint({ cwd: scratch, overrideConfigFile });
  afterAll(() => rmSync(scratch, { recursive: true }));

  /** Writes the files to a new folder, and lints the one called `a`. */
  function lintFiles(files: Record<string, string>): Promise<unknown[]> {
    const folder = mkdtempSync(join(scratch, 'case-'));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, `${name}.ts`), text);
    return rulesBroken(join(folder, 'a.ts'), files.a, linter);
  }

  test.each(IMPORTS)('a cycle is found when it starts with %s', async (form) => {
    expect(await lintFiles({ a: importOf('b', form), b: importOf('a') })).toEqual(['layers/no-cycles']);
  });

  test.each(IMPORTS)('a cycle is found when it passes through %s', async (form) => {
    const files = { a: importOf('b'), b: importOf('c', form), c: importOf('a') };
    expect(await lintFiles(files)).toEqual(['layers/no-cycles']);
  });

  test('a file that only imports from a cycle is not part of it', async () => {
    expect(await lintFiles({ a: importOf('b'), b: importOf('c'), c: importOf('b') })).toEqual([]);
  });

  test('an import inside a comment or a string makes no cycle', async () => {
    const b = `// import './a.js';\nexport const text = "import './a.js'";`;
    expect(await lintFiles({ a: importOf('b'), b })).toEqual([]);
  });
});
