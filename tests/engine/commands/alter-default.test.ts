// Tests that SET DATA TYPE converts a column's default as it converts the column's values.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { column, errorOf, open } from '../support.js';

const INSERT = 'INSERT INTO t VALUES (DEFAULT)';

test.each([
  ['INT DEFAULT 3', 'TEXT', '3'],
  ['INT DEFAULT -3', 'VARCHAR(5)', '-3'],
  ['INT DEFAULT (1 + 2)', 'TEXT', '3'],
  ['INT DEFAULT 3', 'BIGINT', 3],
  ['INT DEFAULT NULL', 'TEXT', null],
  ["TEXT DEFAULT '12'", 'INT', 12],
  ["TEXT DEFAULT 'true'", 'BOOLEAN', true],
  ['BOOLEAN DEFAULT TRUE', 'TEXT', 'true'],
  ['DECIMAL(5, 2) DEFAULT 1.5', 'TEXT', '1.50'],
  ["DATE DEFAULT '2024-02-03'", 'TIMESTAMP', expect.stringContaining('2024-02-03')],
  ['INT DEFAULT LENGTH(CURRENT_USER)', 'TEXT', '3'],
])('%s becomes %s', (definition, type, expected) => {
  const db = open(`CREATE TABLE t (z ${definition}); ${INSERT}; ALTER TABLE t ALTER COLUMN z SET DATA TYPE ${type}`);
  const reopened = new Database(db.serialize()).exec(INSERT);
  expect(column(reopened, 'SELECT z FROM t')).toEqual([expected, expected]);
});

test('a default keeps drawing from its sequence', () => {
  const db = open(`CREATE SEQUENCE s START WITH 1; CREATE TABLE t (z INT DEFAULT NEXT VALUE FOR s); ${INSERT};
    ALTER TABLE t ALTER COLUMN z SET DATA TYPE TEXT; ${INSERT}`);
  expect(column(db, 'SELECT z FROM t')).toEqual(['1', '2']);
});

test.each(['INT', 'VARCHAR(2)'])('a default that is no %s is named, and nothing changes', (type) => {
  const db = open("CREATE TABLE t (z TEXT DEFAULT 'none')");
  const { message } = errorOf(() => db.exec(`ALTER TABLE t ALTER COLUMN z SET DATA TYPE ${type}`));
  expect(message).toContain("The default of column z, 'none', cannot be converted");
  expect(column(db.exec(INSERT), 'SELECT z FROM t')).toEqual(['none']);
});
