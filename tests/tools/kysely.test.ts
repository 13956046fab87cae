// Tests the Kysely dialect: queries, concurrent transactions, streams, migrations and introspection.
import { CamelCasePlugin, Kysely, Migrator, sql, type Generated, type Migration } from 'kysely';
import { jsonArrayFrom, jsonBuildObject, jsonObjectFrom } from 'kysely/helpers/postgres';
import { describe, expect, test } from 'vitest';
import { Database } from '../../engine/index.js';
import { BowlerDialect } from '../../tools/kysely/index.js';

interface Tables {
  people: { id: Generated<number>; name: string; visits: Generated<number>; born: string | Date | null };
  pets: { owner: number; name: string };
}

function open(lockTimeout?: number) {
  const database = new Database();
  database.exec(`
    CREATE TABLE people (id INT GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name TEXT NOT NULL UNIQUE,
      visits INT NOT NULL DEFAULT 0, born DATE);
    CREATE TABLE pets (owner INT REFERENCES people DEFERRABLE INITIALLY DEFERRED, name VARCHAR(20));
    INSERT INTO people (name) VALUES ('Ada'), ('Bo')`);
  return { database, db: new Kysely<Tables>({ dialect: new BowlerDialect({ database, lockTimeout }) }) };
}

const add = (db: Kysely<Tables>, name: string) => db.insertInto('people').values({ name }).executeTakeFirstOrThrow();
const namesIn = async (db: Kysely<Tables>): Promise<string[]> =>
  (await db.selectFrom('people').select('name').orderBy('name').execute()).map(({ name }) => name);
const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 1));

describe('queries', () => {
  test('writes report their rows and ids', async () => {
    const { db } = open();
    expect(await add(db, 'Cy')).toMatchObject({ insertId: 3n, numInsertedOrUpdatedRows: 1n });
    const rows = [
      { name: 'Di', born: new Date('2000-01-02') },
      { name: 'Ed', visits: 2 },
    ];
    expect(await db.insertInto('people').values(rows).returningAll().execute()).toEqual([
      { id: 4, name: 'Di', visits: 0, born: '2000-01-02' },
      { id: 5, name: 'Ed', visits: 2, born: null },
    ]);
    const update = db.updateTable('people').set((eb) => ({ visits: eb('visits', '+', 1) }));
    expect((await update.where('id', 'in', [1, 2]).executeTakeFirst()).numUpdatedRows).toBe(2n);
    expect((await db.deleteFrom('people').where('name', 'like', '%d%').executeTakeFirst()).numDeletedRows).toBe(2n);
    await expect(add(db, 'Bo')).rejects.toMatchObject({ sqlState: '23505' });
  });

  test("PostgreSQL's JSON helpers nest results", async () => {
    const { db } = open();
    const pets = ['Rex', 'Tom', 'Old'].map((name) => ({ owner: 1, name }));
    await db.insertInto('pets').values(pets).execute();
    const people = await db
      .selectFrom('people')
      .select((eb) => {
        const own = eb.selectFrom('pets').whereRef('pets.owner', '=', 'people.id').where('pets.name', '<>', 'Old');
        const withOwner = own.select((inner) => [
          'pets.name as petName',
          jsonObjectFrom(inner.selectFrom('people as p').select('p.name').whereRef('p.id', '=', 'pets.owner')).as('of'),
        ]);
        return [
          jsonArrayFrom(withOwner.orderBy('pets.name', 'desc')).as('pets'),
          jsonObjectFrom(own.selectAll().orderBy('pets.name').limit(1)).as('first'),
          jsonBuildObject({ name: eb.ref('name'), born: eb.ref('born'), rank: eb.val(2) }).as('card'),
        ];
      })
      .orderBy('id')
      .execute();
    expect(people).toEqual([
      {
        pets: [
          { petName: 'Tom', of: { name: 'Ada' } },
          { petName: 'Rex', of: { name: 'Ada' } },
        ],
        first: { owner: 1, name: 'Rex' },
        card: { name: 'Ada', born: null, rank: 2 },
      },
      { pets: [], first: null, card: { name: 'Bo', born: null, rank: 2 } },
    ]);
  });

  test('upserts and merges', async () => {
    const { db } = open();
    const upsert = db
      .insertInto('people')
      .values({ name: 'Ada', visits: 5 })
      .onConflict((on) => on.column('name').doUpdateSet((eb) => ({ visits: eb.ref('excluded.visits') })));
    expect(await upsert.returning(['id', 'visits']).execute()).toEqual([{ id: 1, visits: 5 }]);
    const merge = db
      .mergeInto('pets')
      .using('people', 'people.id', 'pets.owner')
      .whenNotMatched()
      .thenInsertValues((eb) => ({ owner: eb.ref('people.id'), name: 'Rex' }));
    expect((await merge.executeTakeFirst()).numChangedRows).toBe(2n);
  });

  test('joins, common tables, values, paging and row locks', async () => {
    const { db } = open();
    await db.insertInto('pets').values({ owner: 2, name: 'Rex' }).execute();
    const query = db
      .with('counts', (it) =>
        it
          .selectFrom('pets')
          .select((eb) => ['owner', eb.fn.countAll().as('n')])
          .groupBy('owner'),
      )
      .selectFrom('people as p')
      .leftJoin('counts', 'owner', 'p.id')
      .select((eb) => ['p.name', eb.fn.coalesce('n', eb.val(0)).as('petCount'), eb.val('x').as('tag')])
      .orderBy('p.id')
      .limit(1)
      .offset(1);
    expect(await query.forUpdate().skipLocked().execute()).toEqual([{ name: 'Bo', petCount: 1, tag: 'x' }]);
    expect(JSON.stringify(await query.explain())).toContain('Join');
    expect((await sql`VALUES (${1} + 1)`.execute(db)).rows.map((row) => Object.values(row!))).toEqual([[2]]);
  });

  test('the database may be opened late, and is closed with Kysely', async () => {
    const { database } = open();
    const db = new Kysely<Tables>({ dialect: new BowlerDialect({ database: async () => database }) });
    expect(await namesIn(db)).toEqual(['Ada', 'Bo']);
    await db.destroy();
    expect(() => database.exec('VALUES 1')).toThrow(/closed/);
    expect(() => new BowlerDialect({} as never)).toThrow('needs a database');
  });
});

