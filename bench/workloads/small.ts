// The `small` workload: short statements, one at a time. It times point reads and writes through prepared statements,
// and queries whose text is new each time.
import { accounts, type Accounts } from '../data/accounts.js';
import { openWith, scaled } from '../data/load.js';
import { seededRandom } from '../data/random.js';
import type { Awaitable, Connection, Statement } from '../engines/engine.js';
import { elapsed } from '../harness/measure.js';
import type { Context, Trial, Workload, WorkloadOptions } from './workload.js';

const COLUMNS = 'id, branch, holder, balance';

interface Fixture {
  db: Connection;
  data: Accounts;
  /** Prepares standard SQL, translating it to the engine's dialect. */
  prepare(sql: string): Awaitable<Statement>;
}

export default ({ scale }: WorkloadOptions): Workload<Fixture> => {
  const data = accounts(scaled(100_000, scale));
  return {
    title: `one statement at a time, on ${data.count.toLocaleString('en')} rows`,
    async setUp(engine) {
      const db = await openWith(engine, data);
      return { db, data, prepare: (sql) => db.prepare(engine.dialect(sql)) };
    },
    // The writes come last, so that every engine reads the same table.
    cases: [
      { name: 'point-read', start: pointRead },
      { name: 'index-100-rows', start: indexRead, unordered: true },
      { name: 'new-literals', start: newLiterals },
      { name: 'never-seen', start: neverSeen },
      { name: 'point-update', start: pointUpdate },
      { name: 'insert', start: insert },
    ],
  };
};

function randomIds({ count }: Accounts): () => number {
  const { below } = seededRandom(1);
  return () => 1 + below(count);
}

async function pointRead({ prepare, data }: Fixture): Promise<Trial> {
  const select = await prepare(`SELECT ${COLUMNS} FROM accounts WHERE id = ?`);
  const nextId = randomIds(data);
  const operation = () => select.get(nextId());
  return { operation, answer: async () => [(await operation())!, (await operation())!] };
}

async function indexRead({ prepare, data }: Fixture): Promise<Trial> {
  const select = await prepare(`SELECT ${COLUMNS} FROM accounts WHERE branch = ?`);
  const { below } = seededRandom(2);
  const operation = () => select.all(below(data.branches));
  return { operation, answer: operation };
}

/** The second literal never repeats, so a cache that is keyed by the exact SQL text always misses. */
function newLiterals({ db, data }: Fixture): Trial {
  const nextId = randomIds(data);
  let bound = 1_000_000;
  const operation = () => db.query(`SELECT ${COLUMNS} FROM accounts WHERE id = ${nextId()} AND balance < ${bound++}`);
  return { operation, answer: operation };
}

/** A new alias changes the normalized SQL and the generated code, so neither Bowler's cache nor V8's can hit. */
function neverSeen({ db, data }: Fixture): Trial {
  const nextId = randomIds(data);
  const items = ['balance', 'balance + branch', 'holder', 'branch * 2'];
  const conditions = ['', ' AND balance >= 0', " AND holder <> 'nobody'"];
  let serial = 0;
  const operation = () => {
    serial++;
    const item = items[serial % items.length];
    const condition = conditions[serial % conditions.length];
    return db.query(`SELECT id, ${item} AS item${serial} FROM accounts WHERE id = ${nextId()}${condition}`);
  };
  return { operation, answer: operation };
}

async function pointUpdate({ db, prepare, data }: Fixture): Promise<Trial> {
  const update = await prepare('UPDATE accounts SET balance = balance + ? WHERE id = ?');
  const nextId = randomIds(data);
  return {
    operation: () => update.run(1, nextId()),
    async answer() {
      await update.run(5, 1);
      return db.query(`SELECT ${COLUMNS} FROM accounts WHERE id = 1`);
    },
  };
}

/**
 * Times whole transactions, and reports the time per row. It takes its own samples, which are few, because repeating
 * the insert for a fixed time would give a fast engine a much larger table than a slow one.
 */
async function insert({ engine, db, prepare, data }: Context<Fixture>): Promise<Trial> {
  const statement = await prepare('INSERT INTO accounts VALUES (?, ?, ?, ?)');
  const rowsPerTransaction = engine.async ? 200 : Math.ceil(data.count / 20);
  let lastId = data.count;
  const nextRows = (length: number) => Array.from({ length }, () => data.rowAt(++lastId));
  return {
    async sample() {
      const rows = nextRows(rowsPerTransaction);
      return (await elapsed(() => db.runMany(statement, rows))) / rows.length;
    },
    async answer() {
      await db.runMany(statement, nextRows(10));
      return db.query(`SELECT ${COLUMNS} FROM accounts WHERE id > ${data.count} ORDER BY id`);
    },
  };
}
