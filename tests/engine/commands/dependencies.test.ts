// Tests the dependency manager: for each kind of schema change, what happens to each kind of stored dependent, and
// which prepared statements are recompiled. The expected results are the table in docs/schema.md.

import { describe, expect, test } from 'vitest';
import type { Database } from '../../../engine/node.js';
import { attempt, errorOf, open, outcome, rows, value, warningsOf } from '../support.js';

const modules = {
  m: {
    id: (n: unknown) => n,
    nothing() {},
    rows: () => [[1]],
    sum: { start: 0, step: (a: number, b: number) => a + b },
    text: { encode: String, decode: String },
  },
};

const base = open(
  `CREATE SCHEMA bob AUTHORIZATION bob; CREATE TABLE bob.log (n INT); CREATE TABLE bob.events (n INT); CREATE ROLE clerk;
  CREATE TABLE t (id INT CONSTRAINT pk PRIMARY KEY, a INT, b INT CONSTRAINT positive CHECK (b > 0)); INSERT INTO t VALUES (1, 1, 1);
  CREATE TABLE source (a INT); CREATE INDEX ix ON t (a); CREATE VIEW v AS SELECT * FROM source; CREATE SYNONYM syn FOR source;
  CREATE SEQUENCE s START WITH 1; CREATE TABLE other.u (a INT); CREATE TRIGGER g AFTER DELETE ON source VALUES 1;
  CREATE STATEMENT st AS VALUES 1; CREATE TYPE ty EXTERNAL NAME 'm.text' LANGUAGE JAVASCRIPT;
  CREATE FUNCTION f (n INT) RETURNS INT DETERMINISTIC LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.id';
  CREATE FUNCTION tf () RETURNS TABLE (n INT) LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.rows';
  CREATE PROCEDURE p () LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.nothing'; CREATE AGGREGATE agg FOR INT EXTERNAL NAME 'm.sum';
  GRANT ALL PRIVILEGES ON t TO bob; GRANT EXECUTE ON FUNCTION f TO bob; GRANT USAGE ON SEQUENCE s TO bob;
  GRANT SELECT ON source TO clerk; GRANT clerk TO bob`,
  { modules },
);

const view = (query: string): string => `CREATE VIEW dep AS ${query}`;
const trigger = (action: string): string => `CREATE TRIGGER dep AFTER INSERT ON bob.events ${action}`;
const table = (columns: string): string => `CREATE TABLE holder (z INT, ${columns})`;
const ofBob = (sql: string): string => sql.replace(/^CREATE (VIEW|TRIGGER|TABLE) /, '$&bob.');
const readers = (query: string): string[] => [view(query), trigger(query)];

const foreignKey = table('CONSTRAINT dep FOREIGN KEY (z) REFERENCES app.t');
const check = 'ALTER TABLE t ADD CONSTRAINT dep CHECK (a > 0)';
const key = 'ALTER TABLE t ADD CONSTRAINT dep UNIQUE (a)';
const generated = 'ALTER TABLE t ADD COLUMN dep GENERATED ALWAYS AS (a + 1)';
const index = 'CREATE INDEX dep ON t (a DESC)';
const ownTrigger = 'CREATE TRIGGER dep AFTER UPDATE OF a ON t VALUES 1';
const statement = 'CREATE STATEMENT dep AS SELECT a FROM t';
const callers = [
  ...readers('VALUES f(1)'),
  table('CONSTRAINT dep CHECK (f(z) > 0)'),
  table('dep GENERATED ALWAYS AS (f(z))'),
];
const onColumn = [...readers('SELECT a FROM t'), check, key, generated, ownTrigger];

/** `veto or cascade`: it vetoes, but goes along when the statement ends in CASCADE. */
type Fate = 'veto' | 'veto or cascade' | 'drop' | 'stay';

