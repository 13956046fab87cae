// Tests what a user can see and choose of the cache: MEMORY and CACHED tables, CHECKPOINT and SYS.STORAGE.

import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { dump } from '../../../tools/dump/index.js';
import { attempt, open, rows, value } from '../support.js';
import { openPaged, scratchPath, storage } from './support.js';

const MEGABYTE = 2 ** 20;
const create = (kind: string, name: string): string =>
  `CREATE ${kind} TABLE ${name} (id INT PRIMARY KEY, s TEXT);
   INSERT INTO ${name} SELECT n, n || REPEAT('x', 200) FROM GENERATE_SERIES(1, 6000) g (n);`;

/** How often reading a whole table and its index goes to the file. */
function readsOf(db: Database, table: string): number {
  const before = storage(db, 'file_reads');
  expect(value(db, `SELECT COUNT(*) FROM ${table} WHERE s LIKE '%x'`)).toBe(6000);
  expect(value(db, `SELECT id FROM ${table} ORDER BY id DESC LIMIT 1 OFFSET 5999`)).toBe(1);
  return storage(db, 'file_reads') - before;
}

test('a MEMORY table is read once, and a CACHED one whenever it has been evicted', () => {
  const path = scratchPath();
  openPaged({}, path)
    .exec(create('MEMORY', 'resident') + create('CACHED', 'cached'))
    .close();
  const db = openPaged({}, path);
  const changes = ['VALUES 1', "UPDATE resident SET s = s || 'x'", 'ALTER TABLE resident ADD COLUMN n INT', 'VACUUM'];
  for (const sql of changes) {
    db.exec(sql);
    readsOf(db, 'resident');
    expect(readsOf(db, 'cached'), sql).toBeGreaterThan(50);
    expect(readsOf(db, 'resident'), sql).toBe(0);
  }
  expect(db.check()).toEqual([]);
});

test('the catalog, the schema and a dump tell MEMORY tables from CACHED ones', () => {
  const db = open(`CREATE MEMORY TABLE a (n INT); CREATE CACHED TABLE b (n INT); CREATE TABLE c (n INT);
    CREATE MEMORY TABLE d AS SELECT * FROM b WITH DATA; CREATE VIEW v AS SELECT * FROM a`);
  for (const copy of [db, new Database(db.serialize()), open([...dump(db)].join('\n'))]) {
    const types = rows(
      copy,
      'SELECT storage_type FROM information_schema.tables WHERE table_owner = USER ORDER BY table_name',
    );
    expect(types.flat()).toEqual(['MEMORY', 'CACHED', 'CACHED', 'MEMORY', null]);
    const tables = copy.schema().objects.filter((object) => object.kind === 'table');
    expect(tables.filter(({ memory }) => memory).map(({ label }) => label)).toEqual(['a', 'd']);
  }
  expect([...dump(db, { dialect: 'postgres' })].join('\n')).not.toMatch(/MEMORY/);
});

test('CHECKPOINT empties the log, and leaves an open transaction out', () => {
  const path = scratchPath();
  const db = openPaged({ cacheSize: 8 * MEGABYTE }, path);
  db.exec('CREATE TABLE t (n INT); INSERT INTO t VALUES (1); INSERT INTO t VALUES (2)');
  const before = storage(db, 'checkpoints');
  expect(storage(db, 'log_bytes')).toBeGreaterThan(0);
  db.exec('BEGIN; INSERT INTO t VALUES (3); CHECKPOINT');
  expect(rows(db, 'SELECT log_bytes, checkpoints FROM SYS.STORAGE')).toEqual([[0, before + 1]]);
  expect(value(db, 'SELECT SUM(n) FROM t')).toBe(6);
  const reader = openPaged({ readonly: true }, path);
  expect(value(reader, 'SELECT SUM(n) FROM t')).toBe(3);
  expect(attempt(reader, 'CHECKPOINT')).toMatch(/^25/);
  db.exec('COMMIT').close();
  expect(value(openPaged({}, path), 'SELECT SUM(n) FROM t')).toBe(6);
});

test('SYS.STORAGE shows a cache that stays within its size, and the file', () => {
  const path = scratchPath();
  const db = openPaged({ cacheSize: MEGABYTE }, path).exec(create('', 't') + create('', 'u'));
  for (const sql of ['SELECT MAX(s) FROM t', 'BEGIN; UPDATE u SET s = UPPER(s)', 'SELECT MAX(s) FROM t', 'COMMIT']) {
    db.exec(sql);
    expect(storage(db, 'cached_bytes + unsaved_bytes'), sql).toBeLessThanOrEqual(MEGABYTE);
    expect(storage(db, 'cached_bytes'), sql).toBeGreaterThan(0);
  }
  expect(rows(db, 'SELECT cache_size, format_version, file_bytes FROM SYS.STORAGE')).toEqual([
    [MEGABYTE, 2, statSync(path).size],
  ]);
  expect(storage(db, 'live_bytes')).toBeGreaterThan(2 * 6000 * 200);
});

test('without a file, CHECKPOINT does nothing and SYS.STORAGE has no file to show', () => {
  const db = open(`${create('', 't')} CHECKPOINT`);
  expect(rows(db, 'SELECT cached_bytes, file_bytes, checkpoints FROM SYS.STORAGE')).toEqual([[0, null, null]]);
  expect(storage(db, 'unsaved_bytes')).toBeGreaterThan(6000 * 200);
});
