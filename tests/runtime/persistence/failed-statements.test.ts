// Fault injection through SQL: fails the reads and spills of a statement, and checks that it alone is lost.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { attempt, open, rows } from '../../engine/support.js';
import { Random } from '../storage/random.js';
import { PATH, refuse } from './harness.js';
import { SimulatedDisk } from './simulated-disk.js';
import { connect } from './sql.js';

const SCRIPT = `
  CREATE TABLE teams (id INT PRIMARY KEY, name TEXT UNIQUE, size INT DEFAULT 0);
  CREATE TABLE users (id INT PRIMARY KEY, team INT REFERENCES teams ON DELETE CASCADE, big BIGINT, bio TEXT);
  CREATE INDEX by_big ON users (big DESC, id);
  CREATE TABLE numbers AS WITH RECURSIVE r (n) AS (VALUES 0 UNION ALL SELECT n + 1 FROM r WHERE n < 399) SELECT n FROM r;
  INSERT INTO teams SELECT n, 'team ' || CAST(n AS TEXT), 0 FROM numbers WHERE n < 200;
  INSERT INTO users SELECT n, n % 200, n * 7 % 400, REPEAT('x', 140) || CAST(n AS TEXT) FROM numbers;
  CREATE TRIGGER joined AFTER INSERT ON users REFERENCING NEW AS u FOR EACH ROW
    UPDATE teams SET size = size + 1 WHERE id = u.team`;
const EARLIER = "UPDATE teams SET name = 'renamed' WHERE id = 199";
const LATER = "INSERT INTO users (id, team, big, bio) VALUES (9000, 198, 1, 'later')";

const BYTES = open(SCRIPT).serialize();

function contentsOf(db: Database): string {
  const tables = ['teams', 'users'].map((table) => rows(db, `SELECT * FROM ${table} ORDER BY id`));
  return `${tables.join(';')} ${db.check().join()}`;
}

test.each([
  "INSERT INTO users VALUES (500, 3, 77, REPEAT('y', 300)), (501, 150, 9007199254740993, NULL)",
  "UPDATE users SET id = id + 1000, big = 400 - big, team = 7, bio = bio || 'é😀' WHERE id % 150 = 1",
  'DELETE FROM teams WHERE id IN (5, 140)',
  "INSERT INTO teams VALUES (5, 'five', 1), (300, 'new', 1) ON CONFLICT (id) DO UPDATE SET name = excluded.name",
  'CREATE INDEX by_bio ON users (bio)',
  'ALTER TABLE users ADD COLUMN age INT DEFAULT 7',
])('%s', (sql) => {
  const random = new Random(1);
  const [without, whole] = [[], [sql]].map((middle) => {
    return contentsOf(new Database(BYTES).exec([EARLIER, ...middle, LATER].join(';')));
  });
  const outcomes = new Set<string>();
  // Each of the first operations fails in turn, and then ever fewer of the rest.
  for (let skipped = 0, isReached = true; isReached; skipped += 1 + random.below(skipped >> 2)) {
    const disk = new SimulatedDisk([[PATH, BYTES]]);
    const db = connect(disk, { cacheSize: random.pick([1 << 13, 1 << 17]) }).exec(`BEGIN; ${EARLIER}`);
    const failures = random.pick([1, Infinity]);
    let done = 0;
    disk.before = () => ++done > skipped && done <= skipped + failures && refuse();
    const outcome = attempt(db, sql);
    disk.before = () => {};
    isReached = done > skipped || skipped < 12;
    outcomes.add(outcome);
    db.exec(`${LATER}; COMMIT`).close();
    const found = contentsOf(new Database(disk.bytesOf(PATH)));
    expect(found === (outcome === 'ok' ? whole : without), `${outcome} after ${skipped} operations`).toBe(true);
  }
  outcomes.delete('XSLA4');
  expect(outcomes).toEqual(new Set(['ok', '58030']));
});
