// The different ways to run one query that the random query test compares: with and without indexes and each optimizer
// pass, through each method of a statement, with literals or parameters, and from a file with a cache of a few blocks.

import { optionalPasses } from '../../../compiler/optimizer.js';
import { Database, SqlError, type DatabaseOptions } from '../../../engine/node.js';
import { FEW_BLOCKS, openPaged } from '../../engine/paged/support.js';
import { withLiterals, withParameters } from './expressions.js';
import type { Query } from './queries.js';
import type { Schema } from './schema.js';

type Rows = unknown[][];

/** One way to get the rows of a query. */
export interface Variant {
  readonly name: string;
  readonly rows: (sql: string) => Rows;
}

/** A random query may overflow, where another plan never works the value out, or be too slow without a pass. */
const EXCUSED = new Set(['22003', 'XCL52', '53200']);

/** A line for each row, sorted unless the query orders them. Absent if the query is excused. */
export function linesOf(variant: Variant, { sql, isOrdered }: Query): string[] | undefined {
  try {
    const lines = variant.rows(sql).map((row) => row.map((value) => `${typeof value}:${value}`).join('|'));
    return isOrdered ? lines : lines.sort();
  } catch (error) {
    if (error instanceof SqlError && EXCUSED.has(error.sqlState)) return undefined;
    throw new Error(`${variant.name}: ${String(error)}\n${withLiterals(sql)}`, { cause: error });
  }
}

const prepare = (db: Database, sql: string) => db.prepare(withLiterals(sql)).raw<unknown[]>();

/** Runs a query on one database in the usual way, with literals and `all()`. */
export const variantOn = (name: string, db: Database): Variant => ({ name, rows: (sql) => prepare(db, sql).all() });

/** Returns every variant. The first is the plain one, with indexes and every pass. */
export function variantsOf(schema: Schema, statementTimeout: number): Variant[] {
  const bare = new Database().exec(schema.script);
  const bytes = { bare: bare.serialize(), indexed: bare.exec(schema.indexes).serialize() };
  const open = (source: Uint8Array, options?: DatabaseOptions): Database =>
    new Database(source, { statementTimeout, memoryLimit: 2 ** 27, ...options });

  const db = new Database(undefined, { statementTimeout, memoryLimit: 2 ** 27 }).exec(schema.script);
  db.exec(schema.indexes);
  const primed = open(bytes.indexed);
  const shared = open(bytes.indexed);
  const cacheSize = schema.tables.some(({ isLarge }) => isLarge) ? FEW_BLOCKS : 1;
  const paged = (script: string): Database => {
    const file = openPaged({ statementTimeout, memoryLimit: 2 ** 27, cacheSize }).exec(script);
    file.checkpoint();
    return file;
  };
  const twin = shared.fork();
  for (const { name } of schema.tables)
    twin.exec(`UPDATE ${name} SET id = id + 100000, k = id % 3000 + 7, a = 1, b = 'a'`);
  return [
    variantOn('all', db),
    variantOn('no indexes', open(bytes.bare)),
    ...optionalPasses.map((pass) => variantOn(`no ${pass}`, open(bytes.indexed, { disabledPasses: [pass] }))),
    variantOn('no passes or indexes', open(bytes.bare, { disabledPasses: optionalPasses })),
    variantOn('paged', paged(`${schema.script}\n${schema.indexes}`)),
    variantOn('paged, no indexes', paged(schema.script)),
    { name: 'iterate', rows: (sql) => [...prepare(db, sql).iterate()] },
    {
      name: 'get',
      rows(sql) {
        const first = prepare(db, sql).get();
        return first ? [first, ...prepare(db, sql).all().slice(1)] : [];
      },
    },
    {
      name: 'parameters',
      rows(marked) {
        const { sql, values } = withParameters(marked);
        const statement = db.prepare(sql).raw<unknown[]>();
        return sql === marked ? statement.all() : statement.all(values);
      },
    },
    {
      name: 'planned for other rows',
      rows(sql) {
        prepare(twin, sql);
        return prepare(shared, sql).all();
      },
    },
    {
      name: 'after the same shape with other literals',
      rows(sql) {
        primed.prepare(withLiterals(sql.replace(/(«\d+ int )[^»]*/g, '$11').replace(/(«\d+ text )[^»]*/g, '$1a')));
        return prepare(primed, sql).all();
      },
    },
  ];
}
