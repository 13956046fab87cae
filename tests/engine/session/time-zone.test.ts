// Tests the session's time zone through the API: parameters, the clock, connections, routines and a reopened file.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../../engine/node.js';

afterEach(() => void vi.useRealTimers());

function inOslo(path?: string): Database {
  const db = new Database(path);
  db.exec("SET TIME ZONE 'Europe/Oslo'; CREATE TABLE log (at TIMESTAMPTZ DEFAULT CURRENT_TIMESTAMP, took INTERVAL)");
  return db;
}

const valueOf = (db: Database, sql: string, ...args: unknown[]): unknown =>
  db
    .prepare(sql)
    .raw<unknown[]>()
    .get(...(args as []))![0];

// The first is in the hour that Oslo's clocks show twice, and the second just after they go forward.
test.each(['2024-10-27T00:30:00Z', '2024-03-31T01:10:00Z'])('NOW() is the right instant at %s', (now) => {
  vi.useFakeTimers({ now: new Date(now), toFake: ['Date'] });
  const db = inOslo();
  db.exec(`INSERT INTO log DEFAULT VALUES;
    INSERT INTO log (at) VALUES (NOW()), (CURRENT_TIMESTAMP(3));
    INSERT INTO log (at) SELECT NOW();
    INSERT INTO log (at) SELECT CURRENT_TIMESTAMP FROM log LIMIT 1;
    UPDATE log SET took = NOW() - at`);
  expect(db.prepare('SELECT DISTINCT at, took FROM log').all()).toEqual([{ at: now, took: '00:00:00' }]);
  expect(
    valueOf(db, "SELECT COUNT(*) FROM log WHERE at = NOW() AND at - INTERVAL '1' HOUR = NOW() - INTERVAL '1' HOUR"),
  ).toBe(5);
  expect(valueOf(db, 'SELECT EXTRACT(EPOCH FROM NOW())')).toBe(Date.parse(now) / 1000);
  expect(valueOf(db, "SELECT NOW() AT TIME ZONE 'UTC'")).toBe(now.replace('T', ' ').slice(0, -1));
});

test('TRANSACTION_TIMESTAMP() stands still in a transaction', () => {
  vi.useFakeTimers({ now: new Date('2024-01-01T00:00:00Z'), toFake: ['Date'] });
  const db = inOslo();
  db.exec('BEGIN');
  vi.setSystemTime(new Date('2024-01-01T00:00:05Z'));
  const sql = 'SELECT STATEMENT_TIMESTAMP() - TRANSACTION_TIMESTAMP()';
  expect(valueOf(db, sql)).toBe('00:00:05');
  db.exec('COMMIT');
  expect(valueOf(db, sql)).toBe('00:00:00');
});

test('a Date is its instant, and a string is read in the zone that the session has when it runs', () => {
  const db = inOslo();
  const date = new Date('2024-10-27T00:30:00.25Z');
  const insert = db.prepare('INSERT INTO log VALUES (?, ?) RETURNING at, took');
  expect(insert.get(date, 'PT90M')).toEqual({ at: '2024-10-27T00:30:00.25Z', took: '01:30:00' });
  for (const test of [
    'at = ?',
    'at IN (?)',
    "at + INTERVAL '1' HOUR = ? + INTERVAL '1' HOUR",
    'at = (SELECT x FROM (VALUES (?)) v (x))',
  ])
    expect(valueOf(db, `SELECT COUNT(*) FROM log WHERE ${test}`, date), test).toBe(1);
  expect(valueOf(db, 'SELECT took * ? + INTERVAL ? DAY + ? FROM log', 1.5, 2, '1 mon')).toBe('1 mon 2 days 02:15:00');
  expect(valueOf(db, 'SELECT DATE_TRUNC(?, at) FROM log', 'day')).toBe('2024-10-26T22:00:00Z');
  expect(insert.get('2024-01-01 12:00', null)).toMatchObject({ at: '2024-01-01T11:00:00Z' });
  db.prepare('SET TIME ZONE ?').run('Asia/Tokyo');
  expect(insert.get('2024-01-01 12:00', null)).toMatchObject({ at: '2024-01-01T03:00:00Z' });
  expect(() => insert.get('noon', null)).toThrow(/parameter 1, 'noon'/);
  expect(() => insert.get(null, '1 eon')).toThrow(/parameter 2, '1 eon'.*"eon"/);
  expect(() => db.exec("SET TIME ZONE 'Europe/Atlantis'")).toThrow("There is no time zone 'Europe/Atlantis'");
});