describe('transactions', () => {
  test('concurrent transactions lose no update, even from two instances, and a failure undoes only its own', async () => {
    const { db, database } = open();
    const other = new Kysely<Tables>({ dialect: new BowlerDialect({ database }) });
    const visit = (turn: number) =>
      (turn % 2 ? db : other).transaction().execute(async (trx) => {
        const { visits } = await trx.selectFrom('people').select('visits').executeTakeFirstOrThrow();
        await pause();
        await trx
          .updateTable('people')
          .set({ visits: visits + 1 })
          .execute();
        if (turn % 5 === 0) throw new Error('changed my mind');
      });
    await Promise.allSettled([...Array.from({ length: 20 }, (_, turn) => visit(turn)), add(db, 'Cy')]);
    const visits = await db.selectFrom('people').select('visits').where('name', '=', 'Ada').execute();
    expect(visits).toEqual([{ visits: 16 }]);
    expect(await namesIn(db)).toContain('Cy');
  });

  test('a read outside sees only what is committed, without waiting; a write waits', async () => {
    const { db } = open();
    const trx = await db.startTransaction().setIsolationLevel('serializable').execute();
    await add(trx, 'Cy');
    const write = add(db, 'Di');
    expect(await namesIn(db)).toEqual(['Ada', 'Bo']);
    await trx.rollback().execute();
    await write;
    expect(await namesIn(db)).toEqual(['Ada', 'Bo', 'Di']);
  });

  test('a read only transaction keeps its snapshot, blocks nobody, and refuses to write', async () => {
    const { db } = open();
    const trx = await db.startTransaction().setAccessMode('read only').execute();
    expect(await namesIn(trx)).toEqual(['Ada', 'Bo']);
    await add(db, 'Cy');
    expect(await namesIn(trx)).toEqual(['Ada', 'Bo']);
    await expect(add(trx, 'Di')).rejects.toMatchObject({ sqlState: '25502' });
    await trx.commit().execute();
  });

  test('savepoints', async () => {
    const { db } = open();
    const trx = await db.startTransaction().execute();
    await add(trx, 'Cy');
    const marked = await trx.savepoint('a "mark"').execute();
    await add(marked, 'Di');
    await marked.rollbackToSavepoint('a "mark"').execute();
    await marked.releaseSavepoint('a "mark"').execute();
    await trx.commit().execute();
    expect(await namesIn(db)).toEqual(['Ada', 'Bo', 'Cy']);
  });

  test('a commit that fails reports its own error, and lets the next transaction run', async () => {
    const { db } = open();
    const orphan = db
      .transaction()
      .execute((trx) => trx.insertInto('pets').values({ owner: 9, name: 'Rex' }).execute());
    await expect(orphan).rejects.toMatchObject({ sqlState: expect.stringMatching(/^235/) });
    await add(db, 'Cy');
  });

  test('a write that waits for its own transaction fails, and says why', async () => {
    const { db } = open(20);
    await expect(db.transaction().execute(() => add(db, 'Cy'))).rejects.toThrow('write through its own trx');
    await add(db, 'Cy');
  });

  test('a transaction begun in raw SQL holds the lock, and is rolled back if left open', async () => {
    const { db } = open();
    let outside: Promise<unknown> | undefined;
    await db.connection().execute(async (connection) => {
      await sql`BEGIN`.execute(connection);
      await add(connection, 'Cy');
      outside = add(db, 'Di');
      await pause();
    });
    await outside;
    expect(await namesIn(db)).toEqual(['Ada', 'Bo', 'Di']);
  });

  test("transactions have the connection's schema, temporary tables and user", async () => {
    const { db, database } = open();
    database.exec('CREATE TABLE other.people AS SELECT name FROM people LIMIT 1; GRANT SELECT ON people TO bob');
    const bob = new Kysely<Tables>({ dialect: new BowlerDialect({ database: database.connect({ user: 'bob' }) }) });
    database.exec('SET SCHEMA other; CREATE TEMPORARY TABLE scratch (n INT)');
    await db.transaction().execute(async (trx) => {
      await sql`INSERT INTO scratch VALUES (1)`.execute(trx);
      expect(await namesIn(db)).toEqual(['Ada']);
    });
    const both = [bob.transaction().setAccessMode('read only').execute(namesIn), namesIn(bob)];
    expect((await Promise.all(both)).flat()).toEqual(['Ada', 'Bo', 'Ada', 'Bo']);
    await expect(bob.transaction().execute((trx) => add(trx, 'Cy'))).rejects.toMatchObject({ sqlState: '42500' });
  });
});

