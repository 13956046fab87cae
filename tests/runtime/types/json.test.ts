// Tests JSON and JSONB through the API: parameters, errors and files, and seeded properties that compare the parser, the
// member scans and the comparison keys with plain JavaScript.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { jsonbKey } from '../../../runtime/types/json-key.js';
import { checkJson, normalizeJson } from '../../../runtime/types/json-parse.js';
import { column, errorOf, open, outcome, rows } from '../../engine/support.js';

const RUNS = { seed: 1, numRuns: 300 };
const KEYS = ['a', 'b', 'ab', '', ' ', '"a', ' "a', 'a\\', ':', '{', 'é', '__proto__'];

/** Documents whose strings have the characters that could mislead a scan. */
function documents(extraUnits: string[]): fc.Arbitrary<unknown> {
  const text = fc.string({ unit: fc.constantFrom(...'a"\\:, {}[]\n', '"a": ', ...extraUnits), maxLength: 8 });
  const number = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ noNaN: true, noDefaultInfinity: true }));
  const scalar = fc.oneof(
    text,
    number.map((value) => value + 0),
    fc.constantFrom(null, true, false),
  );
  return fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, scalar, fc.array(tie('value'), { maxLength: 3 }), tie('object')),
    object: fc.array(fc.tuple(fc.constantFrom(...KEYS), tie('value')), { maxLength: 4 }).map(Object.fromEntries),
  })).value;
}

const anyDocument = documents(['é', '€', '😀']);
const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const memberOf = (value: unknown, key: string): unknown =>
  isObject(value) && Object.hasOwn(value, key) ? value[key] : null;

