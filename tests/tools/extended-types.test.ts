// Takes the types that Bowler has from PostgreSQL (UUID, JSON, enums, arrays and the rest) through the API's descriptions,
// routines and each of the tools.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Kysely, sql } from 'kysely';
import { jsonArrayFrom } from 'kysely/helpers/postgres';
import { afterAll, describe, expect, test } from 'vitest';
import { Database, JsonText } from '../../engine/node.js';
import { jsonText } from '../../tools/cli/formats/json.js';
import { importCsv, registerReadCsv, registerTextTables, writeCsv } from '../../tools/csv/index.js';
import { withTextForms } from '../../tools/csv/text-forms.js';
import { dump } from '../../tools/dump/index.js';
import { BowlerDialect } from '../../tools/kysely/index.js';
import { databaseOf, EXTENDED_COLUMNS, EXTENDED_ROWS, EXTENDED_TYPE, extendedTypes, textsOf } from './dump-samples.js';

const folder = mkdtempSync(join(tmpdir(), 'bowler-types-'));
afterAll(() => rmSync(folder, { recursive: true }));

const rowsOf = (db: Database, query: string) => db.prepare(query).raw().all();

describe('descriptions', () => {
  const db = databaseOf(`CREATE TYPE shop.size AS ENUM ('s', 'l'); ALTER TYPE shop.size ADD VALUE 'm' AFTER 's';
    CREATE TABLE t (a shop.size, b shop.size[], c UUID, d DECIMAL(5,2)[], e INT)`);
  const { objects } = db.schema();
  const type = objects.find(({ kind }) => kind === 'type')!;
  const size = { id: type.id, values: ['s', 'm', 'l'] };

  test('columns and parameters have the kind of type and its labels', () => {
    const details = [
      { type: 'size', typeName: 'ENUM', enum: size },
      { type: 'size[]', typeName: 'ARRAY', elementTypeName: 'ENUM', enum: size },
      { type: 'UUID', typeName: 'UUID' },
      { type: 'DECIMAL(5,2)[]', typeName: 'ARRAY', elementTypeName: 'DECIMAL' },
      { type: 'INTEGER' },
    ];
    expect(db.prepare('SELECT * FROM t').columns()).toMatchObject(details);
    expect(db.prepare('INSERT INTO t VALUES (?, ?, ?, ?, ?)').parameters()).toMatchObject(details);
    expect(objects.at(-1)).toMatchObject({ columns: details, dependsOn: [type.id] });
    expect(type).toMatchObject({ values: size.values, sql: "CREATE TYPE shop.size AS ENUM ('s', 'm', 'l')" });
  });

  test('the system views have them', () => {
    expect(
      rowsOf(db, 'SELECT data_type, full_data_type, udt_schema, udt_name FROM information_schema.columns'),
    ).toEqual([
      ['USER-DEFINED', 'size', 'shop', 'size'],
      ['ARRAY', 'size[]', null, null],
      ['UUID', 'UUID', null, null],
      ['ARRAY', 'DECIMAL(5,2)[]', null, null],
      ['INTEGER', 'INTEGER', null, null],
    ]);
    expect(rowsOf(db, 'SELECT * FROM sys.sysenums')).toEqual(size.values.map((it, at) => ['shop', 'size', at + 1, it]));
    const statistics = "SELECT sample_min, sample_max FROM sys.sysstatistics WHERE column_name = 'kind'";
    expect(rowsOf(extendedTypes(), statistics)).toEqual([['=1', ' a ']]);
  });
});

