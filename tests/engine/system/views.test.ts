// Tests the contents of INFORMATION_SCHEMA and SYS, and that each user sees only what their privileges allow.

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Database } from '../../../engine/index.js';
import { attempt } from '../support.js';

function open(): Database {
  const db = new Database(':memory:', { modules: { lib: { twice: (n: number) => n * 2 } } });
  db.exec(`
    CREATE TABLE Teams (id INT GENERATED ALWAYS AS IDENTITY CONSTRAINT team_key PRIMARY KEY, name VARCHAR(20) NOT NULL);
    CREATE TABLE People (
      dropped INT, name TEXT DEFAULT 'hush', team INT CONSTRAINT member REFERENCES Teams ON DELETE CASCADE,
      salary DECIMAL(8,2) CONSTRAINT fair CHECK (salary > 0));
    ALTER TABLE People DROP COLUMN dropped;
    CREATE INDEX by_salary ON People (salary DESC, name);
    CREATE VIEW Reports.Names AS SELECT name FROM People WHERE name <> 'hush';
    CREATE TRIGGER tidy AFTER UPDATE OF salary ON People REFERENCING OLD AS was FOR EACH ROW DELETE FROM Teams WHERE name = 'hush';
    CREATE SEQUENCE tickets AS INT START WITH 5;
    CREATE FUNCTION twice (n INT) RETURNS BIGINT DETERMINISTIC LANGUAGE JAVASCRIPT EXTERNAL NAME 'lib.twice';
    CREATE STATEMENT everyone AS SELECT name FROM People;
    CREATE SYNONYM staff FOR People;
    CREATE ROLE payroll;
    GRANT payroll TO carol;
    GRANT SELECT ON People TO payroll;
    GRANT SELECT (name), UPDATE (team) ON People TO bob;
    GRANT SELECT ON Reports.Names TO bob;
    GRANT EXECUTE ON FUNCTION twice TO bob;
    GRANT USAGE ON SEQUENCE tickets TO carol;
    INSERT INTO Teams (name) VALUES ('red');
    INSERT INTO People VALUES ('Ada', 1, 98765.43), ('Bo', 1, NULL)`);
  return db;
}

const rows = (db: Database, sql: string): string[] =>
  (db.prepare(sql).raw().all() as unknown[][]).map((row) => row.map(String).join(' | '));

const standard = (db: Database, view: string, columns: string, where = 'TRUE'): string[] =>
  rows(db, `SELECT ${columns} FROM information_schema.${view} WHERE ${where}`);

const viewsOf = (db: Database) => [...db.schema().systemViews, ...db.schema().extensionViews];

/** Every value of every system view. */
const everything = (db: Database, user: Database): string =>
  viewsOf(db)
    .flatMap(({ schema, name }) => rows(user, `SELECT * FROM ${schema}.${name}`))
    .join('\n');

