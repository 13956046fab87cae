// Tests a database file with real processes and threads: writers that are killed, and writers that race for the lock.

import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { build } from 'esbuild';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { Random } from '../storage/random.js';
import { failureOf } from './harness.js';

const directory = fs.mkdtempSync(join(tmpdir(), 'bowler-'));
const program = join(directory, 'child.mjs');
const children: ChildProcess[] = [];

interface Child {
  readonly process: ChildProcess;
  readonly lines: () => string[];
  readonly spoke: Promise<unknown>;
  readonly ended: Promise<unknown>;
}

function start(...args: string[]): Child {
  const child = spawn(process.execPath, [program, ...args], { stdio: ['pipe', 'pipe', 'inherit'] });
  let output = '';
  children.push(child);
  child.stdout.on('data', (data) => {
    output += data;
  });
  const ended = once(child, 'close');
  const spoke = Promise.race([once(child.stdout, 'data'), ended]);
  return { process: child, lines: () => output.split('\n').slice(0, -1), spoke, ended };
}

async function kill(child: Child): Promise<void> {
  child.process.kill('SIGKILL');
  await child.ended;
  expect(child.process.signalCode).toBe('SIGKILL');
}

/** The number of transfers made, each of which must be there whole. */
function transfersIn(path: string, readonly: boolean): number {
  const db = new Database(path, { readonly });
  const value = (sql: string): number => db.prepare(sql).pluck().get() as number;
  const count = value('SELECT COUNT(*) FROM transfers');
  expect(value('SELECT COALESCE(MAX(id), 0) FROM transfers')).toBe(count);
  expect(value('SELECT SUM(balance) FROM accounts')).toBe(0);
  expect(value('SELECT balance FROM accounts WHERE id = 0')).toBe((count * (count + 1)) / 2);
  expect(db.check()).toEqual([]);
  db.close();
  return count;
}

beforeAll(async () => {
  const entry = fileURLToPath(new URL('child.ts', import.meta.url));
  await build({ entryPoints: [entry], outfile: program, bundle: true, platform: 'node', format: 'esm' });
});
afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));
afterAll(() => fs.rmSync(directory, { recursive: true }));

test.each([
  ['full', 1 << 26],
  ['normal', 1 << 17],
])('a writer of %s durability and a cache of %i bytes loses nothing to SIGKILL', async (durability, cacheSize) => {
  const random = new Random(1);
  const path = join(directory, `${durability}.db`);
  const db = new Database(path);
  db.exec(`
    CREATE TABLE accounts (id INT PRIMARY KEY, balance BIGINT, memo TEXT);
    CREATE TABLE transfers (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY);
    INSERT INTO accounts VALUES (0, 0, ''), (1, 0, ''), (2, 0, '')`);
  db.close();
  for (let round = 0; round < 6; round++) {
    const writer = start('transfer', path, durability, String(cacheSize));
    await writer.spoke;
    const acknowledged = (): number => Number(writer.lines().at(-1));
    expect(transfersIn(path, true)).toBeGreaterThanOrEqual(acknowledged());
    await sleep(random.below(100));
    await kill(writer);
    // Every other round leaves the stale lock and the torn end to the next child.
    expect([acknowledged(), acknowledged() + 1]).toContain(transfersIn(path, round % 2 === 0));
  }
});

test('the read mark of another process keeps its blocks, until that process is killed', async () => {
  const path = join(directory, 'marked.db');
  const db = new Database(path, { durability: 'normal' });
  db.exec("CREATE TABLE files (body TEXT); INSERT INTO files VALUES REPEAT('x', 6000000)");
  const reader = start('read', path);
  await reader.spoke;
  db.exec('DROP TABLE files; CREATE TABLE notes (n INT); VACUUM');
  expect(fs.statSync(path).size).toBeGreaterThan(6_000_000);
  await kill(reader);
  db.exec('VACUUM').close();
  expect(fs.statSync(path).size).toBeLessThan(100_000);
  expect(fs.readdirSync(directory).filter((name) => name.startsWith('marked'))).toEqual(['marked.db']);
});

test('of several processes that race for a stale lock, one wins', async () => {
  const path = join(directory, 'race.db');
  const first = start('hold', path);
  await first.spoke;
  expect(failureOf(() => new Database(path))).toBe('XSDB6');
  await kill(first);
  const racers = [1, 2, 3].map(() => start('hold', path));
  await Promise.all(racers.map(({ spoke }) => spoke));
  expect(racers.map(({ lines }) => lines()[0]).sort()).toEqual(['XSDB6', 'XSDB6', 'open']);
});

test('a worker thread is another writer, until it ends', async () => {
  const path = join(directory, 'worker.db');
  const hold = async (): Promise<[Worker, string]> => {
    const worker = new Worker(program, { argv: ['hold', path] });
    return [worker, (await once(worker, 'message'))[0] as string];
  };
  const [holder, outcome] = await hold();
  expect([outcome, failureOf(() => new Database(path))]).toEqual(['open', 'XSDB6']);
  await holder.terminate();
  const db = new Database(path);
  const [second, refusal] = await hold();
  await second.terminate();
  expect([refusal, failureOf(() => new Database(path))]).toEqual(['XSDB6', 'XSDB6']);
  db.close();
});
