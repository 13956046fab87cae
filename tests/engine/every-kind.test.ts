// Takes a database with every kind of schema object through reopening, forking and rollback.

import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Database } from '../../engine/node.js';
import { CHANGES, DEFINITIONS, modules } from '../fixtures/every-kind.js';
import { EXTENDED_COLUMNS, EXTENDED_ROWS, EXTENDED_TYPE, extendedTypes, textsOf } from '../tools/dump-samples.js';
import { attempt, column, open, rows, value } from './support.js';

const folder = mkdtempSync(join(tmpdir(), 'bowler-'));
afterAll(() => rmSync(folder, { recursive: true }));

const SCRIPT = DEFINITIONS + CHANGES;
const DROPS = 'DROP SYNONYM caps; DROP SCHEMA shop CASCADE; DROP SCHEMA bob RESTRICT; DROP ROLE clerk';

function useEachObject(db: Database): void {
  expect(db.check()).toEqual([]);
  expect(rows(db, 'SELECT * FROM caps ORDER BY id')).toEqual([
    [1, 'bowler', 2, 4, { cm: 57 }],
    [2, 'beret', 3, 6, null],
  ]);
  expect(rows(db, 'SELECT * FROM shop.samples ORDER BY a')).toEqual([
    [
      true,
      -2,
      9007199254740993n,
      '12345678901234567890.12',
      0.5,
      1e100,
      'a  ',
      'é😀',
      Uint8Array.of(0, 255),
      '2024-02-29',
      '13:05:00',
      '2024-02-29 13:05:00.25',
    ],
    new Array(12).fill(null),
  ]);
  expect(rows(db, "INSERT INTO caps (name) VALUES 'boater' RETURNING id, doubled")).toEqual([[4, 6]]);
  expect(rows(db, 'INSERT INTO shop.orders (hat) VALUES 2 RETURNING *')).toEqual([[110, 2, false]]);
  expect(rows(db, 'SELECT SUM(n), MAX(square), COUNT(DISTINCT weekday) FROM shop.numbers')).toEqual([
    [2500 * 5001, 5000 ** 2, 7],
  ]);
  db.exec('CALL shop.restock(10)');
  expect(column(db, 'SELECT stock FROM shop.shelf ORDER BY name')).toEqual([12, 13, 12]);
  expect(value(db, "EXECUTE STATEMENT shop.stock_of USING 'boater'")).toBe(13);
  expect(value(db, 'SELECT shop.product(n) FROM TABLE (shop.up_to(4)) numbers')).toBe(24);
  const violations = [
    "INSERT INTO caps (name) VALUES 'beret'",
    'UPDATE caps SET stock = -1',
    'INSERT INTO shop.orders (hat) VALUES 9',
  ];
  expect(violations.map((sql) => attempt(db, sql))).toEqual(['23505', '23513', '23516']);
  db.exec('DELETE FROM caps WHERE id = 1');
  expect(column(db, 'SELECT hat FROM shop.orders --DERBY-PROPERTIES index=orders_newest\n')).toEqual([2]);
  const bob = db.connect({ user: 'bob' }).exec('SET ROLE clerk; CREATE TABLE bob.notes (n INT)');
  expect([attempt(bob, 'SELECT name FROM caps'), attempt(bob, 'SELECT stock FROM caps')]).toEqual(['ok', '42502']);
  bob.close();
  db.close();
}

test.each([1, 2])('the stored file of version %i opens', (version) => {
  const path = join(folder, `version-${version}.db`);
  copyFileSync(join(import.meta.dirname, `../fixtures/version-${version}.db`), path);
  useEachObject(new Database(path, { modules, durability: 'normal' }));
});

test('every kind of object survives a reopen, even by a program without its module', () => {
  const path = join(folder, 'new.db');
  new Database(path, { modules, durability: 'normal' }).exec(SCRIPT).close();
  const without = new Database(path);
  expect([column(without, 'SELECT name FROM shop.shelf').length, attempt(without, 'VALUES shop.twice(1)')]).toEqual([
    2,
    '42X51',
  ]);
  without.close();
  useEachObject(new Database(path, { modules, durability: 'normal' }));
});

test('every kind of object forks', () => {
  const db = open(SCRIPT, { modules });
  const fork = db.fork();
  db.fork().exec(DROPS);
  useEachObject(db);
  useEachObject(fork);
});

test('creating and dropping every kind of object rolls back', () => {
  const db = open('', { modules });
  const empty = db.schema();
  expect(db.exec(`BEGIN; ${SCRIPT} ROLLBACK`).schema()).toEqual(empty);
  expect(db.exec(`${SCRIPT} BEGIN; ${DROPS}`).schema()).toEqual(empty);
  useEachObject(db.exec('ROLLBACK'));
});

test('the types from PostgreSQL survive a rollback, a fork, and a reopen from the log and from a checkpoint', () => {
  const path = join(folder, 'types.db');
  const script = `${EXTENDED_TYPE}; CREATE TABLE t (${EXTENDED_COLUMNS}); ${EXTENDED_ROWS};
    CREATE INDEX keyed ON t (email, body, kind DESC, kinds, id)`;
  const expected = textsOf(extendedTypes());
  const db = new Database(path, { durability: 'normal' });
  expect(db.exec(`BEGIN; ${script}; ROLLBACK`).schema().objects).toEqual([]);
  db.exec(script);
  db.fork().exec('DROP TYPE "DATE" CASCADE').close();
  const copy = join(folder, 'types-copy.db');
  copyFileSync(path, copy);
  db.exec('CHECKPOINT').close();
  for (const file of [path, copy]) {
    const reopened = new Database(file);
    expect([reopened.check(), textsOf(reopened)]).toEqual([[], expected]);
    expect(value(reopened, "SELECT n FROM t --DERBY-PROPERTIES index=keyed\n WHERE email = 'ADA@example.com'")).toBe(1);
    reopened.close();
  }
});
