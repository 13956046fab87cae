// The `mixed` workload: an OLTP transaction that places an order, through foreign keys, a check, a trigger and a
// cascading delete.
import { generate, openWith, scaled } from '../data/load.js';
import { seededRandom } from '../data/random.js';
import { parseSchema, type Table } from '../data/schema.js';
import type { Connection, EngineName, RowValues, Step } from '../engines/engine.js';
import type { Context, Trial, Workload, WorkloadOptions } from './workload.js';

const OPEN_ORDERS = 1000;
const LINES_PER_ORDER = 3;

const schema = parseSchema(`
  CREATE TABLE customers (id INTEGER PRIMARY KEY, name VARCHAR(40) NOT NULL, spent BIGINT NOT NULL);
  CREATE TABLE products (id INTEGER PRIMARY KEY, price INTEGER NOT NULL, stock INTEGER NOT NULL CHECK (stock >= 0));
  CREATE TABLE orders (id INTEGER PRIMARY KEY, customer INTEGER NOT NULL REFERENCES customers (id));
  CREATE TABLE order_lines (
    order_id INTEGER NOT NULL REFERENCES orders (id) ON DELETE CASCADE, line INTEGER NOT NULL,
    product INTEGER NOT NULL REFERENCES products (id), quantity INTEGER NOT NULL, PRIMARY KEY (order_id, line)
  );
`);

const ON_INSERT = 'CREATE TRIGGER take_stock AFTER INSERT ON order_lines';
const takeStock = (row: string) => `UPDATE products SET stock = stock - ${row}.quantity WHERE id = ${row}.product`;
const sqliteTrigger = [`${ON_INSERT} FOR EACH ROW BEGIN ${takeStock('NEW')}; END`];

/** DuckDB and AlaSQL have no triggers that run SQL. */
const triggers: Partial<Record<EngineName, string[]>> = {
  bowler: [`${ON_INSERT} REFERENCING NEW AS added FOR EACH ROW ${takeStock('added')}`],
  'better-sqlite3': sqliteTrigger,
  'sql.js': sqliteTrigger,
  pglite: [
    `CREATE FUNCTION take_stock() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN ${takeStock('NEW')}; RETURN NULL; END'`,
    `${ON_INSERT} FOR EACH ROW EXECUTE FUNCTION take_stock()`,
  ],
};

interface Fixture {
  db: Connection;
  /** The number of rows loaded into each table. */
  counts: Record<string, number>;
}

export default ({ scale }: WorkloadOptions): Workload<Fixture> => {
  const counts: Fixture['counts'] = {
    customers: scaled(10_000, scale),
    products: scaled(5000, scale),
    orders: 0,
    order_lines: 0,
  };
  const rowMakers: Record<string, (id: number) => RowValues> = {
    customers: (id) => [id, `Customer ${id}`, 0],
    products: (id) => [id, 100 + (id % 900), 1e9],
  };
  const batchesOf = ({ name }: Table) => generate(counts[name], rowMakers[name]);
  return {
    title: 'placing an order, with foreign keys, a check and a trigger',
    engines: Object.keys(triggers) as EngineName[],
    async setUp(engine) {
      return { counts, db: await openWith(engine, { ...schema, afterLoad: triggers[engine.name]!, batchesOf }) };
    },
    cases: [{ name: 'transaction', start: placeOrders }],
  };
};

async function placeOrders({ engine, db, counts }: Context<Fixture>): Promise<Trial> {
  const prepare = (sql: string) => db.prepare(engine.dialect(sql));
  const readCustomer = await prepare('SELECT name, spent FROM customers WHERE id = ?');
  const addOrder = await prepare('INSERT INTO orders VALUES (?, ?)');
  const addLine = await prepare('INSERT INTO order_lines VALUES (?, ?, ?, ?)');
  const charge = await prepare(`
    UPDATE customers SET spent = spent + (
      SELECT SUM(l.quantity * p.price) FROM order_lines l JOIN products p ON p.id = l.product WHERE l.order_id = ?
    ) WHERE id = ?`);
  const archive = await prepare('DELETE FROM orders WHERE id = ?');

  const { below } = seededRandom(3);
  let order = 0;
  const operation = () => {
    const customer = 1 + below(counts.customers);
    const steps: Step[] = [
      [readCustomer, 'get', customer],
      [addOrder, 'run', ++order, customer],
    ];
    for (let line = 1; line <= LINES_PER_ORDER; line++) {
      steps.push([addLine, 'run', order, line, 1 + below(counts.products), 1 + below(5)]);
    }
    // Deleting an old order for each new one keeps the tables the same size, however fast the engine is.
    steps.push([charge, 'run', order, customer], [archive, 'run', order - OPEN_ORDERS]);
    return db.atomically(steps);
  };
  const answer = async () => {
    while (order < OPEN_ORDERS + 100) await operation();
    return db.query(`
      SELECT (SELECT SUM(spent) FROM customers) AS spent, (SELECT SUM(1000000000 - stock) FROM products) AS sold,
        COUNT(*) AS kept FROM order_lines`);
  };
  return { operation, answer };
}