describe('streams', () => {
  test('rows come from a snapshot, so the loop may write, commit and roll back', async () => {
    const { db } = open();
    const seen: string[] = [];
    for await (const { name } of db.selectFrom('people').select('name').stream(1)) {
      seen.push(name);
      await db.transaction().execute((trx) => add(trx, `${name} II`));
      await (await db.startTransaction().execute()).rollback().execute();
    }
    expect(seen).toEqual(['Ada', 'Bo']);
  });

  test('a stream reads no further than it is asked to', async () => {
    const { db, database } = open();
    let calls = 0;
    database.function('counted', { returns: 'INT' }, () => ++calls);
    const series = sql<{ n: number }>`generate_series(1, 1000000)`.as<'g'>(sql`g (n)`);
    for await (const { call } of db
      .selectFrom(series)
      .select(sql<number>`counted()`.as('call'))
      .stream(10)) {
      if (call === 15) break;
    }
    expect(calls).toBeLessThan(10_000);
  });

  test('a write streams what it returns, and a failure leaves the database free', async () => {
    const { db } = open();
    const ids: number[] = [];
    for await (const { id } of db.deleteFrom('people').returning('id').stream(1)) ids.push(id);
    expect(ids).toEqual([1, 2]);
    await expect(
      db
        .selectFrom('nowhere' as 'pets')
        .selectAll()
        .stream()
        .next(),
    ).rejects.toThrow('nowhere');
    await add(db, 'Cy');
  });
});

