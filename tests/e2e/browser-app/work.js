// Uses Bowler and its Kysely dialect as a browser application would, and reports the results to browser.test.ts.
import { Database, SqlError } from 'bowlerdb';
import { BowlerDialect } from 'bowlerdb/kysely';
import { Kysely } from 'kysely';

function failureOf(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

async function work() {
  const db = new Database();
  db.function('shout', { returns: 'TEXT' }, (text) => `${text}!`);
  db.exec(`
    CREATE TABLE hats (id INT PRIMARY KEY, name TEXT, price DECIMAL(8,2), made DATE, photo BLOB);
    INSERT INTO hats VALUES (1, 'bowler 🎩', 59, '1849-12-17', X'CAFE'), (2, 'béret', 19.5, NULL, NULL);
  `);
  const fork = db.fork();
  fork.exec('DELETE FROM hats');
  const copy = new Database(db.serialize());
  const kysely = new Kysely({ dialect: new BowlerDialect({ database: copy }) });
  return {
    rows: db.prepare('SELECT shout(name) AS name, made FROM hats ORDER BY id').all(),
    total: db.prepare('SELECT SUM(price) FROM hats').pluck().get(),
    photo: [...copy.sql`SELECT photo FROM hats WHERE id = ${1}`.pluck().get()],
    inFork: fork.prepare('SELECT COUNT(*) FROM hats').pluck().get(),
    duplicate: failureOf(() => db.exec('INSERT INTO hats (id) VALUES (1)')).sqlState,
    file: failureOf(() => new Database('hats.db')).message,
    kysely: await kysely.selectFrom('hats').select('id').where('price', '<', 20).execute(),
  };
}

export async function report() {
  const outcome = await work().catch((error) => ({ error: error.message, isSqlError: error instanceof SqlError }));
  return JSON.stringify(outcome);
}
