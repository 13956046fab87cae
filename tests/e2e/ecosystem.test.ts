// Tests the built package with the tools that users run it under: webpack, Jest with jsdom, Deno, and the oldest and
// newest Kysely in the peer range. They are installed in a scratch project, to keep this project's own install small.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';

const MINUTES = 60_000;
const root = fileURLToPath(new URL('../..', import.meta.url));
const app = mkdtempSync(join(tmpdir(), 'bowler-ecosystem-'));
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

// What `npm run` puts in the environment would point the inner commands back at this project.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(registry|cache))|INIT_CWD)/.test(name)),
);

const run = (cwd: string, program: string, ...args: string[]): string =>
  execFileSync(program, args, { cwd, env: { ...env, DENO_NO_UPDATE_CHECK: '1' }, encoding: 'utf8', stdio: 'pipe' });
const node = (...args: string[]) => run(app, process.execPath, ...args);
const write = (name: string, text: string) => writeFileSync(join(app, name), text);

/** Makes a project with what `npm install` is given here, and a copy of Bowler as it is built now. */
function install(folder: string, ...packages: string[]): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{}');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--ignore-scripts', ...packages);
  for (const name of ['package.json', 'dist'])
    cpSync(join(root, name), join(folder, 'node_modules/bowlerdb', name), { recursive: true });
}

beforeAll(() => {
  const papaparse = `papaparse@${manifest.dependencies.papaparse}`;
  install(app, '--prefer-offline', 'webpack@5', 'jest@30', 'jest-environment-jsdom@30', 'deno@2', papaparse);
}, 5 * MINUTES);

afterAll(() => rmSync(app, { recursive: true, force: true }), MINUTES);

/** The body of a function that imports gzipped CSV into a file, opens the file again, and returns 42. */
const useFile = (path: string) => `
  const db = new Database('${path}');
  await importCsv(db, gzipSync('n,note\\n20,${'é'.repeat(200)}\\n22,b\\n'), { table: 't' });
  db.close();
  const again = new Database('${path}');
  const sum = again.prepare('SELECT SUM(n) FROM t WHERE LENGTH(note) IN (1, 200)').pluck().get();
  again.close();
  return sum;`;

const REQUIRES = `const { Database } = require('bowlerdb');
  const { importCsv } = require('bowlerdb/csv');
  const { gzipSync } = require('node:zlib');`;
const IMPORTS = `import { Database } from 'bowlerdb';
  import { importCsv } from 'bowlerdb/csv';
  import { gzipSync } from 'node:zlib';`;

/** Bundles a file into out/, and returns webpack's report, with any errors and warnings. Minifying is slow. */
function webpack(entry: string, target: string, minimize = false): string {
  const config = { mode: 'production', target, entry: `./${entry}`, performance: false, optimization: { minimize } };
  const output = { path: join(app, 'out'), filename: `${entry}.cjs` };
  const report = "(error, stats) => console.log(error ?? stats.toString('errors-warnings'))";
  return node('-e', `require('webpack')(${JSON.stringify({ ...config, output })}, ${report})`).trim();
}

test.each([
  ['import.mjs', IMPORTS],
  ['require.cjs', REQUIRES],
])('bundled by webpack for Node, %s opens a file', { timeout: 3 * MINUTES }, (entry, head) => {
  write(entry, `${head} (async () => { ${useFile('webpack.db')} })().then(console.log);`);
  // Both entries get the same bundle of the engine, so it is enough to minify one.
  expect(webpack(entry, 'node', head === IMPORTS)).toBe('webpack compiled successfully');
  // Node has `getBuiltinModule` only from 20.16.
  write('older-node.cjs', 'delete process.getBuiltinModule;');
  for (const flags of [[], ['--require', './older-node.cjs']]) {
    const folder = mkdtempSync(join(app, 'run-'));
    cpSync(join(app, 'older-node.cjs'), join(folder, 'older-node.cjs'));
    expect(run(folder, process.execPath, ...flags, join(app, `out/${entry}.cjs`))).toBe('42\n');
  }
});

