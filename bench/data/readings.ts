// The `readings` dataset of the paging workload: an integer key, three numbers, and a text that never repeats.
import type { Connection, RowValues } from '../engines/engine.js';
import { generate, type Dataset } from './load.js';
import { seededRandom } from './random.js';
import { parseSchema } from './schema.js';

const NOTE_LENGTH = 190;
const STATIONS = 100_000;
/** The bytes of one row's values: three integers, a double and the note. */
export const ROW_BYTES = 3 * 4 + 8 + NOTE_LENGTH;

const schema = parseSchema(`
  CREATE TABLE readings (
    id INTEGER PRIMARY KEY,
    station INTEGER NOT NULL,
    visits INTEGER NOT NULL,
    level DOUBLE NOT NULL,
    note VARCHAR(${NOTE_LENGTH}) NOT NULL
  );
`);

/** Random words, from which each note takes a slice. */
const prose = (() => {
  const random = seededRandom(1);
  const letters = [...'abcdefghijklmnopqrstuvwxyz     '];
  return Array.from({ length: 100_000 }, () => random.pick(letters)).join('');
})();

function noteOf(serial: number): string {
  const prefix = `${serial} `;
  const start = (serial * 7919) % (prose.length - NOTE_LENGTH);
  return prefix + prose.slice(start, start + NOTE_LENGTH - prefix.length);
}

/** A level is a multiple of a quarter, so that a sum of levels is exact in any order. */
const rowAt = (id: number): RowValues => [id, (id * 7919) % STATIONS, id % 50, ((id * 31) % 4001) / 4, noteOf(id)];

export const readings = (count: number): Dataset => ({ ...schema, batchesOf: () => generate(count, rowAt) });

/** A query that reads every column but the key. Its answer shows whether the updates of `randomCommits` took effect. */
export const TOTALS = `
  SELECT COUNT(*) AS n, SUM(visits) AS visits, SUM(level) AS levels,
    SUM(CASE WHEN note LIKE '%a e%' THEN station ELSE 0 END) AS stations
  FROM readings`;

/**
 * Returns a function that updates `rowsPerCommit` random rows, out of `rows`, in one transaction. Each update changes a
 * number and replaces the note. The same seed gives the same updates.
 */
export async function randomCommits(
  db: Connection,
  { rows, rowsPerCommit, seed }: { rows: number; rowsPerCommit: number; seed: number },
): Promise<() => unknown> {
  const update = await db.prepare('UPDATE readings SET visits = visits + 1, note = ? WHERE id = ?');
  const random = seededRandom(seed);
  const parameters = () => [noteOf(random.below(1e9)), 1 + random.below(rows)];
  return () => db.runMany(update, Array.from({ length: rowsPerCommit }, parameters));
}
