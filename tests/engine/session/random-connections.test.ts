// A model-based test of isolation. Connections, forks and iterators act at random, and each result is compared with a
// model in which every state of the database is an immutable list. With a file, the cache holds only a few blocks.

import { expect, test } from 'vitest';
import { Database } from '../../../engine/node.js';
import { Random, seeds } from '../../runtime/storage/random.js';
import { FEW_BLOCKS, openPaged } from '../paged/support.js';
import { attempt, rows } from '../support.js';

type State = readonly (readonly [id: number, v: number])[];

interface Data {
  committed: State;
  writer?: Connection;
}

interface Connection {
  readonly db: Database;
  readonly data: Data;
  /** The open transaction: the committed state that it first read, and its own version of that. */
  open?: { base?: State; state?: State; savepoint?: { state?: State } };
}

const byId = (state: State): State => state.toSorted(([a], [b]) => a - b);

/** A statement, and the state after it, which is absent if it breaks the key. */
function randomWrite(random: Random): [string, (state: State) => State | undefined] {
  const [n, m] = [random.below(12), random.below(12)];
  const count = random.pick([1, 1, 3, 3, 40, random.chance(0.1) ? 5000 : 2]);
  const added: State = Array.from({ length: count }, (_, at) => [n + at * 3, m]);
  const unique = (state: State) => (new Set(state.map(([id]) => id)).size === state.length ? state : undefined);
  const same = (state: State): State => state;
  return random.pick<ReturnType<typeof randomWrite>>([
    [`INSERT INTO t (id, v) VALUES ${added.map((row) => `(${row})`)}`, (state) => unique([...state, ...added])],
    [
      `INSERT INTO t (id, v) VALUES (${n}, ${m}) ON CONFLICT (id) DO UPDATE SET v = ${m}`,
      (state) => [...state.filter(([id]) => id !== n), [n, m]],
    ],
    [`UPDATE t SET v = v + 1 WHERE id >= ${n}`, (state) => state.map(([id, v]) => [id, id >= n ? v + 1 : v])],
    [`UPDATE t SET id = id + 1 WHERE v > ${m}`, (state) => unique(state.map(([id, v]) => [v > m ? id + 1 : id, v]))],
    [`DELETE FROM t WHERE id % 4 = ${n % 4}`, (state) => state.filter(([id]) => id % 4 !== n % 4)],
    [`DELETE FROM t WHERE v = ${m}`, (state) => state.filter(([, v]) => v !== m)],
    random.pick<ReturnType<typeof randomWrite>>([
      ['TRUNCATE t', () => []],
      ['VACUUM t', same],
      [`ALTER TABLE t ALTER COLUMN v SET DATA TYPE ${random.pick(['INT', 'BIGINT', 'DOUBLE'])}`, same],
      ["ALTER TABLE t DROP COLUMN pad, ADD COLUMN pad TEXT DEFAULT 'x'", same],
      ['DROP INDEX by_v; CREATE INDEX by_v ON t (v)', same],
    ]),
  ]);
}

function visible({ data, open }: Connection): State {
  if (!open) return data.committed;
  if (open.state) return open.state;
  open.base ??= data.committed;
  return open.base;
}

function finish(connection: Connection, commits: boolean): void {
  const { db, data, open } = connection;
  db.exec(commits ? 'COMMIT' : 'ROLLBACK');
  if (commits && open?.state) data.committed = open.state;
  if (data.writer === connection) data.writer = undefined;
  connection.open = undefined;
}