test('a bundler for browsers gets the engine without files, even through require', { timeout: 3 * MINUTES }, () => {
  write('web.cjs', "try { new (require('bowlerdb').Database)('a.db'); } catch (error) { console.log(error.message); }");
  expect(webpack('web.cjs', 'web')).toBe('webpack compiled successfully');
  expect(node('out/web.cjs.cjs')).toContain('There are no files here');
  buildSync({ entryPoints: [join(app, 'web.cjs')], outfile: join(app, 'out/esbuild.cjs'), bundle: true });
  expect(node('out/esbuild.cjs')).toContain('There are no files here');
});

test.each(['jsdom', 'node'])("Jest's %s environment can require it", (environment) => {
  write(
    `${environment}.test.js`,
    `${REQUIRES}
    test('files', async () => expect(await (async () => { ${useFile(`${environment}.db`)} })()).toBe(42));
    test('values', () => {
      const db = new Database(Buffer.from(new Database().exec('CREATE TABLE t (b BLOB, d DATE)').serialize()));
      db.prepare('INSERT INTO t VALUES (?, ?)').run(Buffer.from([7]), new Date('2024-02-03'));
      expect(db.prepare('SELECT * FROM t').all()).toStrictEqual([{ b: new Uint8Array([7]), d: '2024-02-03' }]);
      db.aggregate('tally', { returns: 'INT', start: [], step: (all, n) => [...all, n], result: (all) => all.length });
      expect(db.prepare('SELECT tally(d) FROM t').pluck().get()).toBe(1);
    });`,
  );
  const report = node('node_modules/jest/bin/jest.js', '--json', `--env=${environment}`, `${environment}.test.js`);
  expect(JSON.parse(report)).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
});

test('Deno needs no permission for a database in memory, and two for a file', () => {
  const deno = (...args: string[]) => node('node_modules/deno/bin.cjs', 'run', '--no-prompt', ...args);
  write(
    'memory.mjs',
    "import { Database } from 'bowlerdb'; console.log(`${new Database().prepare('SELECT n FROM GENERATE_SERIES(1, 42000) AS s (n) ORDER BY -n').all().length}`);",
  );
  expect(deno('memory.mjs')).toBe('42000\n');
  write('file.mjs', `${IMPORTS} console.log(String(await (async () => { ${useFile('deno.db')} })()));`);
  expect(deno('--allow-read', '--allow-write', 'file.mjs')).toBe('42\n');
});

const KYSELY = `
import { Database } from 'bowlerdb';
import { BowlerDialect } from 'bowlerdb/kysely';
import * as kysely from 'kysely';

const { Migrator } = await import('kysely/migration').catch(() => kysely);
const db = new kysely.Kysely({ dialect: new BowlerDialect({ database: new Database() }) });
const up = (db) => db.schema.createTable('t').addColumn('n', 'integer').execute();
const { error } = await new Migrator({ db, provider: { getMigrations: async () => ({ first: { up } }) } }).migrateToLatest();
if (error) throw error;
await Promise.all([20, 22].map((n) => db.transaction().execute((trx) => trx.insertInto('t').values({ n }).execute())));
let sum = 0;
for await (const { n } of db.selectFrom('t').select('n').stream()) sum += n;
console.log(sum, (await db.introspection.getTables()).map(({ name }) => name).join());
await db.destroy();
`;

const range: string = manifest.peerDependencies.kysely;

// npm installs the newest version that a range allows.
test.each([/[\d.]+/.exec(range)![0], range])('Kysely %s', { timeout: 3 * MINUTES }, (version) => {
  const folder = mkdtempSync(join(app, 'kysely-'));
  install(folder, `kysely@${version}`);
  writeFileSync(join(folder, 'main.mjs'), KYSELY);
  expect(run(folder, process.execPath, 'main.mjs')).toBe('42 t\n');
});
