// Tests `db.schema()`: its data, its order, and that its SQL rebuilds the same schema.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/index.js';
import { databaseOf, SHOP } from '../../tools/dump-samples.js';

test('it is plain data, in which nothing comes before what it needs', () => {
  const schema = databaseOf(SHOP).schema();
  expect(JSON.parse(JSON.stringify(schema))).toStrictEqual(schema);
  const seen = new Set<number>();
  for (const { id, dependsOn } of schema.objects) {
    expect(dependsOn.filter((needed) => !seen.has(needed))).toEqual([]);
    seen.add(id);
  }
});

test('its SQL builds the same schema', () => {
  const scriptOf = (db: Database): string =>
    db
      .schema()
      .objects.map(({ sql }) => `${sql};\n`)
      .join('');
  const script = scriptOf(databaseOf(SHOP));
  expect(scriptOf(databaseOf(script))).toBe(script);
});

test('a table has its columns, its counters and a form for people', () => {
  const [table, key] = databaseOf(`
    CREATE TABLE Shop.Hats (id INT GENERATED ALWAYS AS IDENTITY CONSTRAINT hat PRIMARY KEY, "list price" DECIMAL(6,2) DEFAULT 9);
    INSERT INTO shop.hats DEFAULT VALUES`)
    .schema()
    .objects.slice(1);
  expect(table).toMatchObject({
    kind: 'table',
    schema: 'SHOP',
    name: 'HATS',
    label: 'Hats',
    rowCount: 1,
    columns: [
      { name: 'ID', nullable: false, identity: { always: true, last: '1', next: '2' } },
      { sqlName: '"list price"', type: 'DECIMAL(6,2)', default: '9' },
    ],
    sqlWithConstraints: `CREATE TABLE Shop.Hats (
  id INTEGER NOT NULL GENERATED ALWAYS AS IDENTITY,
  "list price" DECIMAL(6,2) DEFAULT 9,
  CONSTRAINT hat PRIMARY KEY (id)
)`,
  });
  expect(key).toMatchObject({
    table: { id: table.id },
    sql: 'ALTER TABLE Shop.Hats ADD CONSTRAINT hat PRIMARY KEY (id)',
  });
});

test('registered routines stand apart, and only the owner may ask', () => {
  const db = new Database();
  db.function('half', { returns: 'DOUBLE', params: ['INT'] }, (n: number) => n / 2);
  expect(db.schema()).toMatchObject({
    objects: [],
    registered: [{ kind: 'function', label: 'half', returns: 'DOUBLE' }],
  });
  expect(() => db.connect({ user: 'bob' }).schema()).toThrow(/owner/);
});
