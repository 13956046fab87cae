// The option and result types of the public API. Those that lower folders produce are declared there, and re-exported here.

export type { PlanNode } from '../../compiler/plan/describe.js';
export type { Dependency, Explanation } from '../commands/explanation.js';
export type { AnyRow, TriggerContext, Warning } from '../execution/public-types.js';

/* eslint-disable @typescript-eslint/no-explicit-any */

export interface DatabaseOptions {
  /** Refuses every change, takes no lock, and never touches the file. */
  readonly readonly?: boolean;
  readonly fileMustExist?: boolean;
  /** `full`: a commit returns once it is on disk. `normal`: a power cut may lose the last commits, never the database. */
  readonly durability?: 'full' | 'normal';
  /** How DECIMAL values come back. The default, `string`, is exact. */
  readonly decimals?: 'string' | 'number';
  /** Milliseconds, after which a statement fails with XCL52. */
  readonly statementTimeout?: number;
  /** Another thread sets its first element to stop the running statement with 57014, which clears it again. */
  readonly interrupt?: Int32Array;
  /** The bytes that one statement may hold for its work and result, past which it fails with 53200. */
  readonly memoryLimit?: number;
  /** The objects whose own members `EXTERNAL NAME 'module.member'` may name. */
  readonly modules?: Readonly<Record<string, object>>;
  /** Optimizer passes to leave out, to see what they do or to narrow down a fault. */
  readonly disabledPasses?: readonly string[];
}

export interface RunResult {
  changes: number;
  /** The last identity value that the statement drew, or 0. */
  lastInsertRowid: number | bigint;
}

export interface ColumnInfo {
  /** Its key in a row. */
  name: string;
  /** As SQL spells it, such as `DECIMAL(10,2)`. */
  type: string;
  nullable: boolean;
}

export interface ParameterInfo {
  /** That of a `:name` parameter, without the colon. */
  name: string | null;
  type: string;
  nullable: boolean;
}

export interface StatementStats {
  executions: number;
  /** How many plans the statement has had, from 1. */
  compilations: number;
  /** Why it was last compiled again, such as `CREATE INDEX users_age`. */
  invalidatedBy: string | null;
}

export interface CursorOptions {
  /** For WHERE CURRENT OF. Without one, a name is made up. */
  readonly name?: string;
  /** Lets it move in any direction, over the rows as they were when it was opened. */
  readonly scroll?: boolean;
  /** Keeps it open over a commit. */
  readonly hold?: boolean;
  readonly maxRows?: number;
}

export interface FunctionOptions {
  /** An SQL type. */
  readonly returns: string;
  /** SQL types. Without them it takes whatever it is given. */
  readonly params?: readonly string[];
  /** The same arguments always give the same result, so a call on constants is made once. */
  readonly deterministic?: boolean;
}

export interface AggregateOptions<State = any> {
  readonly returns: string;
  readonly params?: readonly string[];
  /** A group's first state, or a function that makes it. */
  readonly start?: State | (() => State);
  /** Returns the next state, or nothing if it has changed the one that it got. A NULL first argument is skipped. */
  readonly step: (state: State, ...args: any[]) => State | void;
  /** Over a window it is called between steps, so it must leave the state as it is. */
  readonly result?: (state: State) => unknown;
}

export interface TableOptions {
  /** Names with their SQL types, or a function that gives them for a call's literal arguments. */
  readonly columns: Readonly<Record<string, string>> | ((...args: any[]) => Readonly<Record<string, string>>);
  /** The SQL types of its arguments, or their names with their types. Without types it takes whatever it is given. */
  readonly parameters?: readonly string[] | Readonly<Record<string, string>>;
  /** Gives objects, or arrays in the order of the columns. */
  readonly rows: (...args: any[]) => Iterable<object>;
}

export interface ProcedureOptions {
  /** SQL types, each of which may start with OUT or INOUT. */
  readonly params?: readonly string[];
}

export interface ExplainOptions {
  /** Runs the statement, counting rows and timing pipelines. A write is rolled back. */
  readonly analyze?: boolean;
  readonly params?: readonly unknown[] | Readonly<Record<string, unknown>>;
}