describe('the owner', () => {
  const db = open();

  test.each([
    ['schemata', 'schema_name', ['APP', 'SESSION', 'SYS', 'SYSIBM', 'INFORMATION_SCHEMA', 'Reports']],
    [
      'tables',
      'table_schema, table_name, table_type',
      ['APP | Teams | BASE TABLE', 'APP | People | BASE TABLE', 'Reports | Names | VIEW'],
    ],
    ['views', "table_name, view_definition LIKE 'SELECT%hush%'", ['Names | true']],
    ['view_table_usage', 'view_name, table_name', ['Names | People']],
    [
      'key_column_usage',
      'constraint_name, column_name, position_in_unique_constraint',
      ['team_key | id | null', 'member | team | 1'],
    ],
    ['referential_constraints', 'unique_constraint_name, update_rule, delete_rule', ['team_key | NO ACTION | CASCADE']],
    ['check_constraints', "constraint_name, check_clause LIKE '%> 0'", ['fair | true']],
    [
      'triggers',
      'event_object_table, action_timing, action_order, action_reference_old_row',
      ['People | AFTER | 1 | was'],
    ],
    ['triggered_update_columns', 'trigger_name, event_object_column', ['tidy | salary']],
    ['routines', 'routine_name, routine_type, data_type, external_name', ['twice | FUNCTION | BIGINT | lib.twice']],
    ['parameters', 'specific_name, parameter_mode, parameter_name, data_type', ['twice | IN | n | INTEGER']],
    ['sequences', 'sequence_name, start_value, maximum_value, next_value', ['tickets | 5 | 2147483647 | 5']],
    ['table_privileges', 'grantee, table_name, privilege_type', ['PAYROLL | People | SELECT', 'BOB | Names | SELECT']],
    ['routine_privileges', 'grantee, routine_name', ['BOB | twice']],
    ['usage_privileges', 'grantee, object_name, object_type', ['CAROL | tickets | SEQUENCE']],
    ['applicable_roles', 'grantee, role_name', ['CAROL | PAYROLL']],
  ])('%s', (view, columns, expected) => {
    expect(standard(db, view, columns).sort()).toEqual(expected.toSorted());
  });

  test('columns', () => {
    const columns =
      'column_name, ordinal_position, is_nullable, full_data_type, numeric_scale, column_default, is_identity';
    expect(standard(db, 'columns', columns, "table_schema = 'APP'")).toEqual([
      'id | 1 | NO | INTEGER | 0 | null | YES',
      'name | 2 | NO | VARCHAR(20) | null | null | NO',
      "name | 1 | YES | VARCHAR | null | 'hush' | NO",
      'team | 2 | YES | INTEGER | 0 | null | NO',
      'salary | 3 | YES | DECIMAL(8,2) | 2 | null | NO',
    ]);
  });

  test('the views join, as the usual query for foreign keys has them', () => {
    const query = `
      SELECT own.table_name, own.column_name, other.table_name, other.column_name
      FROM information_schema.table_constraints
      JOIN information_schema.key_column_usage own USING (constraint_schema, constraint_name)
      JOIN information_schema.constraint_column_usage other USING (constraint_schema, constraint_name)
      WHERE constraint_type = 'FOREIGN KEY'`;
    expect(rows(db, query)).toEqual(['People | team | Teams | id']);
  });

  test('SYS', () => {
    expect(rows(db, 'SELECT index_name, column_names, is_unique, constraint_type FROM sys.sysindexes')).toEqual([
      'team_key | id | true | PRIMARY KEY',
      'member | team | false | FOREIGN KEY',
      'by_salary | salary DESC, name | false | null',
    ]);
    const depends =
      "SELECT provider_type, provider_name, column_names FROM sys.sysdepends WHERE dependent_name = 'tidy'";
    expect(rows(db, depends)).toEqual(['TABLE | People | salary', 'TABLE | Teams | name']);
    const statistics =
      "SELECT row_count, distinct_count, null_fraction, sample_max FROM sys.sysstatistics WHERE column_name = 'salary'";
    expect(rows(db, statistics)).toEqual(['2 | 1 | 0.5 | 98765.43']);
    expect(rows(db, 'SELECT statement_name FROM sys.sysstatements')).toEqual(['everyone']);
    expect(rows(db, 'SELECT synonym_name, table_name FROM sys.syssynonyms')).toEqual(['staff | People']);
    expect(db.prepare('SELECT * FROM sysibm.sysdummy1').all()).toEqual([{ ibmreqd: 'Y' }]);
  });

  test('a prepared query follows the catalog, its transaction and its connection', () => {
    const own = new Database();
    const tables = own.prepare('SELECT table_name, table_type FROM information_schema.tables').raw();
    own.exec('CREATE TEMPORARY TABLE scratch (a INT); BEGIN; CREATE TABLE t (a INT)');
    expect(tables.all()).toEqual([
      ['t', 'BASE TABLE'],
      ['scratch', 'LOCAL TEMPORARY'],
    ]);
    expect(standard(own.connect(), 'tables', 'table_name')).toEqual([]);
    own.exec('ROLLBACK');
    expect(tables.all()).toHaveLength(1);
  });

  test('the statement cache counts executions, and shows what DDL has made invalid', () => {
    const own = open();
    const statement = own.prepare('SELECT team FROM people');
    for (let run = 0; run < 3; run++) statement.all();
    const cached = "SELECT executions, valid FROM sys.statement_cache WHERE sql_text = 'SELECT team FROM people'";
    expect(rows(own, cached)).toEqual(['3 | true']);
    own.exec('CREATE INDEX by_name ON people (name)');
    expect(rows(own, cached)).toEqual(['3 | false']);
  });

  test('no view can be written', () => {
    const systemViews = viewsOf(db);
    expect(systemViews.length).toBeGreaterThan(20);
    for (const { schema, name, columns } of systemViews) {
      const [view, column] = [`${schema}.${name}`, `"${columns[0].name}"`];
      const writes = [
        `DELETE FROM ${view}`,
        `UPDATE ${view} SET ${column} = NULL`,
        `INSERT INTO ${view} (${column}) VALUES (NULL)`,
      ];
      expect(attempt(db, `SELECT ${column} FROM ${view}`)).toBe('ok');
      // A write looks for its target only in the catalog, which doesn't hold the system views.
      for (const sql of writes) expect(attempt(db, sql), sql).toBe('42X05');
    }
  });

  test('each view is in the manual', () => {
    const manual = readFileSync(new URL('../../../docs/catalog.md', import.meta.url), 'utf8').toLowerCase();
    for (const { label } of viewsOf(db)) expect(manual).toContain(`${label}\``);
  });
});

