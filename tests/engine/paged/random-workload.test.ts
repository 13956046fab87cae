// Runs random writes, DDL, savepoints and rollbacks on tables several times the size of the cache, and compares each
// answer with that of an in-memory twin. Meanwhile readers of every kind hold old versions, whose file space must not be
// reused until they let go. SEEDS=100 runs more.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { Random, seeds } from '../../runtime/storage/random.js';
import { answerOf, contentsOf, digestOf, FEW_BLOCKS, openPaged, scratchPath, Twins } from './support.js';

const ROWS = 9000;

/** Expressions over an integer `n`, for each column of table t. */
function valuesOf(random: Random, n: string): Record<string, string> {
  const salt = random.below(1000);
  return {
    k: random.pick([`(${n} * 7 + ${salt}) % 500`, `NULLIF(${n} % 5, 0)`, `${salt}`]),
    big: random.pick([`${n} + ${salt}`, `9007199254740000 + ${n} * 3`, `NULLIF(${n} % 3, 1) * -3000000000000000001`]),
    wide: random.pick([`${n} / 4.0`, `CAST(${n} AS DECIMAL(38, 2)) * 100000000000000000000000007`, 'NULL']),
    s: random.pick([
      `'row ' || (${n} * 7919 + ${salt}) % 10007`,
      `REPEAT('é', (${n} + ${salt}) % 90) || ${n}`,
      `CASE WHEN ${n} % 400 = 7 THEN REPEAT('large ', 3000 + ${salt}) ELSE 'Ω' || ${n} END`,
      `CASE ${n} % 4 WHEN 0 THEN '' WHEN 1 THEN NULL ELSE 'word ' || ${n} % 9 END`,
      "''",
    ]),
  };
}

function randomCondition(random: Random): string {
  const from = random.below(ROWS);
  return random.pick([
    `id = ${from}`,
    `id BETWEEN ${from} AND ${from + random.pick([5, 300, 5000])}`,
    `id % ${random.pick([2, 7, 97])} = 1`,
    `k = ${random.below(5)}`,
    `s > 'row ${random.below(10)}' AND s < 'row 9'`,
    `big > ${9007199254740000n + BigInt(from * 3)}`,
  ]);
}

function randomWrite(random: Random): string {
  const from = random.below(ROWS);
  const series = `GENERATE_SERIES(${from}, ${from + random.pick([0, 3, 200, 5000])}) g (n)`;
  const fresh = Object.values(valuesOf(random, 'n')).join(', ');
  const [column, value] = random.pick(Object.entries(valuesOf(random, 't.id')));
  const where = randomCondition(random);
  const insert = `INSERT INTO t (id, k, big, wide, s) SELECT n, ${fresh} FROM ${series}`;
  return random.pick([
    insert,
    `${insert} WHERE TRUE ON CONFLICT DO NOTHING`,
    `${insert} WHERE TRUE ON CONFLICT (id) DO UPDATE SET ${column} = excluded.${column}`,
    `UPDATE t SET ${column} = ${value} WHERE ${where}`,
    `UPDATE t SET ${column} = ${value} WHERE ${where}`,
    `UPDATE t SET id = ${ROWS} - id WHERE ${random.pick([where, 'TRUE'])}`,
    `UPDATE t SET k = 1000 / (id - ${from}), s = s || '!' WHERE ${where}`,
    `DELETE FROM t WHERE ${where}`,
    `MERGE INTO t USING ${series} ON t.id = n WHEN MATCHED AND n % 3 = 0 THEN DELETE
      WHEN MATCHED THEN UPDATE SET ${column} = ${value}
      WHEN NOT MATCHED THEN INSERT (id, k, big, wide, s) VALUES (n, ${fresh})`,
    `INSERT INTO child SELECT id, s FROM t WHERE ${where} AND id NOT IN (SELECT parent FROM child)`,
    `INSERT INTO scratch SELECT id, s FROM t WHERE ${where}`,
    `DELETE FROM scratch WHERE id % 3 <> ${random.below(3)}`,
  ]);
}

function randomDefinition(random: Random): string {
  const index = `i${random.below(3)}`;
  return random.pick([
    `CREATE INDEX ${index} ON t (${random.pick(['k', 's', 's DESC, k', 'big DESC', 'wide, id', 'k DESC, big'])})`,
    `CREATE INDEX ${index} ON t (${random.pick(['k', 's', 'big'])})`,
    `DROP INDEX ${index}`,
    `ALTER TABLE t ADD COLUMN extra ${random.pick(['INT', "TEXT DEFAULT 'x'", "TEXT GENERATED ALWAYS AS (s || 'x')"])}`,
    'ALTER TABLE t DROP COLUMN extra',
    `ALTER TABLE t ALTER COLUMN k SET DATA TYPE ${random.pick(['INT', 'BIGINT', 'DECIMAL(20, 0)'])}`,
    random.pick(['TRUNCATE child', 'VACUUM', 'VACUUM t', 'ANALYZE']),
    'CHECKPOINT',
  ]);
}

