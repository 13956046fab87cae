// Tests the `sql` tag's fragments, which nest in `Database.sql`.
import { expect, test } from 'vitest';
import { sql } from '../../../engine/node.js';
import { open, value } from '../support.js';

const people = () =>
  open(`CREATE TABLE people (id INT, "a ""b""?" TEXT); INSERT INTO people VALUES (1, 'Ada'), (2, 'Bo'), (3, '?')`);
const NAME = sql.identifier('a "b"?');

test('fragments nest to any depth, and their values are bound in order', () => {
  const range = sql`id BETWEEN ${1} AND ${2}`;
  const filter = sql`WHERE ${range} AND ${NAME} <> ${'Bo'}`;
  const statement = people().sql`SELECT id + ${10} FROM people ${filter} ${sql``} OR (${range} AND id = ${2})`;
  expect(statement.pluck().all()).toEqual([11, 12]);
  expect(statement.source).not.toContain('Bo');
});

test('a value never becomes SQL, even one that looks like a fragment', () => {
  const db = people();
  const text = "'; DROP TABLE people; --";
  expect(db.sql`SELECT ${sql`${text}`}`.pluck().get()).toBe(text);
  expect(db.sql`SELECT 1 FROM people WHERE ${NAME} = ${sql.join([text])}`.all()).toEqual([]);
  expect(() => db.sql`SELECT id FROM people WHERE id = ${{ text: '1', values: [] }}`.all()).toThrow('parameter 1');
  expect(value(db, 'SELECT COUNT(*) FROM people')).toBe(3);
});

test('join lists values and fragments', () => {
  const db = people();
  const rows = [4, 5].map((id) => sql`(${id}, ${`n${id}`})`);
  expect(db.sql`INSERT INTO ${sql.identifier('APP', 'people')} VALUES ${sql.join(rows)}`.run().changes).toBe(2);
  const terms = sql.join([sql`id IN (${sql.join(new Set([1, 4, 5]))})`, sql`id < ${5}`], sql`AND`);
  expect(db.sql`SELECT ${NAME} FROM people WHERE ${terms}`.pluck().all()).toEqual(['Ada', 'n4']);
  expect(sql.join([]).text).toBe('');
});

test("a fragment's last comment and first token end with it", () => {
  const db = people();
  expect(db.sql`DELETE FROM ${sql`people -- all of them`} WHERE id = 1`.run().changes).toBe(1);
  expect(db.sql`SELECT 1 -${sql`-1`}`.pluck().get()).toBe(2);
});

test('a plain string is refused wherever it would become SQL', () => {
  expect(() => sql('id = 1' as never)).toThrow(TypeError);
  expect(() => sql.join([1, 2], ' OR ' as never)).toThrow(TypeError);
  expect(() => sql.join('12')).toThrow(TypeError);
  expect(() => sql.identifier('')).toThrow(TypeError);
});

test('a backslash that JavaScript refuses is an error, wherever it is in the template', () => {
  const db = people();
  expect(() => db.sql`SELECT REGEXP_REPLACE('ab', '(a)', '\1\1')`).toThrow(/Double each backslash in: SELECT/);
  expect(() => sql`SELECT ${1} WHERE 'aa' ~ '(a)\1'`).toThrow(/Double each backslash/);
  expect(db.sql`SELECT REGEXP_REPLACE('ab', '(a)', '\\1\\1')`.pluck().get()).toBe('aab');
});

test('a list of fragments is not bound as an array', () => {
  expect(() => people().sql`SELECT ${[sql`id`, NAME]} FROM people`).toThrow('sql.join');
});