const STORED: [change: string, fate: Fate, dependents: string[]][] = [
  ['DROP TABLE t', 'veto or cascade', [...readers('SELECT 1 AS n FROM t'), foreignKey]],
  ['DROP TABLE t', 'drop', [check, key, generated, index, ownTrigger]],
  ['DROP TABLE t', 'stay', [statement, 'CREATE SYNONYM dep FOR t']],
  ['RENAME TABLE t TO u', 'veto', readers('SELECT a FROM t')],
  ['RENAME TABLE t TO u', 'stay', [foreignKey, check, key, generated, index, ownTrigger, statement]],
  [
    'TRUNCATE TABLE t',
    'veto',
    [`${foreignKey}; INSERT INTO holder VALUES 1`, 'CREATE TRIGGER dep AFTER DELETE ON t VALUES 1'],
  ],
  ['ALTER TABLE t ADD COLUMN c INT', 'stay', [...readers('SELECT * FROM t'), statement]],
  ['ALTER TABLE t DROP COLUMN a RESTRICT', 'veto', onColumn],
  ['ALTER TABLE t DROP COLUMN a CASCADE', 'drop', [...onColumn, index]],
  ['ALTER TABLE t DROP COLUMN id CASCADE', 'drop', [foreignKey]],
  [
    'ALTER TABLE t DROP COLUMN a RESTRICT',
    'stay',
    [...readers('SELECT b FROM t'), 'CREATE INDEX dep ON t (a, b)', statement],
  ],
  ['RENAME COLUMN t.a TO c', 'veto', readers('SELECT a FROM t')],
  ['RENAME COLUMN t.a TO c', 'stay', [check, key, generated, index, ownTrigger, statement]],
  ['ALTER TABLE t ALTER COLUMN a SET DATA TYPE BIGINT', 'stay', [...onColumn, index, statement]],
  ['ALTER TABLE t ALTER COLUMN a SET DATA TYPE TEXT', 'veto', [...readers('SELECT a FROM t UNION VALUES 1'), check]],
  ['ALTER TABLE t ALTER COLUMN id SET DATA TYPE TEXT', 'veto', [foreignKey]],
  ['ALTER TABLE t ALTER COLUMN a NOT NULL', 'stay', onColumn],
  [
    'ALTER TABLE t ALTER COLUMN a NOT NULL',
    'veto',
    ['ALTER TABLE t ADD CONSTRAINT dep FOREIGN KEY (a) REFERENCES t ON DELETE SET NULL'],
  ],
  [
    'ALTER TABLE t DROP CONSTRAINT pk',
    'veto or cascade',
    [foreignKey, trigger('INSERT INTO t (id) VALUES 1 ON CONFLICT ON CONSTRAINT pk DO NOTHING')],
  ],
  ['DROP INDEX dep', 'veto', [key]],
  ['DROP INDEX ix', 'veto or cascade', readers('SELECT a FROM t --DERBY-PROPERTIES index=ix\n WHERE a > 0')],
  ['DROP INDEX ix', 'stay', readers('SELECT a FROM t WHERE a = 1')],
  ['DROP VIEW v', 'veto or cascade', readers('SELECT a FROM v')],
  ['DROP SYNONYM syn', 'veto or cascade', readers('SELECT a FROM syn')],
  ['DROP SEQUENCE s', 'veto or cascade', [trigger('VALUES NEXT VALUE FOR s')]],
  ['DROP SEQUENCE s', 'veto', [table('dep INT DEFAULT NEXT VALUE FOR s')]],
  ['DROP SEQUENCE s CASCADE', 'stay', [table('dep INT DEFAULT NEXT VALUE FOR s')]],
  ['DROP FUNCTION f', 'veto or cascade', callers],
  ['DROP FUNCTION tf', 'veto or cascade', readers('SELECT n FROM TABLE (tf()) x')],
  ['DROP PROCEDURE p', 'veto or cascade', [trigger('CALL p()')]],
  ['DROP AGGREGATE agg', 'veto or cascade', readers('SELECT agg(a) AS n FROM t')],
  [
    'DROP TYPE ty',
    'veto or cascade',
    [
      ...readers('VALUES CAST(NULL AS ty)'),
      table('dep ty'),
      "CREATE PROCEDURE dep (x ty) LANGUAGE JAVASCRIPT EXTERNAL NAME 'm.id'",
    ],
  ],
  ['DROP SCHEMA other CASCADE', 'drop', readers('SELECT a FROM other.u')],
  ['REVOKE SELECT ON t FROM bob', 'drop', readers('SELECT a FROM t').map(ofBob)],
  ['REVOKE SELECT ON t FROM bob RESTRICT', 'veto', readers('SELECT a FROM t').map(ofBob)],
  ['GRANT SELECT ON t TO PUBLIC; REVOKE SELECT ON t FROM bob', 'stay', readers('SELECT a FROM t').map(ofBob)],
  ['REVOKE DELETE ON t FROM bob', 'drop', [ofBob(trigger('DELETE FROM t'))]],
  ['REVOKE TRIGGER ON t FROM bob', 'drop', [ofBob(ownTrigger)]],
  ['REVOKE REFERENCES ON t FROM bob', 'drop', [ofBob(foreignKey)]],
  ['REVOKE EXECUTE ON FUNCTION f FROM bob', 'veto or cascade', callers.map(ofBob)],
  ['REVOKE USAGE ON SEQUENCE s FROM bob', 'veto or cascade', [ofBob(trigger('VALUES NEXT VALUE FOR s'))]],
  ['REVOKE USAGE ON SEQUENCE s FROM bob CASCADE', 'stay', [ofBob(table('dep INT DEFAULT NEXT VALUE FOR s'))]],
  ['REVOKE clerk FROM bob', 'drop', readers('SELECT a FROM source').map(ofBob)],
  ['DROP ROLE clerk', 'drop', readers('SELECT a FROM source').map(ofBob)],
];

const hasDependent = (db: Database): boolean => /"name":"dep"/i.test(JSON.stringify(db.schema()));

