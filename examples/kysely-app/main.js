// A box office built with Kysely: a migration, four bookings that race for three seats, and a report. Pass a file's
// name to keep the bookings from one run to the next.
import { Database } from 'bowlerdb';
import { BowlerDialect } from 'bowlerdb/kysely';
import { Kysely, Migrator } from 'kysely';

const db = new Kysely({ dialect: new BowlerDialect({ database: new Database(process.argv[2]) }) });

const migrations = {
  '001-shows-and-bookings': {
    async up(db) {
      await db.schema
        .createTable('shows')
        .addColumn('id', 'integer', (column) => column.autoIncrement().primaryKey())
        .addColumn('title', 'text', (column) => column.notNull().unique())
        .addColumn('seats', 'integer', (column) => column.notNull())
        .execute();
      await db.schema
        .createTable('bookings')
        .addColumn('show_id', 'integer', (column) => column.notNull().references('shows.id'))
        .addColumn('guest', 'text', (column) => column.notNull())
        .execute();
      await db.insertInto('shows').values({ title: 'The Tempest', seats: 3 }).execute();
    },
  },
};
const { error } = await new Migrator({ db, provider: { getMigrations: async () => migrations } }).migrateToLatest();
if (error) throw error;

// Transactions run one after another, so no two of them see the same free seat.
function book(guest, title) {
  return db.transaction().execute(async (trx) => {
    const show = await trx.selectFrom('shows').selectAll().where('title', '=', title).executeTakeFirstOrThrow();
    if (show.seats === 0) return `${guest}: sold out`;
    await trx
      .updateTable('shows')
      .set({ seats: show.seats - 1 })
      .where('id', '=', show.id)
      .execute();
    await trx.insertInto('bookings').values({ show_id: show.id, guest }).execute();
    return `${guest}: booked`;
  });
}

const answers = await Promise.all(['Ada', 'Bo', 'Cy', 'Di'].map((guest) => book(guest, 'The Tempest')));
console.log(answers.join('\n'));

const report = await db
  .selectFrom('shows')
  .innerJoin('bookings', 'bookings.show_id', 'shows.id')
  .select(({ fn }) => ['title', 'seats as free', fn.countAll().as('sold')])
  .groupBy(['title', 'seats'])
  .execute();
console.table(report);

await db.destroy();
