// Generates random DDL and writes for `execution/random-changes.test.ts`. They use only a few names, so that they often
// collide. Many of them fail, which tests that a failed statement leaves nothing behind.

import type { Random } from '../runtime/storage/random.js';

export const TABLES = ['t', 'u', 'w'];
const COLUMNS = ['a', 'b', 'c'];
const TYPES = ['INT', 'BIGINT', 'SMALLINT', 'DECIMAL(9, 0)', 'DOUBLE'];
const RULES = ['CASCADE', 'CASCADE', 'SET NULL', 'SET DEFAULT', 'RESTRICT', 'NO ACTION'];

export const createTable = (name: string): string =>
  `CREATE TABLE ${name} (id INT PRIMARY KEY, a INT DEFAULT 1, b INT, c INT)`;

function parts(random: Random) {
  const n = (): number => random.below(8);
  const column = (): string => random.pick(COLUMNS);
  const key = (): string => random.pick(['id', 'id', ...COLUMNS]);
  const cell = (): string => (random.chance(0.2) ? 'CAST(NULL AS INT)' : String(n()));
  const where = (): string => random.pick([`id = ${n()}`, `${key()} > ${n()}`, `${key()} = ${n()}`, `id < ${n()}`]);
  return { n, column, key, cell, where, t: random.pick(TABLES), other: random.pick(TABLES) };
}

export function randomWrite(random: Random): string {
  const { n, column, key, cell, where, t, other } = parts(random);
  const c = column();
  const values = Array.from({ length: 1 + random.below(3) }, () => `(${n()}, ${cell()})`).join(', ');
  return random.pick([
    `INSERT INTO ${t} (id, ${c}) VALUES ${values}`,
    `INSERT INTO ${t} (id, ${c}) VALUES ${values} ON CONFLICT DO NOTHING`,
    `INSERT INTO ${t} (id, ${c}) VALUES ${values} ON CONFLICT (id) DO UPDATE SET ${c} = excluded.${c}`,
    `INSERT INTO ${t} (id, ${c}) SELECT id, id FROM ${other} WHERE id NOT IN (SELECT id FROM ${t})`,
    `UPDATE ${t} SET ${key()} = ${cell()} WHERE ${where()}`,
    `UPDATE ${t} SET ${c} = id WHERE ${where()}`,
    `UPDATE ${t} SET id = (id + 1) % 8`,
    `DELETE FROM ${t} WHERE ${where()}`,
    `MERGE INTO ${t} x USING (VALUES ${values}) AS s (id, v) ON x.id = s.id WHEN MATCHED AND s.v > 4 THEN DELETE
      WHEN MATCHED THEN UPDATE SET ${c} = s.v WHEN NOT MATCHED THEN INSERT (id, ${c}) VALUES (s.id, s.v)`,
  ]);
}

export function randomDefinition(random: Random): string {
  const { n, column, key, t, other } = parts(random);
  const name = (prefix: string): string => `${prefix}${random.below(4)}`;
  const constraint = `ALTER TABLE ${t} ADD CONSTRAINT ${name(`${t}_k`)}`;
  const timing = random.pick(['', '', '', 'DEFERRABLE', 'INITIALLY DEFERRED']);
  const reference = `${constraint} FOREIGN KEY (${key()}) REFERENCES ${other} (${random.pick(['id', 'id', 'id', 'a'])})
    ON DELETE ${random.pick(RULES)} ON UPDATE ${random.pick(RULES)} ${timing}`;
  const [event, age] = random.pick([
    ['INSERT', 'NEW'],
    ['UPDATE', 'NEW'],
    [`UPDATE OF ${column()}`, 'OLD'],
    ['DELETE', 'OLD'],
  ]);
  const action = random.pick([
    `UPDATE ${other} SET ${column()} = r.${key()} WHERE id = r.id + 1`,
    `DELETE FROM ${other} WHERE id = r.${key()}`,
  ]);
  return random.pick([
    reference,
    reference,
    reference,
    `${constraint} UNIQUE (${random.pick([column(), 'a, b'])}) ${timing}`,
    `${constraint} CHECK (${key()} + ${key()} <> ${n()}) ${timing}`,
    `ALTER TABLE ${t} DROP CONSTRAINT ${name(`${t}_k`)} ${random.pick(['', 'CASCADE'])}`,
    `CREATE ${random.pick(['', '', 'UNIQUE'])} INDEX ${name('i')} ON ${t} (${random.pick([key(), `${column()} DESC, id`, 'a, b'])})`,
    `DROP INDEX ${name('i')}`,
    `CREATE TRIGGER ${name('g')} ${random.pick(['BEFORE', 'AFTER', 'AFTER'])} ${event} ON ${t} REFERENCING ${age} AS r FOR EACH ROW ${action}`,
    random.pick([`DROP TRIGGER ${name('g')}`, `ALTER TRIGGER ${name('g')} ${random.pick(['ENABLE', 'DISABLE'])}`]),
    random.pick([`CREATE VIEW v AS SELECT * FROM ${t} WHERE ${key()} > 1`, 'DROP VIEW v']),
    `ALTER TABLE ${t} ADD COLUMN ${column()} INT ${random.pick(['', `DEFAULT ${n()}`, `GENERATED ALWAYS AS (id + ${key()})`])}`,
    `ALTER TABLE ${t} ADD COLUMN ${column()} INT`,
    random.pick([
      `ALTER TABLE ${t} DROP COLUMN ${column()} ${random.pick(['CASCADE', 'RESTRICT'])}`,
      `RENAME COLUMN ${t}.${column()} TO ${column()}`,
    ]),
    `ALTER TABLE ${t} ALTER COLUMN ${key()} ${random.pick([`SET DATA TYPE ${random.pick(TYPES)}`, 'NULL', 'NOT NULL', `SET DEFAULT ${n()}`])}`,
    random.pick([`TRUNCATE ${t}`, `VACUUM ${t}`, `DROP TABLE ${t} CASCADE`, `RENAME TABLE ${t} TO ${other}`]),
    createTable(t),
  ]);
}

export function randomQuery(random: Random): string {
  const { key, where, t, other } = parts(random);
  return random.pick([
    `SELECT * FROM ${t} WHERE ${where()}`,
    `SELECT COUNT(${key()}), MAX(${key()}) FROM ${t}`,
    `SELECT x.id, y.* FROM ${t} x LEFT JOIN ${other} y ON x.${key()} = y.${key()}`,
    `SELECT DISTINCT ${key()} FROM ${t} WHERE ${key()} NOT IN (SELECT ${key()} FROM ${other})`,
    'SELECT * FROM v',
  ]);
}