describe('schemas', () => {
  const migrations: Record<string, Migration> = {
    '1-tags': {
      async up({ schema }) {
        await schema
          .createTable('tags')
          .addColumn('id', 'bigint', (column) => column.primaryKey().autoIncrement())
          .addColumn('person', 'integer', (column) => column.references('people.id').onDelete('cascade'))
          .addColumn('label', 'varchar(20)', (column) => column.notNull().defaultTo("it's"))
          .addColumn('added', 'timestamp', (column) => column.defaultTo(new Date(0)))
          .addCheckConstraint('labelled', sql`label <> ''`)
          .execute();
        await schema.createIndex('tags_label').on('tags').columns(['label', 'id desc']).execute();
      },
      down: ({ schema }) => schema.dropTable('tags').cascade().execute(),
    },
    '2-weight': {
      async up({ schema }) {
        await schema.alterTable('tags').addColumn('size', 'integer').execute();
        await schema.alterTable('tags').renameColumn('size', 'weight').execute();
        await schema
          .alterTable('tags')
          .alterColumn('weight', (column) => column.setDefault(1))
          .execute();
      },
      down: ({ schema }) => schema.alterTable('tags').dropColumn('weight').execute(),
    },
  };
  const migrator = (db: Kysely<Tables>, all = migrations, migrationTableSchema?: string) =>
    new Migrator({ db, provider: { getMigrations: async () => all }, migrationTableSchema });
  const tablesIn = async (db: Kysely<Tables>) => (await db.introspection.getTables()).map(({ name }) => name);

  test.each([undefined, 'history'])('migrations run once, and down again (in schema %s)', async (schema) => {
    const { db } = open();
    const runs = await Promise.all([1, 2, 3].map(() => migrator(db, migrations, schema).migrateToLatest()));
    expect(runs.map(({ error }) => error)).toEqual([undefined, undefined, undefined]);
    expect(runs.flatMap(({ results }) => results)).toHaveLength(2);
    const { rows } = await sql`INSERT INTO tags (person) VALUES (1) RETURNING *`.execute(db);
    expect(rows).toEqual([{ id: 1, person: 1, label: "it's", added: '1970-01-01 00:00:00', weight: 1 }]);
    for (let step = 0; step < 2; step++) await migrator(db, migrations, schema).migrateDown();
    expect(await tablesIn(db)).toEqual(['people', 'pets']);
  });

  test('a migration that fails leaves nothing behind', async () => {
    const { db } = open();
    const broken = { ...migrations, '3-broken': { up: () => Promise.reject(new Error('no')) } };
    expect((await migrator(db, broken).migrateToLatest()).error).toMatchObject({ message: 'no' });
    expect(await tablesIn(db)).toEqual(['people', 'pets']);
  });

  test('introspection, whatever the plugins', async () => {
    const { db, database } = open();
    database.exec('CREATE VIEW reports.names AS SELECT name FROM people');
    const { introspection } = db.withPlugin(new CamelCasePlugin());
    const plain = { isNullable: false, isAutoIncrementing: false, hasDefaultValue: false };
    const [people, , names] = await introspection.getTables();
    expect(people.columns).toEqual([
      { ...plain, name: 'id', dataType: 'INTEGER', isAutoIncrementing: true, hasDefaultValue: true },
      { ...plain, name: 'name', dataType: 'VARCHAR' },
      { ...plain, name: 'visits', dataType: 'INTEGER', hasDefaultValue: true },
      { ...plain, name: 'born', dataType: 'DATE', isNullable: true },
    ]);
    expect(names).toMatchObject({ schema: 'reports', name: 'names', isView: true });
    expect(await introspection.getSchemas()).toEqual(expect.arrayContaining([{ name: 'APP' }, { name: 'reports' }]));
  });
});
