// Long INSERTs of literals share one plan. They must store the same values, and raise the same errors, as short ones.

import { expect, test, vi } from 'vitest';
import { CompiledStatement } from '../../../engine/prepare/compiled-statement.js';
import { attempt, column, errorOf, open, rows, value } from '../support.js';

/** Makes a statement too long to be normalized. */
const PADDING = ' '.repeat(9000);

// prettier-ignore
const TYPES = ['SMALLINT', 'INT NOT NULL', 'BIGINT', 'DECIMAL(6, 2)', 'REAL', 'DOUBLE', 'BOOLEAN', 'CHAR(4)', 'VARCHAR(3)',
  'TEXT', 'DATE', 'TIME', 'TIMESTAMP', 'TIMESTAMP(0)', 'BLOB', 'CHAR(3) FOR BIT DATA'];
// prettier-ignore
const LITERALS = ['NULL', '7', '-40000', '-2147483648', '9007199254740993', '1.005', '-12345.6', '1E-3', 'TRUE', "''",
  "'ab  '", "'12'", "'2024-02-29'", "'2024-02-29 10:00:00.75'", "DATE '2024-02-29'", "DATE '2023-02-29'", "TIME '10:11:12'",
  "TIMESTAMP '2024-02-29 10:00:00.75'", "X'00ff'", '1 + 1', 'DEFAULT'];

test.each(TYPES)('a %s takes each literal as it does in a short list', (type) => {
  const [short, long] = [0, 1].map(() => open(`CREATE TABLE t (n INT, v ${type})`));
  LITERALS.forEach((literal, at) => {
    const sql = `INSERT INTO t VALUES (${at}, ${literal}), (-${at}, ${literal})`;
    expect(attempt(long, `${PADDING}${sql}`.replace('VALUES', `VALUES${PADDING}`)), literal).toBe(attempt(short, sql));
  });
  expect(rows(long, 'SELECT * FROM t')).toEqual(rows(short, 'SELECT * FROM t'));
});

const list = (from: number, count = 150): string =>
  Array.from({ length: count }, (_, at) => `(${from + at}, 'w${((from + at) * 7919) % 10007}')`).join(', ');
const WORDS = 'CREATE TABLE words (id INT PRIMARY KEY, word TEXT UNIQUE, seen INT DEFAULT 1)';

test('the statements of a dump share one class, until the table changes', () => {
  const db = open(WORDS);
  const generate = vi.spyOn(CompiledStatement.prototype, 'generate');
  for (const from of [0, 200, 400]) db.exec(`INSERT INTO words (id, word) VALUES ${list(from)}`);
  const classes = generate.mock.calls.length;
  generate.mockRestore();
  expect(classes).toBe(1);
  const waiting = db.prepare(`INSERT INTO words (id, word) VALUES ${list(600)}`);
  db.exec('ALTER TABLE words ALTER COLUMN seen SET DEFAULT 2');
  db.exec(`INSERT INTO words (id, word) VALUES ${list(1000, 5000)}`);
  expect(waiting.run().changes).toBe(150);
  expect(value(db, 'SELECT SUM(seen) FROM words')).toBe(450 + 2 * 5150);
  expect(db.check()).toEqual([]);
});

test('the clauses after the list apply, and an error points into the text as written', () => {
  const db = open(`${WORDS}; INSERT INTO words (id, word) VALUES ${list(0)}`);
  const upsert = `INSERT INTO words (id, word) VALUES ${list(149)} ON CONFLICT (id) DO UPDATE SET seen = 5 RETURNING seen`;
  expect(column(db, upsert).slice(0, 2)).toEqual([5, 1]);
  expect(attempt(db, `INSERT INTO words (id, word) VALUES ${list(298)}`)).toBe('23505');
  const wrong = `INSERT INTO words (id, word) VALUES ${list(500)} RETURNING nothing_here`;
  expect(errorOf(() => db.prepare(wrong)).offset).toBe(wrong.indexOf('nothing_here'));
  expect(value(db, 'SELECT COUNT(*) FROM words')).toBe(299);
});
