// The option and result types of the public API. A type such as `PlanNode` is declared beside the code that
// produces it, and re-exported here.

import type { TypeDetails } from '../system/type-details.js';

export type { TypeDetails };
export type { TypeName } from '../../runtime/types/sql-type.js';
export type { PlanNode } from '../../compiler/plan/describe.js';
export type { Dependency, Explanation } from '../commands/explanation.js';
export type { AnyRow, TriggerContext, Warning } from '../execution/public-types.js';

/* eslint-disable @typescript-eslint/no-explicit-any */

/** The options of `new Database()`. An invalid value throws a `TypeError`, and an unknown option gives a warning. */
export interface DatabaseOptions {
  /**
   * Opens the database without locking or changing its file. Every write fails with SQLSTATE 25502, except to temporary
   * tables. It sees the database as of its opening, even while another process writes. The default is `false`.
   */
  readonly readonly?: boolean;
  /** Throws if the file doesn't exist, instead of creating it. The default is `false`. */
  readonly fileMustExist?: boolean;
  /**
   * What a commit to a file guarantees.
   *
   * - `'full'` (the default): the commit is on disk when it returns.
   * - `'normal'`: the commit survives a killed process. A power cut may lose the last commits, but never the database.
   */
  readonly durability?: 'full' | 'normal';
  /**
   * Whether DECIMAL values are returned as strings (the default, which is exact) or as numbers, which may be rounded.
   */
  readonly decimals?: 'string' | 'number';
  /** The milliseconds that a statement may run before it fails with SQLSTATE XCL52. The default, 0, means no limit. */
  readonly statementTimeout?: number;
  /**
   * Lets another thread cancel a statement. Pass an array over a `SharedArrayBuffer`. When its first element is set to
   * anything but 0, the running statement fails with SQLSTATE 57014, and the element is reset.
   */
  readonly interrupt?: Int32Array;
  /**
   * The bytes that one statement may hold for its work and its result before it fails with SQLSTATE 53200. The default
   * is a quarter of Node's heap, at most 1 GiB, and 512 MiB in a browser.
   */
  readonly memoryLimit?: number;
  /**
   * How many bytes of table and index data to keep in memory. A database with a file reads the rest when it needs it. One
   * without a file fails a write that would pass this size, with SQLSTATE 53100.
   *
   * With a file, the default is a quarter of the machine's or container's memory, and at most half of Node's heap limit.
   * Without one it is 60% of that memory and at most twice the heap limit, or 2 GiB in a browser.
   */
  readonly cacheSize?: number;
  /**
   * The JavaScript that stored routines and types may use, by module name. `EXTERNAL NAME 'lib.twice'` means
   * `modules.lib.twice`. Inherited properties are never used.
   */
  readonly modules?: Readonly<Record<string, object>>;
  /** The names of optimizer passes to skip, to see what they do or to narrow down a bug. */
  readonly disabledPasses?: readonly string[];
}

/** What a JSON or JSONB column returns, for use in the type of a row. */
export type JsonValue = null | boolean | number | string | JsonValue[] | { [member: string]: JsonValue };

/** What `Statement.run` returns. */
export interface RunResult {
  /** How many rows the statement inserted, updated or deleted. Rows changed by cascades and triggers don't count. */
  changes: number;
  /** The last identity value that the statement generated, or 0 if it generated none. */
  lastInsertRowid: number | bigint;
}

/** A result column, as `Statement.columns` describes it. */
export interface ColumnInfo extends TypeDetails {
  /** The column's key in a row: its alias, else its declared name, else the text of its expression. */
  name: string;
  /** The SQL type, such as `DECIMAL(10,2)`. */
  type: string;
  /** Whether the column can be NULL. */
  nullable: boolean;
  /** Set for a VARCHAR that is computed from a CHAR. Its values may end in padding, which comparisons ignore. */
  ignoresBlanks?: boolean;
}

