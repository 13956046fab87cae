// Runs the programs in examples/ against the built package.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));

function node(...args: string[]): string {
  return execFileSync(process.execPath, args, { cwd: root, encoding: 'utf8', env: { ...process.env, NO_COLOR: '1' } });
}

test('a database per test', () => {
  expect(node('node_modules/vitest/vitest.mjs', 'run', '--root', 'examples/test-per-fork')).toMatch(/Tests +3 passed/);
});

test('a Kysely app, which migrates a file only once', () => {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-example-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const run = (...args: string[]): string => node('examples/kysely-app/main.js', ...args);
  expect(run()).toContain('Ada: booked\nBo: booked\nCy: booked\nDi: sold out');
  expect(run(join(folder, 'shows.db'))).toMatch(/'The Tempest' +│ 0 +│ 3 /);
  expect(run(join(folder, 'shows.db'))).toContain('Ada: sold out');
});

test.each([
  ['module', 'await import'],
  ['commonjs', 'require'],
])("a %s program's Kysely and engine are the ones that the dialect uses", (type, load) => {
  const program = `
    const [{ Database, SqlError }, { BowlerDialect }, { DefaultQueryCompiler, Kysely, sql }] =
      [${load}('bowlerdb'), ${load}('bowlerdb/kysely'), ${load}('kysely')];
    const dialect = new BowlerDialect({ database: new Database() });
    sql.raw('VALUES 1 / 0').execute(new Kysely({ dialect })).catch((error) =>
      console.log(dialect.createQueryCompiler() instanceof DefaultQueryCompiler, error instanceof SqlError));`;
  expect(node(`--input-type=${type}`, '-e', program)).toBe('true true\n');
});

test('analytics over a CSV file', () => {
  const output = node('examples/csv-analytics/main.js');
  expect(output).toMatch(/'bowler' +│ 11 +│ '664.00'/);
  expect(output).toMatch(/3 +│ '724.00' +│ '1617.20'/);
});
