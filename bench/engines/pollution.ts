// Pollutes V8's type feedback before Bowler is measured. In a fresh process, each call site of the runtime sees one
// type, and V8 inlines it. In an application, those call sites have seen many types and are slower. The statements here
// have nothing to do with any workload, and put the process in an application's state.
import type { Database, Statement } from '../../engine/node.js';

interface ColumnType {
  type: string;
  /** Makes the type's nth value. */
  value(n: number): unknown;
  numeric?: boolean;
}

/** Prepares a statement and passes it to `work`. An error is recorded instead of thrown. */
type Attempt = (sql: string, work: (statement: Statement) => unknown) => void;

type Call = [sql: string, ...parameters: unknown[]];

const ROWS = 300;
const RUNS = 3;

const day = (n: number) => new Date(Date.UTC(2001, 0, n)).toISOString().slice(0, 10);

const types: ColumnType[] = [
  { type: 'INTEGER', value: (n) => n * 7, numeric: true },
  { type: 'BIGINT', value: (n) => (n % 50 === 0 ? 2n ** 55n + BigInt(n) : n * 1e10), numeric: true },
  { type: 'DOUBLE', value: (n) => n / 7, numeric: true },
  { type: 'DECIMAL(12, 3)', value: (n) => (n * 1.125).toFixed(3), numeric: true },
  { type: 'VARCHAR(20)', value: (n) => `tag ${n}` },
  { type: 'TEXT', value: (n) => `a longer remark, número ${n}` },
  { type: 'DATE', value: day },
];

/** Runs some 400 different statements, over every pairing of a key type with two value types, then closes `db`. */
export function pollute(db: Database): void {
  const failures: string[] = [];
  const attempt: Attempt = (sql, work) => {
    try {
      work(db.prepare(sql));
    } catch (error) {
      failures.push(`${sql}: ${(error as Error).message}`);
    }
  };
  types.forEach((key, index) => {
    for (const step of [1, 3]) exercise(`noise_${index}_${step}`, key, types[(index + step) % types.length], attempt);
  });
  db.close();
  if (failures.length > 0) console.error(`${failures.length} warm-up statements failed. The first was ${failures[0]}`);
}

/** Creates a table with a key of one type and a column of another, then queries and changes it. */
function exercise(table: string, key: ColumnType, other: ColumnType, attempt: Attempt): void {
  const run = (statement: Statement) => statement.run();
  attempt(`CREATE TABLE ${table} (k ${key.type} PRIMARY KEY, v ${other.type}, n INTEGER NOT NULL, b BOOLEAN)`, run);
  attempt(`INSERT INTO ${table} VALUES (?, ?, ?, ?)`, (insert) => {
    for (let n = 1; n <= ROWS; n++) insert.run(key.value(n), n % 11 ? other.value(n % 40) : null, n, n % 3 === 0);
  });
  attempt(`CREATE INDEX ${table}_v ON ${table} (v, n)`, run);

  for (const [sql, ...parameters] of queries(table, key, other)) {
    attempt(sql, (query) => {
      for (let n = 0; n < RUNS; n++) query.all(parameters);
      if (parameters.length > 0) query.get(parameters);
    });
  }
  attempt('BEGIN', run);
  for (const [sql, ...parameters] of writes(table, key, other)) attempt(sql, (write) => write.run(parameters));
  attempt(key.numeric ? 'COMMIT' : 'ROLLBACK', run);
}

const queries = (t: string, key: ColumnType, other: ColumnType): Call[] => [
  [`SELECT * FROM ${t} WHERE k = ?`, key.value(5)],
  [`SELECT k, n FROM ${t} WHERE v = ?`, other.value(7)],
  [`SELECT v, b FROM ${t} WHERE k BETWEEN ? AND ?`, key.value(10), key.value(30)],
  [`SELECT k FROM ${t} WHERE v > ? AND b ORDER BY k DESC LIMIT 7`, other.value(20)],
  [`SELECT n FROM ${t} WHERE v IN (?, ?) OR v IS NULL`, other.value(1), other.value(2)],
  [`SELECT v, k FROM ${t} ORDER BY v, n DESC`],
  [`SELECT DISTINCT v, b FROM ${t}`],
  [`SELECT MIN(k), MAX(v), COUNT(v) FROM ${t}`],
  [`SELECT v, COUNT(*), SUM(n) FROM ${t} GROUP BY v`],
  [`SELECT b, v, MAX(k) FROM ${t} GROUP BY b, v HAVING COUNT(*) > 1`],
  [`SELECT b, COUNT(DISTINCT v), AVG(n) FROM ${t} GROUP BY b`],
  [other.numeric ? `SELECT b, SUM(v * 2), AVG(v) FROM ${t} GROUP BY b` : `SELECT k FROM ${t} WHERE v < ${maxOf(t)}`],
  [`SELECT k, CASE WHEN b THEN n ELSE -n END AS signed FROM ${t} WHERE n % 9 = 0`],
  [`SELECT n FROM ${t} WHERE CAST(n AS VARCHAR(9)) LIKE '%1_'`],
  [`SELECT COUNT(*) FROM ${t} x JOIN ${t} y ON x.v = y.v`],
  [`SELECT x.v, y.n FROM ${t} x JOIN ${t} y ON x.k = y.k WHERE x.n < 20`],
  [`SELECT x.k, y.v FROM ${t} x LEFT JOIN ${t} y ON y.n = x.n + 100 AND y.b = x.b`],
  [`SELECT k FROM ${t} x WHERE EXISTS (SELECT 1 FROM ${t} y WHERE y.v = x.v AND y.n > x.n)`],
  [`SELECT n FROM ${t} WHERE k NOT IN (SELECT k FROM ${t} WHERE b)`],
  [`SELECT k FROM ${t} x WHERE n > (SELECT AVG(n) FROM ${t} y WHERE y.v = x.v)`],
  [`WITH g AS (SELECT v, COUNT(*) AS c FROM ${t} GROUP BY v) SELECT c, MIN(v) FROM g GROUP BY c ORDER BY c`],
];

const maxOf = (t: string) => `(SELECT MAX(v) FROM ${t})`;

const writes = (t: string, key: ColumnType, other: ColumnType): Call[] => [
  [`UPDATE ${t} SET n = n + 1 WHERE k = ?`, key.value(9)],
  [`UPDATE ${t} SET v = ?, b = NOT b WHERE n < 40`, other.value(3)],
  [`DELETE FROM ${t} WHERE v = ?`, other.value(4)],
  [`INSERT INTO ${t} (k, n) VALUES (?, 0)`, key.value(ROWS + 1)],
];