test('routines take and return each type', () => {
  const db = extendedTypes();
  const table = db.schema().objects.find((object) => object.kind === 'table')!;
  // JavaScript has neither the digits of a JSON number nor a second null.
  for (const { sqlName, sqlType } of table.columns.filter(({ type }) => !type.startsWith('JSON'))) {
    db.function('same', { params: [sqlType], returns: sqlType }, (value) => value);
    expect(rowsOf(db, `SELECT n FROM t WHERE same(${sqlName}) IS DISTINCT FROM ${sqlName}`), sqlName).toEqual([]);
  }
  db.function('wrap', { params: ['JSONB', '"DATE"[]'], returns: 'JSONB' }, (body, kinds) => ({ body, kinds }));
  expect(rowsOf(db, `SELECT wrap('[1]', '{z}')`)).toEqual([[{ body: [1], kinds: ['z'] }]]);
});

describe('output', () => {
  test('verbatim rows keep the digits of JSON and its null', () => {
    const query = extendedTypes().prepare('SELECT body, docs FROM t WHERE n IN (1, 3, 4) ORDER BY n').verbatim();
    const json = (text: string) => new JsonText(text);
    expect(query.all()).toStrictEqual([
      [json('[12345678901234567890.10]'), [json('null'), null, json('1.0'), json('[1]')]],
      [json('null'), null],
      [null, null],
    ]);
  });

  test('the text of JSON and of an array is that of a cast', () => {
    const db = extendedTypes();
    const columns = 'CAST(n AS TEXT), doc, body, kinds, tags, prices, flags, blobs, docs, days';
    db.exec(`CREATE VIEW v AS SELECT ${columns} FROM t`);
    const query = db.prepare('SELECT * FROM v').verbatim();
    expect([...withTextForms(query.columns(), query.iterate())]).toEqual(textsOf(db, 'v'));
  });

  test("an instant is shown in the session's zone", () => {
    const query = extendedTypes()
      .exec("SET TIME ZONE 'Asia/Tokyo'")
      .prepare('SELECT seen FROM t WHERE n = 1')
      .verbatim();
    expect(query.get()).toEqual(['2024-02-29 22:05:00.25+09']);
    expect([...jsonText(query.columns(), query.iterate())].join('')).toBe(
      '[{"seen":"2024-02-29T22:05:00.25+09:00"}]\n',
    );
  });

  test('the json format nests JSON and arrays', () => {
    const sample = `SELECT JSON '[1.50,\n2]' AS a, '{9007199254740993,NULL}'::BIGINT[] AS b, '{"1.0"}'::JSONB[] AS c, 'x'::CITEXT AS d`;
    const query = new Database().prepare(sample).verbatim();
    expect([...jsonText(query.columns(), query.iterate())].join('')).toBe(
      '[{"a":[1.50, 2],"b":[9007199254740993,null],"c":[1.0],"d":"x"}]\n',
    );
  });
});

describe('CSV', () => {
  test('an export is imported with the same values', async () => {
    const db = extendedTypes().exec(`CREATE TABLE copy (${EXTENDED_COLUMNS})`);
    const query = db.prepare('SELECT * FROM t').verbatim();
    await importCsv(db, Buffer.from([...writeCsv(query.columns(), query.iterate())].join('')), { table: 'copy' });
    expect(textsOf(db, 'copy')).toEqual(textsOf(db));
  });

  test('parsed JSON is written as JSON', () => {
    const query = new Database().prepare(`SELECT JSONB '"a"' AS a, JSONB '[1]' AS b`).raw();
    expect([...writeCsv(query.columns(), query.iterate())]).toEqual(['a,b\n', '"""a""",[1]\n']);
  });

  test('a column can be given such a type, and a bad field is named', async () => {
    const db = databaseOf("CREATE TYPE t_size AS ENUM ('s', 'l')");
    const types = { a: 't_size', b: 'decimal(3,1)[]' };
    await importCsv(db, Buffer.from('a,b\nl,"{1.5,2}"\n'), { table: 't', types });
    expect(rowsOf(db, 'SELECT * FROM t')).toEqual([['l', ['1.5', '2.0']]]);
    await expect(importCsv(db, Buffer.from('a,b\ns,{}\nxl,{}\n'), { table: 't' })).rejects.toThrow(
      /line 3, column 1.*'xl', is not a value of enum t_size/,
    );
    const path = join(folder, 'read.csv');
    writeFileSync(path, 'a,b\nl,[1]\ns,2\n');
    registerReadCsv(db);
    expect(rowsOf(db, `SELECT * FROM read_csv('${path}', 'type=a=t_size', 'type=b=jsonb') ORDER BY a`)).toEqual([
      ['s', 2],
      ['l', [1]],
    ]);
  });

  test('a text table writes and reads each type', () => {
    const attach = (): Database => {
      const db = databaseOf(EXTENDED_TYPE);
      registerTextTables(db, { directory: folder });
      return db.exec(`CREATE TEXT TABLE t (${EXTENDED_COLUMNS}); SET TABLE t SOURCE 't.csv'`);
    };
    const db = attach().exec(EXTENDED_ROWS);
    expect(textsOf(attach())).toEqual(textsOf(extendedTypes()));
    db.exec(`ALTER TYPE "DATE" ADD VALUE 'new'; INSERT INTO t (n, kind) VALUES (5, 'new')`);
    expect(readFileSync(join(folder, 't.csv'), 'utf8')).toContain(',new,');
    expect(() => db.exec(`ALTER TYPE "DATE" RENAME VALUE 'new' TO 'old'`)).toThrow('SOURCE OFF');
  });
});

