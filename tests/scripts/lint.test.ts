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

describe('file headers', () => {
  test.each(['runtime/a.ts', 'engine/loader/a.cts', 'tests/a.test.ts', 'bench/a.ts', 'scripts/a.mjs', 'a.config.js'])(
    '%s needs one',
    async (file) => {
      expect(await rulesBroken(file, 'console.log(1);')).toEqual(['headers/required']);
      expect(await rulesBroken(file, `${HEADER}console.log(1);`)).toEqual([]);
    },
  );

  test.each(['tools/a.ts', 'scripts/a.mjs'])('in %s it may follow a #! line', async (file) => {
    expect(await rulesBroken(file, `#!/usr/bin/env node\n${HEADER}console.log(1);`)).toEqual([]);
    expect(await rulesBroken(file, '#!/usr/bin/env node\nconsole.log(1);')).toEqual(['headers/required']);
  });

  test.each([
    ['a comment below the imports', `import 'acorn';\n${HEADER}`],
    ['a comment after code', `console.log(1); ${HEADER}`],
    ['a doc comment', '/** One. */\nexport const one = 1;'],
    ['an empty comment', '//\nconsole.log(1);'],
    ['a directive', '// @ts-check\nconsole.log(1);'],
    ['a reference', '/// <reference types="node" />\nconsole.log(1);'],
  ])('%s is not one', async (_, text) => {
    expect(await rulesBroken('runtime/a.ts', text)).toEqual(['headers/required']);
  });
});

describe('one step to a statement', () => {
  test.each([
    ['return it.a ? 1 : it.b ? 2 : 3;', ['no-nested-ternary']],
    ['it.a = it.b = 1;', ['no-multi-assign']],
    ['return (it.a ??= 1);', ['no-return-assign']],
    ['while ((it.a = it.b)) it.b--;', ['no-cond-assign']],
    ['it.a ??= 1; return it.a ? 1 : 2;', []],
    ['assert(it.a);', ['no-restricted-syntax']],
    ['DEBUG: assert(it.a);', []],
  ])('%s', async (body, rules) => {
    const text = `${HEADER}export function sample(it: { a: number; b: number }) { ${body} }`;
    expect(await rulesBroken('runtime/a.ts', text)).toEqual(rules);
  });
});