/** A parameter, as `Statement.parameters` describes it. */
export interface ParameterInfo extends TypeDetails {
  /** The name of a `:name` parameter, without the colon, or `null` for `?` and `$1`. */
  name: string | null;
  /** The SQL type inferred from where the parameter is used, or `ANY` if there is none. */
  type: string;
  /** Always `true`. A NULL for a NOT NULL column fails when the statement runs. */
  nullable: boolean;
}

/** The history of one `Statement` object. */
export interface StatementStats {
  /** How many times it has been run. */
  executions: number;
  /** How many plans it has had: 1, plus 1 for each recompilation. */
  compilations: number;
  /** The cause of its last recompilation, such as `CREATE INDEX users_age`, or `null` if there was none. */
  invalidatedBy: string | null;
}

/** The options of `Statement.cursor`. */
export interface CursorOptions {
  /** The name by which `WHERE CURRENT OF` refers to the cursor. By default one is generated. */
  readonly name?: string;
  /**
   * Lets the cursor move in any direction, for which it keeps the rows it has fetched. By default only `next` works.
   */
  readonly scroll?: boolean;
  /** Keeps the cursor open after a COMMIT. A ROLLBACK closes it regardless. */
  readonly hold?: boolean;
  /** The most rows that the cursor returns. The default, 0, means no limit. */
  readonly maxRows?: number;
}

/** The options of `Database.function`. */
export interface FunctionOptions {
  /** The SQL type of the result, such as `'INTEGER'`. */
  readonly returns: string;
  /** The SQL types of the parameters. If omitted, the function accepts any arguments. */
  readonly params?: readonly string[];
  /**
   * Promises that the same arguments always give the same result, so that a call on constants is evaluated only once.
   * The default is `false`.
   */
  readonly deterministic?: boolean;
}

/** The definition of an aggregate function, for `Database.aggregate`. `State` is what it accumulates for a group. */
export interface AggregateOptions<State = any> {
  /** The SQL type of the result, such as `'DOUBLE'`. */
  readonly returns: string;
  /** The SQL types of the parameters. If omitted, the aggregate accepts any arguments. */
  readonly params?: readonly string[];
  /** A group's initial state, or a function that creates it. Use a function if `step` changes the state in place. */
  readonly start?: State | (() => State);
  /**
   * Adds one row to a group. It returns the next state, or nothing if it changed `state` in place. It is not called for
   * a row whose first argument is NULL.
   */
  readonly step: (state: State, ...args: any[]) => State | void;
  /**
   * Computes the result from the state. By default the state is the result. In a window function this is called between
   * steps, so it must not change the state.
   */
  readonly result?: (state: State) => unknown;
}

/** The definition of a table function, for `Database.table`. */
export interface TableOptions {
  /**
   * Maps each column's name to its SQL type. It may also be a function that computes that map from a call's literal
   * arguments.
   */
  readonly columns: Readonly<Record<string, string>> | ((...args: any[]) => Readonly<Record<string, string>>);
  /**
   * The SQL types of the parameters, as a list or keyed by name. If this is omitted or lists only names, the function
   * accepts any arguments.
   */
  readonly parameters?: readonly string[] | Readonly<Record<string, string>>;
  /**
   * Produces the rows for one call, as objects or as arrays in column order. It may be a generator, which is read
   * lazily.
   */
  readonly rows: (...args: any[]) => Iterable<object>;
}

/** The options of `Database.procedure`. */
export interface ProcedureOptions {
  /** The SQL types of the parameters. Each may start with a mode, as in `'OUT INTEGER'` or `'INOUT TEXT'`. */
  readonly params?: readonly string[];
}

/** The options of `Database.explain`. */
export interface ExplainOptions {
  /** Also runs the statement, to count rows and time each pipeline. A write is rolled back. The default is `false`. */
  readonly analyze?: boolean;
  /** The values of the statement's parameters for `analyze`, in order or by name. */
  readonly params?: readonly unknown[] | Readonly<Record<string, unknown>>;
}