test('a dump loads with the same values and definitions', () => {
  const db = extendedTypes().exec(`
    CREATE VIEW v AS SELECT n, kind, "DATE" 'z' AS first, '{z}'::"DATE"[] AS listed FROM t WHERE kind > 'z';
    ALTER TYPE "DATE" ADD VALUE 'y' AFTER 'z'; ALTER TYPE "DATE" RENAME VALUE 'z' TO 'x'; ALTER TYPE "DATE" RENAME TO kind`);
  db.prepare('INSERT INTO t (n, body, tags) VALUES (5, ?, ?)').run({ text: "'".repeat(100_000) }, ['\0\r', '\ud800']);
  const textOf = (source: Database): string =>
    Buffer.from([...dump(source, { warn: expect.fail })].join('')).toString();
  const copy = databaseOf(textOf(db));
  for (const name of ['t', 'v']) expect(textsOf(copy, name)).toEqual(textsOf(db, name));
  expect(textOf(copy)).toBe(textOf(db));
});

test('Kysely creates, fills and describes such columns', async () => {
  const db = new Kysely<{ t: Record<string, unknown> }>({ dialect: new BowlerDialect({ database: new Database() }) });
  await db.schema.createType('Role').asEnum(['user', 'admin']).execute();
  await db.schema
    .createTable('t')
    .addColumn('role', sql`"Role"`, (column) => column.defaultTo('user'))
    .addColumn('body', 'jsonb')
    .addColumn('ids', sql`integer[]`)
    .execute();
  await db
    .insertInto('t')
    .values({ ids: sql.val([1, 2]) })
    .execute();
  await db
    .updateTable('t')
    .set({ body: JSON.stringify({ a: [1] }) })
    .execute();
  expect(await db.selectFrom('t').selectAll().where('role', '<', 'admin').execute()).toEqual([
    { role: 'user', body: { a: [1] }, ids: [1, 2] },
  ]);
  expect((await db.introspection.getTables())[0].columns).toMatchObject([
    { dataType: 'Role', dataTypeSchema: 'APP', hasDefaultValue: true },
    { dataType: 'JSONB' },
    { dataType: 'INTEGER[]' },
  ]);
  const nested = db.selectNoFrom((eb) => jsonArrayFrom(eb.selectFrom('t').select(['role', 'ids'])).as('all'));
  expect(await nested.execute()).toEqual([{ all: [{ role: 'user', ids: [1, 2] }] }]);
  await db.schema.dropTable('t').execute();
  await db.schema.dropType('Role').ifExists().execute();
});