function write(connection: Connection, random: Random): void {
  const { db, data, open } = connection;
  const [sql, change] = randomWrite(random);
  const isDefinition = !/^(INSERT|UPDATE|DELETE)/.test(sql);
  // A definition reads the catalog before it asks for the lock.
  if (isDefinition) visible(connection);
  if (open?.base && open.base !== data.committed) return expect(attempt(db, sql), sql).toBe('40001');
  if (data.writer && data.writer !== connection) return expect(attempt(db, sql), sql).toBe('40XL1');
  const before = visible(connection);
  const after = change(before);
  expect(attempt(db, sql), sql).toBe(after ? 'ok' : '23505');
  if (open) data.writer = connection;
  const touchesNoRow = after?.length === before.length && String(after) === String(before) && !/CONFLICT/.test(sql);
  if (!after || (touchesNoRow && !isDefinition)) return;
  if (open) open.state = [...after];
  else data.committed = [...after];
}

const CASES = [
  ...seeds(Number(process.env.SEEDS ?? 12)).map((seed) => ({ seed, place: 'memory' })),
  ...seeds(Number(process.env.SEEDS ?? 4)).map((seed) => ({ seed: seed + 1000, place: 'a file' })),
];

test.each(CASES)('seed $seed in $place', ({ seed, place }) => {
  const random = new Random(seed);
  const first = place === 'memory' ? new Database() : openPaged({ cacheSize: seed % 2 ? 1 : FEW_BLOCKS });
  first.exec('CREATE TABLE t (id INT PRIMARY KEY, v INT, pad TEXT); CREATE INDEX by_v ON t (v)');
  const connections: Connection[] = [{ db: first, data: { committed: [] } }];
  const iterators: { rows: Iterator<unknown>; seen: unknown[]; expected: State }[] = [];
  const query = (connection: Connection): [string, State] => {
    const n = random.below(12);
    const state = byId(visible(connection));
    return random.pick<[string, State]>([
      ['SELECT id, v FROM t', state],
      [`SELECT id, v FROM t WHERE v = ${n}`, state.filter(([, v]) => v === n)],
      [
        `SELECT id, (SELECT v FROM t u WHERE u.id = t.id) FROM t WHERE id > ${n} ORDER BY id`,
        state.filter(([id]) => id > n),
      ],
    ]);
  };
  const expectRows = (actual: unknown[], expected: State) =>
    expect(byId(actual as State).join(' ')).toBe(expected.join(' '));
  const advance = (iterator: (typeof iterators)[number], steps: number): void => {
    for (let taken = 0; taken < steps; taken++) {
      const { done, value } = iterator.rows.next();
      if (done) return;
      iterator.seen.push(value);
    }
  };

  for (let step = 0; step < 300; step++) {
    const connection = random.pick(connections);
    const { db, data, open } = connection;
    const choice = random.below(20);
    if (choice < 8) write(connection, random);
    else if (choice < 13) {
      const [sql, expected] = query(connection);
      if (choice < 11) expectRows(rows(db, sql), expected);
      else iterators.push({ rows: db.prepare(sql).raw().iterate(), seen: [], expected });
    } else if (choice < 16) {
      if (open) finish(connection, random.chance(0.6));
      else {
        db.exec('BEGIN');
        connection.open = {};
      }
    } else if (choice < 18 && open) {
      db.exec(open.savepoint ? 'ROLLBACK TO SAVEPOINT s; RELEASE SAVEPOINT s' : 'SAVEPOINT s');
      if (open.savepoint) open.state = open.savepoint.state;
      open.savepoint = open.savepoint ? undefined : { state: open.state };
    } else if (choice === 18 && connections.length < 6) {
      const copy = (): Database => (random.chance(0.7) ? db.fork() : new Database(db.serialize()));
      connections.push(
        random.chance(0.7) ? { db: db.connect(), data } : { db: copy(), data: { committed: data.committed } },
      );
    }
    if (choice === 19) db.checkpoint();
    if (iterators.length > 0) advance(random.pick(iterators), 2);
  }
  for (const iterator of iterators) {
    advance(iterator, Infinity);
    expectRows(iterator.seen, iterator.expected);
  }
  for (const connection of connections) {
    expectRows(rows(connection.db, 'SELECT id, v FROM t'), byId(visible(connection)));
    expect(connection.db.check()).toEqual([]);
    connection.db.close();
  }
});
