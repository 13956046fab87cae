// Tests cursors: scrolling, holding over a commit, and positioned writes with WHERE CURRENT OF.

import { expect, test } from 'vitest';
import { attempt, column, open, outcome, rows } from '../support.js';

const TABLE = 'CREATE TABLE t (n INT PRIMARY KEY, v INT); INSERT INTO t VALUES (1, 0), (2, 0), (3, 0), (4, 0)';

test('a scrollable cursor moves over the rows as they were', () => {
  const db = open(TABLE);
  const cursor = db.prepare('SELECT n FROM t WHERE n >= ? ORDER BY n').pluck().cursor({ scroll: true }, 2);
  db.exec('DELETE FROM t');
  expect([cursor.next(), cursor.last(), cursor.next(), cursor.previous(), cursor.relative(-2)]).toEqual([
    2,
    4,
    undefined,
    4,
    2,
  ]);
  expect([cursor.previous(), cursor.next(), cursor.absolute(-2), cursor.absolute(9), cursor.first()]).toEqual([
    undefined,
    2,
    3,
    undefined,
    2,
  ]);
});

test('a cursor is forward-only unless asked, and stops at its limit', () => {
  const query = open(TABLE).prepare('SELECT n FROM t ORDER BY n').pluck();
  const cursor = query.cursor({ name: 'c', maxRows: 2 });
  expect([outcome(() => cursor.last()), [...cursor]]).toEqual(['XJ061', [1, 2]]);
  expect(query.cursor({ scroll: true, maxRows: 3 }).last()).toBe(3);
  expect(outcome(() => query.cursor({ name: 'C' }))).toBe('X0X60');
});

test('a failure closes a cursor', () => {
  const cursor = open(TABLE).prepare('SELECT 1 / (2 - n) FROM t').cursor();
  expect([1, 2, 3].map(() => outcome(() => cursor.next()))).toEqual(['ok', '22012', 'XCL16']);
});

test('a commit closes a cursor unless it is held, and a rollback closes both', () => {
  const db = open(`${TABLE}; BEGIN; UPDATE t SET v = 1`);
  const query = db.prepare('SELECT n FROM t FOR UPDATE').pluck();
  const [plain, held] = [query.cursor(), query.cursor({ hold: true })];
  db.exec('COMMIT; BEGIN; SAVEPOINT s; ROLLBACK TO SAVEPOINT s');
  expect([outcome(() => plain.next()), held.next()]).toEqual(['XCL16', 1]);
  db.exec('ROLLBACK');
  expect(held.open).toBe(false);
});

test('a positioned write changes the current row, which the cursor never meets again', () => {
  const db = open(TABLE);
  const cursor = db.prepare('SELECT n FROM t WHERE n > 1 FOR UPDATE OF n').pluck<number>().cursor({ name: 'c' });
  expect([
    attempt(db, 'DELETE FROM t WHERE CURRENT OF c'),
    attempt(db, 'UPDATE t SET v = 1 WHERE CURRENT OF c'),
  ]).toEqual(['24000', '42X31']);
  for (const n of cursor) db.exec(`${n === 3 ? 'DELETE FROM t' : 'UPDATE t SET n = n + 10'} WHERE CURRENT OF c`);
  expect(column(db, 'SELECT n FROM t ORDER BY n')).toEqual([1, 12, 14]);
});

test('a positioned statement is compiled again when its name is another cursor', () => {
  const db = open(`${TABLE}; CREATE TABLE u (n INT)`);
  let cursor = db.prepare('SELECT * FROM t FOR UPDATE').cursor({ name: 'c' });
  const update = db.prepare('UPDATE t SET v = ? WHERE CURRENT OF c');
  const reopen = (sql: string): string => {
    cursor.close();
    cursor = db.prepare(sql).cursor({ name: 'c' });
    cursor.next();
    return outcome(() => update.run(7));
  };
  expect(
    ['SELECT * FROM t WHERE n = 3 FOR UPDATE', 'SELECT * FROM u FOR UPDATE', 'SELECT * FROM t'].map(reopen),
  ).toEqual(['ok', '42X29', '42X23']);
  expect([column(db, 'SELECT n FROM t WHERE v = 7'), update.stats.compilations]).toEqual([[3], 2]);
  cursor.close();
  expect(outcome(() => update.run(7))).toBe('42X30');
});

test.each(['TABLE', 'TEMPORARY TABLE'])(
  "a row that takes a deleted one's place in a %s is not the current row",
  (kind) => {
    const db = open(TABLE.replace('TABLE', kind));
    db.prepare('SELECT * FROM t FOR UPDATE').cursor({ name: 'c' }).next();
    db.exec('DELETE FROM t WHERE n = 1; INSERT INTO t VALUES (5, 0)');
    expect([attempt(db, 'UPDATE t SET v = 1 WHERE CURRENT OF c'), attempt(db, 'VACUUM t')]).toEqual(['24000', 'X0X95']);
  },
);

test("another connection's VACUUM can't make a positioned write hit the wrong row", () => {
  const db = open(TABLE);
  db.prepare('SELECT * FROM t WHERE n = 2 FOR UPDATE').cursor({ name: 'c' }).next();
  db.connect().exec('DELETE FROM t WHERE n = 1; VACUUM t');
  expect([attempt(db, 'DELETE FROM t WHERE CURRENT OF c'), rows(db, 'SELECT n FROM t').flat()]).toEqual([
    '24000',
    [2, 3, 4],
  ]);
});
