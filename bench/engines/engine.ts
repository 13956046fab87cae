// The interface through which workloads use a database engine. Each engine has an adapter in this folder that
// implements it, and index.ts lists them. Every engine other than Bowler is called a peer.
import type { Database } from '../../engine/node.js';
import type { Table } from '../data/schema.js';

export type EngineName = 'bowler' | 'better-sqlite3' | 'duckdb' | 'pglite' | 'sql.js' | 'alasql';

/** A promise from an engine that is `async`, and a plain value from any other. */
export type Awaitable<Value> = Value | Promise<Value>;

/** A result row, by column name. */
export type Row = Record<string, unknown>;

/** The values of one row to insert, in the order of the table's columns. */
export type RowValues = (string | number | bigint | Uint8Array | null)[];

/** A prepared statement. Its methods take the parameters one by one, or as one array. */
export interface Statement {
  get(...parameters: unknown[]): Awaitable<Row | undefined>;
  all(...parameters: unknown[]): Awaitable<Row[]>;
  run(...parameters: unknown[]): unknown;
}

/** One call in a transaction, such as `[insert, 'run', 1, 'Ada']`. */
export type Step = [statement: Statement, method: keyof Statement, ...parameters: unknown[]];

/** An independent copy of a database. Only synchronous engines make one. */
export interface Fork {
  prepare(sql: string): { all(): Row[] };
  close(): void;
}

/** An open database. A workload that needs an optional member lists only the engines that have it. */
export interface Connection {
  /** Runs one statement. */
  exec(sql: string): unknown;
  prepare(sql: string): Awaitable<Statement>;
  /** Prepares a query, runs it once, and returns all its rows. */
  query(sql: string): Awaitable<Row[]>;
  /** Runs the steps in one transaction. */
  atomically(steps: Step[]): unknown;
  /** Runs a statement once for each row, in one transaction. */
  runMany(statement: Statement, rows: RowValues[]): unknown;
  /** Fills a table in the way that the engine's documentation advises. */
  load(table: Table, batches: Iterable<RowValues[]>): unknown;
  close(): unknown;

  /** Gathers the optimizer's statistics. */
  analyze?(): unknown;
  /** Returns a number of bytes whose growth over a load is the size of the loaded data. */
  bytesHeld?(): number;
  fork?(): Fork;
  /** Registers a JavaScript predicate on an integer as a SQL function. */
  defineFilter?(name: string, predicate: (value: number) => boolean): unknown;
  /** Creates a table from a CSV file that has a header. */
  importCsv?(path: string, table: Table): Promise<void>;
  /** Bowler's own `Database`, for the cases that only Bowler runs. */
  native?: Database;
}

export interface OpenOptions {
  /** The bytes of the file that the engine may cache. Only Bowler and better-sqlite3 take it. */
  cacheSize?: number;
}

/** The default export of an engine's module. */
export interface Adapter {
  /** Whether the engine's connections and statements return promises. */
  async: boolean;
  /** Translates standard SQL to the engine's dialect. */
  dialect(sql: string): string;
  /** Opens a database, which is durable if it has a path and in memory otherwise. */
  open(path?: string, options?: OpenOptions): Awaitable<Connection>;
  /** Runs unrelated statements before the workload. Only Bowler has this: see pollution.ts. */
  pollute?(): void;
}

export interface Engine extends Adapter {
  name: EngineName;
}
