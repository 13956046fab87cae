// Tests the built engine on very large inputs and under memory pressure. Each test runs in a process of its own.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

const LIBRARY = new URL('../../dist/commonjs/index.js', import.meta.url).href;
const SLOW = { timeout: 600_000 };

/** Runs a function's body with a new `db` in a process of its own, which a failure may kill. */
function resultOf(body: string, heapMegabytes = 2048): unknown {
  const program = `
    import { Database } from ${JSON.stringify(LIBRARY)};
    const db = new Database();
    const value = (sql, ...params) => db.prepare(sql).pluck().get(...params);
    console.log(JSON.stringify((() => { ${body} })()));`;
  const flags = ['--expose-gc', `--max-old-space-size=${heapMegabytes}`, '--input-type=module'];
  const { status, stdout, stderr } = spawnSync(process.execPath, flags, { input: program, encoding: 'utf8' });
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('a script of 100 MB', SLOW, () => {
  const rows = resultOf(`
    const row = (n) => "(" + n + ", '" + 'word '.repeat(40) + "')";
    const insert = 'INSERT INTO t VALUES ' + Array.from({ length: 100 }, (_, n) => row(n)).join() + ';\\n';
    db.exec('CREATE TABLE t (n INT, words TEXT);' + insert.repeat(5000));
    return value('SELECT COUNT(*) FROM t');`);
  expect(rows).toBe(500_000);
});

test('a value of 100 MB, as a parameter and as a literal', SLOW, () => {
  const result = resultOf(`
    const text = 'x'.repeat(1e8);
    db.exec('CREATE TABLE t (words TEXT, bytes BLOB)');
    db.prepare('INSERT INTO t VALUES (?, ?)').run(text, new Uint8Array(1e8));
    return [
      value('SELECT words FROM t') === text,
      value('SELECT bytes FROM t').length,
      value("SELECT LENGTH(words) FROM t WHERE words LIKE '%xx' AND words = '" + text + "'"),
    ];`);
  expect(result).toEqual([true, 1e8, 1e8]);
});

test('a million distinct statements leave memory flat', SLOW, () => {
  const growth = resultOf(`
    db.exec('CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES (1)');
    const heapAfter = (from, to) => {
      for (let n = from; n < to; n++) value('SELECT id AS c' + (n % 50 === 0 ? n : '') + ' FROM t WHERE id = ' + n);
      gc();
      return process.memoryUsage().heapUsed;
    };
    const early = heapAfter(0, 2e5);
    return heapAfter(2e5, 1e6) - early;`);
  expect(growth).toBeLessThan(2 ** 24);
});

test.each([
  'SELECT * FROM t a, t b, t c',
  "SELECT a.n || ' and ' || b.n FROM t a, t b, t c ORDER BY 1",
  'SELECT COUNT(*) FROM t a, t b, t c GROUP BY a.n, b.n, c.n',
  'INSERT INTO t SELECT a.n FROM t a, t b, t c',
  'WITH RECURSIVE up (n) AS (VALUES (1) UNION SELECT n + 1 FROM up) SELECT n FROM up',
  "WITH RECURSIVE up (s) AS (VALUES ('x') UNION ALL SELECT s || 'x' FROM up) SELECT s FROM up",
])('with default options, %s fails and the process lives', SLOW, (sql) => {
  const body = `
    db.exec('CREATE TABLE t (n INT); INSERT INTO t SELECT n FROM GENERATE_SERIES(1, 5000) g (n)');
    try {
      const statement = db.prepare(${JSON.stringify(sql)});
      statement[statement.reader ? 'all' : 'run']();
    } catch (error) {
      return [error.sqlState, value('SELECT COUNT(*) FROM t')];
    }`;
  expect(resultOf(body, 256)).toEqual(['53200', 5000]);
});
