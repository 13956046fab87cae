// Tests the npm package as a user gets it: packs and installs it, then checks its entry points, types and command.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const MINUTES = 60_000;
const root = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'bowler-package-'));
const repository = join(scratch, 'repository');
const tool = (name: string) => join(root, 'node_modules', '.bin', name);
let tarball: string;

// What `npm run` and git hooks put in the environment would point the inner commands back at this project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cache))|GIT_|INIT_CWD)/.test(name)),
);

function run(cwd: string, program: string, ...args: string[]): string {
  try {
    return execFileSync(program, args, {
      cwd,
      env: { ...env, npm_config_prefer_offline: 'true' },
      encoding: 'utf8',
      stdio: 'pipe',
    });
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${(error as { stdout: string }).stdout}`, { cause: error });
  }
}

/** A repository of the files as they are now, so that packing neither depends on this dist/ nor rebuilds it under other tests. */
beforeAll(() => {
  const files = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files) if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  run(repository, 'git', 'init', '--quiet');
  run(repository, 'git', 'add', '.');
  run(
    repository,
    'git',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.invalid',
    'commit',
    '--quiet',
    '--no-gpg-sign',
    '-m',
    'Snapshot',
  );
  expect(run(repository, 'npm', 'start')).toContain('extends Activation');
  tarball = join(scratch, run(repository, 'npm', 'pack', '--silent', '--pack-destination', scratch).trim());
}, 5 * MINUTES);

afterAll(() => rmSync(scratch, { recursive: true, force: true }), MINUTES);

test('publint and arethetypeswrong pass', () => {
  run(scratch, tool('publint'), 'run', tarball, '--strict');
  run(scratch, tool('attw'), tarball, '--no-definitely-typed');
});

const BOTH_WAYS = `
import assert from 'node:assert';
import { createRequire } from 'node:module';
import Default, { Database, SqlError } from 'bowlerdb';
import { importCsv } from 'bowlerdb/csv';

const require = createRequire(import.meta.url);
assert.equal(Default, Database);
assert.equal(require('bowlerdb').Database, Database);
assert.equal(require('bowlerdb/csv').importCsv, importCsv);

const db = new Database();
await importCsv(db, Buffer.from('n\\n20\\n22\\n'), { table: 't' });
await assert.rejects(importCsv(db, 'missing.csv'), SqlError);
console.log(db.prepare('SELECT SUM(n) FROM t').pluck().get());
`;

const TYPED = `
import { Database, SqlError, type RunResult } from 'bowlerdb';
import { importCsv, registerReadCsv } from 'bowlerdb/csv';

const db = new Database();
registerReadCsv(db);
export const name: string | undefined = db.prepare<{ name: string }>('VALUES 1').get()?.name;
export const result: RunResult = db.prepare('VALUES 1').run();
export const rows: Promise<number> = importCsv(db, 'a.csv').then(({ rows }) => rows);
export const stateOf = (error: unknown): string => (error instanceof SqlError ? error.sqlState : '');
// @ts-expect-error
new Database('a.db', { durability: 'sometimes' });
`;

describe.each([
  ['a tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(repository)}`],
])('installed from %s', (name, source) => {
  const app = join(scratch, name);

  beforeAll(() => {
    mkdirSync(app);
    const files = { 'package.json': '{}', 'both.mjs': BOTH_WAYS, 'typed.mts': TYPED, 'typed.cts': TYPED };
    for (const [file, text] of Object.entries(files)) writeFileSync(join(app, file), text);
    run(app, 'npm', 'install', '--no-audit', '--no-fund', source());
  }, 5 * MINUTES);

  test('import and require give one engine, also where Node cannot require a module', () => {
    expect(run(app, process.execPath, 'both.mjs')).toBe('42\n');
    if (process.features.require_module)
      expect(run(app, process.execPath, '--no-experimental-require-module', 'both.mjs')).toBe('42\n');
  });

  test('the types hold, with no others installed', () => {
    run(app, tool('tsc'), '--noEmit', '--strict', '--module', 'node16', '--target', 'es2022', 'typed.mts', 'typed.cts');
  });

  test('npx bowler runs SQL and writes the inspector', () => {
    expect(run(app, 'npx', '--no', '--', 'bowler', '-c', 'SELECT 6 * 7 AS answer')).toMatch(/42 │/);
    run(app, 'npx', '--no', '--', 'bowler', 'inspect', '--out', 'page.html');
    expect(readFileSync(join(app, 'page.html'), 'utf8')).toMatch(/^<!doctype html>/i);
  });

  test('nothing has an install script, and Kysely is left out', () => {
    const { packages } = JSON.parse(readFileSync(join(app, 'package-lock.json'), 'utf8'));
    expect(Object.keys(packages).filter((path) => packages[path].hasInstallScript || path.endsWith('/kysely'))).toEqual(
      [],
    );
  });
});
