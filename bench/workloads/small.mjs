import { accounts } from '../data/accounts.mjs';
import { openWith, scaled } from '../data/load.mjs';
import { seededRandom } from '../data/random.mjs';
import { elapsed } from '../harness/measure.mjs';

const COLUMNS = 'id, branch, holder, balance';

export default ({ scale }) => {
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

function randomIds({ count }) {
  const { below } = seededRandom(1);
  return () => 1 + below(count);
}

async function pointRead({ prepare, data }) {
  const select = await prepare(`SELECT ${COLUMNS} FROM accounts WHERE id = ?`);
  const nextId = randomIds(data);
  const operation = () => select.get(nextId());
  return { operation, answer: async () => [await operation(), await operation()] };
}

async function indexRead({ prepare, data }) {
  const select = await prepare(`SELECT ${COLUMNS} FROM accounts WHERE branch = ?`);
  const { below } = seededRandom(2);
  const operation = () => select.all(below(data.branches));
  return { operation, answer: operation };
}

/** The second literal never repeats, so no cache of texts can hit. */
function newLiterals({ db, data }) {
  const nextId = randomIds(data);
  let bound = 1_000_000;
  const operation = () => db.query(`SELECT ${COLUMNS} FROM accounts WHERE id = ${nextId()} AND balance < ${bound++}`);
  return { operation, answer: operation };
}

/** A new alias makes a new shape, and new generated code, so neither Bowler's cache nor V8's can hit. */
function neverSeen({ db, data }) {
  const nextId = randomIds(data);
  const items = ['balance', 'balance + branch', 'holder', 'branch * 2'];
  const conditions = ['', ' AND balance >= 0', " AND holder <> 'nobody'"];
  let serial = 0;
  const operation = () => {
    const [item, condition] = [items[++serial % items.length], conditions[serial % conditions.length]];
    return db.query(`SELECT id, ${item} AS item${serial} FROM accounts WHERE id = ${nextId()}${condition}`);
  };
  return { operation, answer: operation };
}

async function pointUpdate({ db, prepare, data }) {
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

/** Timed per row, in whole transactions. Their number is bounded, or the faster engine would get the larger table. */
async function insert({ engine, db, prepare, data }) {
  const statement = await prepare('INSERT INTO accounts VALUES (?, ?, ?, ?)');
  const rowsPerTransaction = engine.async ? 200 : Math.ceil(data.count / 20);
  let lastId = data.count;
  const nextRows = (length) => Array.from({ length }, () => data.rowAt(++lastId));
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