test('a Date in an array is its instant', () => {
  const db = inOslo();
  const at = '2024-10-27T00:30:00Z';
  const dates = [new Date(at)];
  expect(valueOf(db, 'INSERT INTO log (at) SELECT * FROM UNNEST(?) RETURNING at', [dates])).toBe(at);
  expect(valueOf(db, 'SELECT COUNT(*) FROM log JOIN UNNEST(?, ?) u (n, x) ON at = x', [1], dates)).toBe(1);
  expect(valueOf(db, 'SELECT COUNT(*) FROM log, UNNEST($1) u WHERE at = ANY ($1)', [dates])).toBe(1);
  expect(valueOf(db, 'SELECT $1::TIMESTAMPTZ[] FROM UNNEST($1) u', [dates])).toEqual([at]);
});

test('NOW() and a Date keep their offset in JSON', () => {
  const date = new Date('2024-10-27T00:30:00Z');
  vi.useFakeTimers({ now: date, toFake: ['Date'] });
  const sql = "SELECT JSONB_BUILD_ARRAY(NOW(), ?, TIMESTAMP '2024-01-01 12:00:00')";
  const text = '2024-10-27T02:30:00+02:00';
  expect(valueOf(inOslo(), sql, date)).toEqual([text, text, '2024-01-01T12:00:00']);
  const nested = "JSON_AGG(NOW()), JSONB_OBJECT_AGG('k', NOW()), JSON_AGG($1), TO_JSON(ROW(NOW(), $1))";
  const values = [[text], { k: text }, [text], { f1: text, f2: text }];
  expect(valueOf(inOslo(), `SELECT JSON_BUILD_ARRAY(${nested})`, date)).toEqual(values);
});

test('connections share the statement cache, but not their zones', () => {
  const db = inOslo();
  const other = db.connect();
  const rows = Array.from({ length: 300 }, () => "('2024-01-01 12:00', NULL)").join();
  for (const connection of [db, other]) connection.exec(`INSERT INTO log VALUES ${rows}`);
  const sql = "SELECT MIN(at) FROM log WHERE at = '2024-01-01 12:00'";
  expect([db, other, db].map((connection) => valueOf(connection, sql))).toEqual([
    '2024-01-01T11:00:00Z',
    '2024-01-01T12:00:00Z',
    '2024-01-01T11:00:00Z',
  ]);
});

test('routines take and return both types', () => {
  const db = inOslo();
  db.function('later', { params: ['TIMESTAMPTZ', 'INTERVAL'], returns: 'TIMESTAMPTZ' }, (at: string, span: string) =>
    span === '1 day' ? new Date(Date.parse(at) + 1000) : null,
  );
  expect(valueOf(db, "SELECT later('2024-01-01', 'P1D')")).toBe('2023-12-31T23:00:01Z');
});

test('a reopened file has the values, and its indexes serve them', () => {
  const folder = mkdtempSync(join(tmpdir(), 'bowler-time-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'log.db');
  const written = inOslo(path);
  written.exec(`CREATE INDEX by_time ON log (at); CREATE INDEX by_span ON log (took);
    INSERT INTO log SELECT TIMESTAMPTZ '2024-01-01Z' + n * INTERVAL '1 hour', MAKE_INTERVAL(hours => n) FROM GENERATE_SERIES(0, 999) n`);
  written.close();
  const db = new Database(path);
  for (const [test, index] of [
    ["at = '2024-01-31'", 'by_time'],
    ["took = '1 mon'", 'by_span'],
  ]) {
    const sql = `SELECT * FROM log WHERE ${test}`;
    expect(db.prepare(sql).all()).toEqual([{ at: '2024-01-31T00:00:00Z', took: '720:00:00' }]);
    expect(JSON.stringify(db.prepare(`EXPLAIN ${sql}`).all())).toContain(index);
  }
  db.close();
});
