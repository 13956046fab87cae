// Tests the loader in engine/loader, which starts the built engine from V8's code cache: when the cache is written,
// when it is reused, and when it must be ignored.
import { execFile, execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';
import { afterEach, beforeEach, expect, test } from 'vitest';

const env = { ...process.env, NODE_OPTIONS: '', NODE_DISABLE_COMPILE_CACHE: '' };
let folder: string;
const inside = (name: string) => join(folder, name);

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'bowler-loader-'));
  for (const name of ['index.cjs', 'engine.cjs'])
    cpSync(new URL(`../../dist/commonjs/${name}`, import.meta.url), inside(name));
  const query = "new Database().prepare('VALUES 6 * 7').pluck().get()";
  writeFileSync(inside('main.cjs'), `const { Database } = require('./index.cjs'); console.log(${query});`);
});

afterEach(() => rmSync(folder, { recursive: true, force: true }));

const run = (file = 'main.cjs', flags: string[] = [], more = {}) =>
  execFileSync(process.execPath, [...flags, inside(file)], {
    env: { ...env, ...more },
    encoding: 'utf8',
    stdio: 'pipe',
  });
const leftovers = () => readdirSync(folder).filter((name) => name.startsWith('engine.cjs.'));
/** Writing gives the cache another inode, as it is renamed over the old one. */
const identity = () => statSync(inside(leftovers()[0])).ino;

test('the first start leaves one cache, which later ones use as it is', () => {
  expect(run()).toBe('42\n');
  expect(leftovers()).toEqual([expect.stringMatching(/\.cache$/)]);
  const first = identity();
  expect(run()).toBe('42\n');
  expect(run('main.cjs', ['--no-opt'])).toBe('42\n');
  expect(identity()).toBe(first);
});

test('a cache made under flags gives way to one made without', () => {
  run('main.cjs', ['--no-opt']);
  const first = identity();
  expect(run()).toBe('42\n');
  expect(identity()).not.toBe(first);
});

test('processes that start at once leave one whole cache', async () => {
  const start = () => promisify(execFile)(process.execPath, [inside('main.cjs')], { env });
  const outputs = await Promise.all([start(), start(), start(), start()]);
  expect(outputs.map(({ stdout }) => stdout)).toEqual(Array(4).fill('42\n'));
  expect(leftovers()).toHaveLength(1);
  expect(run()).toBe('42\n');
});

test.each([
  ['empty', (bytes: Buffer) => bytes.subarray(0, 0)],
  ['cut short', (bytes: Buffer) => bytes.subarray(0, bytes.length >> 1)],
  ['missing its middle', (bytes: Buffer) => Buffer.concat([bytes.subarray(0, 5000), bytes.subarray(9000)])],
  ['zeroed in one block', (bytes: Buffer) => bytes.fill(0, 4096 * 100, 4096 * 101)],
  ['wrong in one bit', (bytes: Buffer) => bytes.fill(bytes[70_000] ^ 1, 70_000, 70_001)],
  ['zeroed from its first block to its last', (bytes: Buffer) => bytes.fill(0, 4096, bytes.length - 4096)],
])('a cache that is %s is replaced', (_, damage) => {
  run();
  const [path, first] = [inside(leftovers()[0]), identity()];
  writeFileSync(path, damage(readFileSync(path)));
  expect(run()).toBe('42\n');
  expect(identity()).not.toBe(first);
});

test('a patch that keeps the length of the engine takes effect', () => {
  writeFileSync(inside('name.cjs'), "console.log(new (require('./index.cjs').Database)().name);");
  expect(run('name.cjs')).toBe(':memory:\n');
  writeFileSync(inside('engine.cjs'), readFileSync(inside('engine.cjs'), 'utf8').replace('":memory:"', '":MEMORY:"'));
  utimesSync(inside('engine.cjs'), 1e9, 1e9);
  expect(run('name.cjs')).toBe(':MEMORY:\n');
});

test('nothing is written where that is turned off or forbidden', () => {
  expect(run('main.cjs', [], { NODE_DISABLE_COMPILE_CACHE: '1' })).toBe('42\n');
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  expect(run('main.cjs', [permission, '--allow-fs-read=*'])).toBe('42\n');
  expect(leftovers()).toEqual([]);
});

test("in a test runner's own realm, rows are of that realm", () => {
  writeFileSync(
    inside('realm.cjs'),
    `const [fs, vm] = [require('node:fs'), require('node:vm')];
    const context = vm.createContext({ process, Buffer, TextDecoder, TextEncoder, performance });
    const load = (name) => {
      if (!name.startsWith('.')) return require(name);
      const module = { exports: {} };
      const text = fs.readFileSync(require.resolve(name), 'utf8');
      const define = vm.compileFunction(text, ['module', 'require', '__dirname'], { parsingContext: context });
      define.call(module.exports, module, load, __dirname);
      return module.exports;
    };
    const rows = new (load('./index.cjs').Database)().prepare('VALUES 1').all();
    console.log(rows instanceof vm.runInContext('Array', context));`,
  );
  expect(run('realm.cjs')).toBe('true\n');
});

test("a bundle takes the engine along, and leaves another program's engine.cjs alone", () => {
  mkdirSync(inside('out'));
  writeFileSync(inside('out/engine.cjs'), "throw new Error('not this one');");
  buildSync({ entryPoints: [inside('main.cjs')], outfile: inside('out/app.cjs'), bundle: true, platform: 'node' });
  expect(run('out/app.cjs')).toBe('42\n');
  expect(readdirSync(inside('out')).sort()).toEqual(['app.cjs', 'engine.cjs']);
});