describe('properties', () => {
  test('a document survives both types, and the normal form is a fixed point', () => {
    const select = new Database().prepare('SELECT ?::JSON, ?::JSONB').raw();
    const property = fc.property(anyDocument, (document) => {
      const text = JSON.stringify(document, null, 1);
      expect(select.get(text, typeof document === 'string' ? text : document)).toEqual([document, document]);
      expect(normalizeJson(normalizeJson(text))).toBe(normalizeJson(text));
    });
    fc.assert(property, RUNS);
  });

  test('the parser accepts exactly what JSON.parse does', () => {
    const damage = fc.constantFrom('', ...'",:[]{}\\0-.eu \t\x01');
    const property = fc.property(anyDocument, fc.nat(), damage, (document, seed, character) => {
      const whole = JSON.stringify(document);
      const at = seed % whole.length;
      const text = whole.slice(0, at) + character + whole.slice(at + (seed % 2));
      let wanted = outcome(() => checkJson('1'));
      try {
        JSON.parse(text);
      } catch {
        wanted = outcome(() => checkJson('?'));
      }
      expect(outcome(() => checkJson(text))).toBe(wanted);
    });
    fc.assert(property, { ...RUNS, numRuns: 2000 });
  });

  /** PostgreSQL's order below the top level. */
  function compare(a: unknown, b: unknown): number {
    const rankOf = (value: unknown): number => {
      if (value === null) return -1;
      return Array.isArray(value) ? 3 : ['string', 'number', 'boolean', '', 'object'].indexOf(typeof value);
    };
    if (rankOf(a) !== rankOf(b)) return Math.sign(rankOf(a) - rankOf(b));
    if (typeof a !== 'object' || a === null)
      return Number((a as string) > (b as string)) - Number((a as string) < (b as string));
    const byBytes = ([x]: [string, unknown], [y]: [string, unknown]): number =>
      Buffer.byteLength(x) - Buffer.byteLength(y) || Buffer.compare(Buffer.from(x), Buffer.from(y));
    const [left, right] = [a, b].map((it) =>
      isObject(it) ? Object.entries(it).sort(byBytes).flat() : (it as unknown[]),
    );
    if (left.length !== right.length) return Math.sign(left.length - right.length);
    return left.map((item, at) => compare(item, right[at])).find((order) => order !== 0) ?? 0;
  }

  test('keys are ordered as their values are, and are their own keys', () => {
    const property = fc.property(anyDocument, anyDocument, (a, b) => {
      const [x, y] = [a, b].map((value) => jsonbKey(normalizeJson(JSON.stringify([value]))));
      expect(Number(x > y) - Number(x < y)).toBe(compare(a, b));
      expect(jsonbKey(x)).toBe(x);
    });
    fc.assert(property, { ...RUNS, numRuns: 2000 });
  });

  function contains(a: unknown, b: unknown): boolean {
    if (Array.isArray(b)) return Array.isArray(a) && b.every((part) => a.some((element) => contains(element, part)));
    if (!isObject(b)) return a === b;
    return isObject(a) && Object.keys(b).every((key) => Object.hasOwn(a, key) && contains(a[key], b[key]));
  }

  test('containment follows its definition, in short arrays and long ones', () => {
    const select = new Database().prepare('SELECT ?::JSONB @> ?::JSONB').pluck();
    const list = fc.array(anyDocument, { maxLength: 24, size: 'max' });
    const property = fc.property(list, fc.array(anyDocument, { maxLength: 1 }), (elements, extra) => {
      const part = [...elements.filter((_, at) => at % 3 > 0).reverse(), ...extra];
      expect(select.get({ a: elements }, { a: part })).toBe(contains(elements, part));
    });
    fc.assert(property, RUNS);
  });

  test.each([
    ['one-byte', ['é']],
    ['two-byte', ['€']],
  ])('a scan of %s pages finds the members, before and after updates', (_, units) => {
    const db = open('CREATE TABLE t (id INT PRIMARY KEY, b JSONB, j JSON)');
    // Only a scan of so many rows reads in place.
    const samples = fc.sample(documents(units), { seed: 2, numRuns: 5000 });
    const all = Array.from({ length: 22_000 }, (_, id) => samples[id % samples.length]);
    all[7] = { a: 'x'.repeat(70_000), b: 1 };
    const upsert = db.prepare(
      'INSERT INTO t VALUES (?, ?, ?) ON CONFLICT (id) DO UPDATE SET b = excluded.b, j = excluded.j',
    );
    const store = (id: number): unknown => upsert.run(id, JSON.stringify(all[id]), JSON.stringify(all[id], null, 1));
    const check = (key: string): void => {
      const literal = `'${key}'`;
      const found = rows(
        db,
        `SELECT b -> ${literal}, j -> ${literal}, b ->> ${literal}, b #>> ARRAY[${literal}] FROM t`,
      );
      const wanted = all.map((document, id) => [
        memberOf(document, key),
        memberOf(document, key),
        found[id][3],
        found[id][2],
      ]);
      expect(found.find((row, id) => compare(row, wanted[id]) !== 0)).toBeUndefined();
    };
    db.transaction(() => all.forEach((_, id) => store(id)))();
    expect(JSON.stringify(db.explain("SELECT b -> 'a' FROM t"))).toContain('MemberReader');
    KEYS.forEach(check);
    for (let id = 0; id < all.length - 1; id += 50) {
      all[id] = all[id + 1];
      store(id);
    }
    KEYS.slice(0, 2).forEach(check);
  });
});