describe('a stored dependent', () => {
  const cases = STORED.flatMap(([change, fate, dependents]) =>
    dependents.map((dependent) => [change, fate, dependent]),
  );
  test.each(cases)('%s: %s for %s', (change, fate, dependent) => {
    const db = base.fork().exec(dependent);
    const before = db.schema();
    db.exec('BEGIN');
    if (fate.startsWith('veto')) {
      expect(errorOf(() => db.exec(change)).message).toMatch(/\bdep\b/);
      expect(db.schema()).toEqual(before);
      if (fate === 'veto') return;
      expect(warningsOf(db, `${change} CASCADE`)).not.toEqual([]);
    } else db.exec(change);
    expect([hasDependent(db), db.check()]).toEqual([fate === 'stay', []]);
    expect(db.exec('ROLLBACK').schema()).toEqual(before);
  });
});

/** The last is the error that compiling it again meets. */
const COMPILED: [prepared: string, change: string, sqlState?: string][] = [
  ['SELECT a FROM t', 'DROP TABLE t', '42X05'],
  ['SELECT a FROM t', 'RENAME TABLE t TO u', '42X05'],
  ['SELECT a FROM t', 'ALTER TABLE t DROP COLUMN a', '42X04'],
  ['SELECT a FROM t', 'RENAME COLUMN t.a TO c', '42X04'],
  ['SELECT * FROM t', 'ALTER TABLE t ADD COLUMN c INT'],
  ['SELECT a FROM t', 'ALTER TABLE t ALTER COLUMN a SET DATA TYPE DOUBLE'],
  ['INSERT INTO source VALUES DEFAULT', 'ALTER TABLE source ALTER COLUMN a SET DEFAULT 1'],
  ['INSERT INTO source VALUES 1', 'ALTER TABLE source ALTER COLUMN a NOT NULL'],
  ['SELECT a FROM t', 'ANALYZE t'],
  ['SELECT a FROM t', 'VACUUM t'],
  ['SELECT a FROM t', 'CREATE TEMPORARY TABLE t (a INT)'],
  ['SELECT a FROM t', 'SET SCHEMA other', '42X05'],
  ['SELECT a FROM t WHERE b = 1', 'CREATE INDEX by_b ON t (b)'],
  ['SELECT b FROM t WHERE a = 1', 'DROP INDEX ix'],
  ['SELECT b FROM t WHERE a = 1', 'RENAME INDEX ix TO iy'],
  ['UPDATE t SET a = 2', 'ALTER TABLE t ADD CHECK (a > 0)'],
  ['UPDATE t SET b = 2', 'ALTER TABLE t DROP CONSTRAINT positive'],
  ['DELETE FROM t', foreignKey],
  ['DELETE FROM t', 'CREATE TRIGGER h AFTER DELETE ON t VALUES 1'],
  ['DELETE FROM source', 'ALTER TRIGGER g DISABLE'],
  ['DELETE FROM source', 'DROP TRIGGER g'],
  ['SELECT a FROM v', 'DROP VIEW v', '42X05'],
  ['SELECT a FROM syn', 'DROP SYNONYM syn; CREATE SYNONYM syn FOR t'],
  ['SELECT a FROM other.u', 'DROP SCHEMA other CASCADE', '42Y07'],
  ['VALUES NEXT VALUE FOR s', 'ALTER SEQUENCE s RESTART'],
  ['VALUES NEXT VALUE FOR s', 'DROP SEQUENCE s', '42X94'],
  ['VALUES f(1)', 'DROP FUNCTION f', '42Y03'],
  ['CALL p()', 'DROP PROCEDURE p', '42Y03'],
  ['SELECT agg(a) FROM t', 'DROP AGGREGATE agg', '42Y03'],
  ['VALUES CAST(NULL AS ty)', 'DROP TYPE ty', '42X94'],
  ['EXECUTE STATEMENT st', 'ALTER STATEMENT st RECOMPILE'],
  ['EXECUTE STATEMENT st', 'DROP STATEMENT st', '42X94'],
];

test.each(COMPILED)('%s is compiled again after %s, and only then', (sql, change, sqlState = 'ok') => {
  const db = base.fork();
  const [prepared, bystander] = [db.prepare(sql), db.prepare('SELECT n FROM bob.log')];
  db.exec('CREATE TABLE unrelated (n INT PRIMARY KEY)');
  expect(prepared.staleBecause).toBeNull();
  db.exec(change);
  expect([outcome(() => prepared.run()), prepared.stats.compilations]).toEqual([sqlState, sqlState === 'ok' ? 2 : 1]);
  expect(prepared.stats.invalidatedBy).toEqual(expect.any(String));
  if (!change.startsWith('SET')) expect(bystander.staleBecause).toBeNull();
});

test('a view that names an index holds on to that name', () => {
  const db = base.fork().exec(view('SELECT a FROM t --DERBY-PROPERTIES index=ix\n WHERE a > 0'));
  expect([attempt(db, 'RENAME INDEX ix TO iy'), rows(db, 'SELECT * FROM dep')]).toEqual(['X0Y23', [[1]]]);
});

test('a view takes on the new type of a column under the view that it reads', () => {
  const db = base.fork().exec(`${view('SELECT a FROM v')}; ALTER TABLE source ALTER COLUMN a SET DATA TYPE DOUBLE`);
  expect(value(db, "SELECT data_type FROM information_schema.columns WHERE UPPER(table_name) = 'DEP'")).toMatch(
    /^DOUBLE/,
  );
});