function randomQuery(random: Random): string {
  const where = randomCondition(random);
  const column = random.pick(['k', 'big', 'wide', 's']);
  return random.pick([
    `SELECT * FROM t WHERE ${where}`,
    `SELECT id, ${column} FROM t WHERE ${where} ORDER BY ${column} DESC, id`,
    `SELECT ${column}, COUNT(*), MAX(s), SUM(wide) FROM t GROUP BY ${column}`,
    `SELECT t.*, note FROM t JOIN child ON parent = id WHERE ${where}`,
    `SELECT t.id, (SELECT u.s FROM t u WHERE u.id = t.k) FROM t WHERE ${where}`,
    'SELECT * FROM scratch',
  ]);
}

/** Starts a reader of the present version, and returns the function that checks it and lets go. */
function startReader(random: Random, { paged, memory, path }: Twins): () => void {
  const compare = (actual: Database, expected: Database) => (): void => {
    if (!actual.readonly && random.chance(0.5)) {
      for (const sql of [randomWrite(random), randomWrite(random)]) {
        expect(answerOf(actual, sql), sql).toBe(answerOf(expected, sql));
      }
    }
    expect(contentsOf(actual)).toEqual(contentsOf(expected));
    actual.close();
  };
  switch (random.pick(['iterator', 'iterator', 'fork', 'fork', 'readonly', 'snapshot', 'copy'])) {
    case 'iterator': {
      const sql = randomQuery(random);
      const expected = digestOf(memory.prepare(sql).raw().all());
      const rows = paged.prepare(sql).raw().iterate();
      const first = rows.next();
      return () => {
        if (paged.open) expect(digestOf(first.done ? [] : [first.value, ...rows]), sql).toBe(expected);
      };
    }
    case 'fork':
      return compare(paged.fork(), memory.fork());
    case 'readonly':
      return compare(openPaged({ readonly: true }, path), memory.fork());
    case 'snapshot': {
      const other = paged.connect().exec('BEGIN; SELECT COUNT(*) FROM t');
      const expected = memory.fork();
      return () => {
        expect(contentsOf(other)).toEqual(contentsOf(expected));
        other.close();
      };
    }
    default: {
      if (random.chance(0.5)) return compare(new Database(paged.serialize()), memory.fork());
      const backup = scratchPath();
      paged.backup(backup);
      return compare(openPaged({}, backup), memory.fork());
    }
  }
}

test.each(seeds(Number(process.env.SEEDS ?? 1)))('seed %i', (seed) => {
  const random = new Random(seed);
  const twins = new Twins({ cacheSize: FEW_BLOCKS * random.pick([4, 4, 16]) });
  const createScratch = 'CREATE TEMPORARY TABLE scratch (id INT, s TEXT)';
  twins.run(
    'CREATE TABLE t (id INT PRIMARY KEY, k INT, big BIGINT, wide DECIMAL(38, 2), s TEXT)',
    'CREATE TABLE child (parent INT REFERENCES t ON DELETE CASCADE ON UPDATE CASCADE, note TEXT)',
    `INSERT INTO t SELECT n, ${Object.values(valuesOf(random, 'n')).join(', ')} FROM GENERATE_SERIES(0, ${ROWS}) g (n)`,
    createScratch,
  );
  const readers: (() => void)[] = [];
  let savepoints = 0;

  function control(): string {
    if (!twins.memory.inTransaction) {
      savepoints = 0;
      return 'BEGIN';
    }
    const choice = random.below(6);
    if (choice < 2) return `SAVEPOINT s${++savepoints}`;
    if (choice > 3 || savepoints === 0) return random.pick(['COMMIT', 'COMMIT', 'ROLLBACK']);
    savepoints = 1 + random.below(savepoints);
    return `ROLLBACK TO SAVEPOINT s${savepoints}`;
  }

  for (let step = 0; step < 50; step++) {
    const choice = random.below(20);
    if (choice < 8) twins.attempt(randomWrite(random));
    else if (choice < 11) twins.attempt(randomDefinition(random));
    else if (choice < 14) twins.run(control());
    else if (choice < 16) twins.run(randomQuery(random));
    else if (choice < 19) readers.push(startReader(random, twins));
    else twins.verify();
    if (readers.length > 3) readers.splice(random.below(readers.length), 1)[0]();
  }
  if (twins.memory.inTransaction) twins.run('COMMIT');
  twins.verify();
  for (const finish of readers) finish();
  twins.run('DROP TABLE scratch').reopen().verify();
});