describe('parameters', () => {
  const textOf = (value: unknown): unknown => new Database().prepare('SELECT ?::JSONB::TEXT').pluck().get([value]);

  test('a string is JSON text, and any other value is serialized', () => {
    const values = ['"a"', 1.5, true, null, [1, undefined], { n: 10n ** 20n, d: new Date(0), u: undefined }];
    expect(values.map(textOf)).toEqual([
      '"a"',
      '1.5',
      'true',
      null,
      '[1, null]',
      '{"d": "1970-01-01T00:00:00.000Z", "n": 100000000000000000000}',
    ]);
  });

  test('an object is a value for ? and a list of values for names', () => {
    const db = new Database();
    expect(db.prepare('SELECT ?::JSONB').pluck().get({ a: 1 })).toEqual({ a: 1 });
    expect(
      db
        .prepare('SELECT CAST(:a AS JSONB)')
        .pluck()
        .get({ a: { a: 1 } }),
    ).toEqual({ a: 1 });
  });

  test('the value chooses between a key and an index', () => {
    const select = new Database().prepare('SELECT ?::JSONB -> ?').pluck();
    expect([select.get({ 0: 'key' }, '0'), select.get(['index'], 0), select.get(['index'], '0')]).toEqual([
      'key',
      'index',
      null,
    ]);
  });

  test('an error names the value and the place', () => {
    const cycle: unknown[] = [];
    cycle.push(cycle);
    const messages = ['{\n "a": tru}', { a: [NaN] }, new Map(), cycle].map(
      (value) => errorOf(() => textOf(value)).message,
    );
    expect(messages).toEqual([
      expect.stringMatching(/parameter 1, '\{\n "a": tru\}', is not valid JSON: .* at line 2, character 7/),
      expect.stringContaining('parameter 1, NaN at a.0, has no JSON form'),
      expect.stringContaining('an object of type Map'),
      expect.stringContaining('contains itself'),
    ]);
  });

  test('__proto__ stays a member', () => {
    const sql = `SELECT JSONB_SET(JSONB '{"__proto__": {}}' || '{"a": 1}', '{__proto__,polluted}', 'true')`;
    const [result] = column(new Database(), sql);
    expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
    expect(JSON.stringify(result)).toBe('{"a":1,"__proto__":{"polluted":true}}');
  });
});

test('a function takes and returns parsed values', () => {
  const db = new Database();
  db.function('wrap', { params: ['JSONB'], returns: 'JSON' }, (value: unknown) => ({ value }));
  expect(column(db, "SELECT wrap('[1]') -> 'value'")).toEqual([[1]]);
});

test('a reopened file has its documents, and their indexes', () => {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-json-'));
  try {
    const path = join(folder, 'test.db');
    const first = new Database(path);
    first.exec(`
      CREATE TABLE t (b JSONB UNIQUE, j JSON);
      CREATE UNIQUE INDEX by_name ON t ((b ->> 'name'));
      INSERT INTO t VALUES ('{"name": "a", "n": 1.50}', '[ 1.0 ]')`);
    first.close();
    const db = new Database(path);
    expect(rows(db, `SELECT b ->> 'n', j::TEXT FROM t WHERE b = '{"n": 1.5, "name": "a"}'`)).toEqual([
      ['1.50', '[ 1.0 ]'],
    ]);
    expect(errorOf(() => db.exec(`INSERT INTO t (b) VALUES '{"name": "a"}'`)).sqlState).toBe('23505');
    db.close();
  } finally {
    rmSync(folder, { recursive: true });
  }
});

test('a document that is found by a UUID parameter has that key in its usual form', () => {
  const id = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11';
  const db = open(`
    CREATE TABLE t (id UUID PRIMARY KEY, doc JSONB);
    INSERT INTO t SELECT GEN_RANDOM_UUID(), '0' FROM GENERATE_SERIES(1, 500);
    INSERT INTO t VALUES ('${id}', '1')`);
  const all = (sql: string, key = id.toUpperCase()): unknown[] => db.prepare(sql).raw().all(key);
  expect(all('SELECT * FROM t WHERE id = ? ORDER BY doc')).toEqual([[id, 1]]);
  const joined = 'SELECT n, id FROM (VALUES 1, 2) v (n) LEFT JOIN t ON id = ? AND doc::INT = n ORDER BY n';
  expect(all(joined)).toEqual([
    [1, id],
    [2, null],
  ]);
  expect(all(joined.replace(' AND doc::INT = n', ''), id.replace('a0', 'b0')).flat()).toEqual([1, null, 2, null]);
  expect(all('UPDATE t SET doc = TO_JSONB(id) WHERE id = ? RETURNING id, doc')).toEqual([[id, id]]);
  expect(all('DELETE FROM t WHERE id = ? RETURNING id')).toEqual([[id]]);
  expect(all('SELECT id FROM t WHERE id = ?')).toEqual([]);
});