describe('another user', () => {
  const db = open();
  const bob = db.connect({ user: 'bob' });

  test('without privileges sees nothing of the database', () => {
    expect(everything(db, db.connect({ user: 'eve' }))).not.toMatch(/People|Teams|Reports|tickets|twice|payroll|bob/i);
  });

  test('sees the objects and columns that they hold a privilege on', () => {
    expect(standard(bob, 'columns', 'table_name, column_name')).toEqual([
      'People | name',
      'People | team',
      'Names | name',
    ]);
    expect(standard(bob, 'referential_constraints', 'constraint_name, unique_constraint_name')).toEqual([
      'member | null',
    ]);
    expect(standard(bob, 'column_privileges', 'column_name, privilege_type', "table_name = 'People'")).toEqual([
      'name | SELECT',
      'team | UPDATE',
    ]);
    expect(rows(bob, 'SELECT column_name FROM sys.sysstatistics')).toEqual(['name']);
  });

  test("sees no other column, sampled value, definition or user's statement", () => {
    db.prepare("SELECT 'hush' FROM people").all();
    expect(everything(db, db)).toMatch(/98765/);
    expect(everything(db, bob)).not.toMatch(/salary|98765|hush|Teams|lib\.twice|carol/i);
    expect(rows(bob, 'SELECT DISTINCT user_name FROM sys.statement_cache')).toEqual(['BOB']);
  });

  test("sees through a role once it is set, and no longer once it's revoked", () => {
    const own = open();
    const carol = own.connect({ user: 'carol' });
    const seen = carol.prepare('SELECT COUNT(*) FROM sys.sysstatistics').pluck();
    expect(seen.get()).toBe(0);
    carol.exec('SET ROLE payroll');
    expect([seen.get(), standard(carol, 'enabled_roles', '*')]).toEqual([3, ['PAYROLL']]);
    own.exec('REVOKE payroll FROM carol');
    expect([seen.get(), standard(carol, 'enabled_roles', '*')]).toEqual([0, []]);
  });

  test('sees the definitions that are theirs', () => {
    const own = open();
    own.exec('CREATE SCHEMA AUTHORIZATION bob');
    const user = own.connect({ user: 'bob' });
    user.exec('CREATE VIEW bob.mine AS SELECT 42 AS answer');
    expect(standard(user, 'views', 'table_name, view_definition')).toEqual([
      'Names | null',
      'mine | SELECT 42 AS answer',
    ]);
  });
});
