// Tests everything that reads an old version of a table which doesn't fit the cache: iterators, cursors, snapshots, forks,
// read-only connections and copies. Each must keep its rows while the writer reuses file space, and then let go of it.

import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { dump } from '../../../tools/dump/index.js';
import { attempt, value } from '../support.js';
import { answerOf, contentsOf, digestOf, openPaged, scratchPath, storage, Twins } from './support.js';

const MEGABYTE = 2 ** 20;
const ALL = 'SELECT * FROM t';
const FILL = [
  'CREATE TABLE t (id INT PRIMARY KEY, v INT, s TEXT)',
  "INSERT INTO t SELECT n, 0, n || REPEAT('x', 300) FROM GENERATE_SERIES(1, 5000) g (n)",
];

const filled = (): Twins => new Twins({ cacheSize: MEGABYTE / 2 }).run(...FILL);

/** Writes every block of the table again, several times, so that any space that isn't held is reused. */
function churn(db: Database, rounds = 4): void {
  for (let round = 0; round < rounds; round++) {
    db.exec("UPDATE t SET v = v + 1, s = v || ' ' || id || REPEAT('y', 300); CHECKPOINT");
  }
}

test('readers keep their rows across checkpoints, VACUUM and DROP TABLE', () => {
  const { paged: db, memory, path } = filled();
  const expected = answerOf(memory, ALL);
  const iterator = db.prepare(ALL).raw().iterate();
  const byIndex = db.prepare(`${ALL} WHERE id > 0 ORDER BY id DESC`).raw().iterate();
  const cursor = db.prepare(ALL).raw().cursor({ hold: true });
  const firstRows = [iterator.next().value, byIndex.next().value, cursor.next()];
  const snapshot = db.connect().exec('BEGIN; SELECT 1 FROM t WHERE id = 1');
  const readers = [snapshot, db.fork(), openPaged({ readonly: true }, path)];
  churn(db);
  // By now the file is too large for a read-only connection to read it whole.
  expect(storage(db, 'file_bytes')).toBeGreaterThan(4 * MEGABYTE);
  const [late, lateRows] = [openPaged({ readonly: true }, path), answerOf(db, ALL)];
  churn(db, 3);
  db.exec('VACUUM; DROP TABLE t; VACUUM').exec(FILL.join(';'));
  churn(db, 2);

  [iterator, byIndex, cursor].forEach((rows, at) => expect(digestOf([firstRows[at], ...rows])).toBe(expected));
  for (const reader of readers) {
    expect(answerOf(reader, ALL)).toBe(expected);
    expect(reader.check()).toEqual([]);
    reader.close();
  }
  expect(answerOf(late, ALL)).toBe(lateRows);
  late.close();
  cursor.close();
  db.exec('VACUUM');
  expect(storage(db, 'file_bytes')).toBeLessThan(1.5 * storage(db, 'live_bytes'));
});

test('an updatable cursor changes the rows that it is on', () => {
  const twins = filled();
  for (const db of [twins.paged, twins.memory]) {
    const cursor = db
      .prepare('SELECT id FROM t WHERE id % 40 = 0 FOR UPDATE')
      .pluck()
      .cursor({ name: 'c', hold: true });
    for (const id of cursor) {
      db.exec(`${Number(id) % 80 === 0 ? 'DELETE FROM t' : 'UPDATE t SET s = s || s'} WHERE CURRENT OF c`);
      if (Number(id) % 400 === 0) db.checkpoint();
    }
  }
  expect(value(twins.paged, 'SELECT COUNT(*) FROM t WHERE LENGTH(s) > 600')).toBe(63);
  twins.verify();
});

test('a query keeps its rows while a function that it calls rewrites the table', () => {
  const { paged: db, memory } = filled();
  const other = db.connect();
  db.function('rewrite', { returns: 'INTEGER' }, (id) => {
    if (id === 10) churn(other);
    return id;
  });
  expect(answerOf(db, 'SELECT rewrite(id), v, s FROM t')).toBe(answerOf(memory, ALL));
  other.close();
});

test('a function may fork, iterate and checkpoint halfway through a write', () => {
  const twins = filled().run('CREATE TABLE u (id INT PRIMARY KEY, s TEXT)');
  const [actual, expected] = [twins.paged, twins.memory].map((db) => {
    const readers: Iterable<unknown>[] = [];
    db.function('halfway', { returns: 'INTEGER' }, (id) => {
      if (id !== 2500) return id;
      readers.push(db.fork().prepare(ALL).raw().iterate(), db.prepare('SELECT * FROM u').raw().iterate());
      churn(db, 2);
      return id;
    });
    db.exec('INSERT INTO u SELECT halfway(id), s FROM t; TRUNCATE t');
    return readers.map((rows) => digestOf(rows));
  });
  expect(actual).toEqual(expected);
  twins.verify();
});

test('a fork writes more than the cache, also after its parent has closed and the file has changed', () => {
  const twins = filled();
  const [fork, expected] = [twins.paged.fork(), twins.memory.fork()];
  const before = storage(twins.paged, 'file_bytes');
  for (const db of [fork, expected])
    db.exec('INSERT INTO t SELECT -id, v, UPPER(s) FROM t; CREATE INDEX by_v ON t (v)');
  expect(storage(fork, 'temporary_bytes')).toBeGreaterThan(MEGABYTE);
  expect(storage(fork, 'unsaved_bytes')).toBeLessThan(MEGABYTE);
  expect(storage(twins.paged, 'file_bytes')).toBe(before);
  const [grandchild, contents] = [fork.fork(), contentsOf(expected)];
  twins.reopen().verify();
  churn(twins.paged, 3);
  for (const db of [fork, expected]) churn(db, 2);
  expect(contentsOf(fork)).toEqual(contentsOf(expected));
  expect(fork.check()).toEqual([]);
  fork.close();
  expect(contentsOf(grandchild)).toEqual(contents);
  grandchild.close();
});

test('backup, serialize and dump copy the table, and the first two leave out an open transaction', () => {
  const { paged: db, memory } = filled();
  const loaded = openPaged().exec([...dump(db)].join('\n'));
  db.exec('BEGIN; UPDATE t SET s = UPPER(s); DELETE FROM t WHERE id > 100');
  const path = scratchPath();
  db.backup(path);
  for (const copy of [loaded, openPaged({}, path), new Database(db.serialize())]) {
    expect(contentsOf(copy)).toEqual(contentsOf(memory));
    expect(copy.check()).toEqual([]);
  }
});

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

test.each<[string, (db: Database) => unknown]>([
  ['iterator', (db) => db.prepare(ALL).iterate().next()],
  ['cursor', (db) => db.prepare(ALL).cursor({ hold: true }).next()],
  ['fork', (db) => db.fork().exec('DELETE FROM t WHERE id = 1').open],
])('an abandoned %s lets go of its file space', async (_, abandon) => {
  const db = openPaged().exec(FILL.join(';'));
  abandon(db);
  db.exec('TRUNCATE t; VACUUM');
  expect(storage(db, 'file_bytes')).toBeGreaterThan(MEGABYTE);
  for (let tries = 0; tries < 10 && storage(db, 'file_bytes') > MEGABYTE / 4; tries++) {
    await sleep(0);
    collectGarbage();
    await sleep(10);
    expect(attempt(db, 'VACUUM')).toBe('ok');
  }
  expect(storage(db, 'file_bytes')).toBeLessThan(MEGABYTE / 4);
});
