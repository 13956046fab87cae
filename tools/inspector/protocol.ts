// The messages between the inspector's page and the Web Worker that holds its database. The page calls the `Methods`,
// which worker/workbench.ts implements. Every type here must survive structured cloning.
import type { ColumnInfo, Database, Dependency, Explanation, ParameterInfo, PlanNode } from '../../engine/index.js';

export type Schema = ReturnType<Database['schema']>;

export type SchemaObject = Schema['objects'][number];
export type Relation = Extract<SchemaObject, { kind: 'table' | 'view' }>;

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The editor's text with its selection, which may be just a cursor. */
export interface EditorText extends Span {
  readonly text: string;
}

/** An error, as the page shows it. */
export interface Problem {
  readonly message: string;
  readonly sqlState?: string;
  /** The text at fault. */
  readonly span?: Span;
}

/** A statement that has a plan, with every stage of its compilation. */
export interface ExplainedStatement {
  readonly sql: string;
  readonly onlyReads: boolean;
  readonly explanation: Explanation;
  readonly parameters: readonly ParameterInfo[];
}

/** The result of compiling the statement at the cursor without running it. */
export interface CheckResult {
  /** The statement at the cursor. */
  readonly statement?: Span;
  readonly compiled?: ExplainedStatement;
  readonly problem?: Problem;
}

export interface Rows {
  readonly sql: string;
  readonly columns: readonly ColumnInfo[];
  readonly rows: readonly (readonly unknown[])[];
  /** Set if the query had more rows than the page takes. */
  readonly isTruncated: boolean;
}

export interface Compilation {
  readonly plan: PlanNode;
  readonly dependencies: readonly Dependency[];
}

/** A statement that is kept prepared, so that the Dependencies tab can show what DDL does to it. */
export interface WatchedStatement extends Compilation {
  readonly sql: string;
  readonly title?: string;
  readonly compilations: number;
  /** Present while the statement is invalid: the reason, and the plan or error that recompiling it would give. */
  readonly stale?: { readonly because: string; readonly next?: Compilation; readonly problem?: Problem };
  /** The reason for the last recompilation, and the plan before it. */
  readonly earlier?: { readonly because: string; readonly plan: PlanNode };
}

export interface State {
  readonly schema: Schema;
  readonly inTransaction: boolean;
  readonly watched: readonly WatchedStatement[];
}

export interface RunRequest extends EditorText {
  /**
   * `current` runs the selection, or else the statement at the cursor. `analyze` measures that statement and discards
   * its changes.
   */
  readonly mode: 'current' | 'all' | 'analyze';
  /** The text that was typed for each parameter. */
  readonly values: readonly string[];
  /** The statement that the tabs show now. It is recompiled if the request has no statement with a plan, as for DDL. */
  readonly subject?: string;
}

/** The result of a RunRequest. `rows` are those of the last query, and `changes` is the sum over all statements. */
export interface RunResult {
  readonly state: State;
  /** How many statements succeeded. */
  readonly statements: number;
  readonly milliseconds: number;
  readonly changes?: number;
  readonly rows?: Rows;
  readonly warnings: readonly string[];
  readonly compiled?: ExplainedStatement;
  readonly problem?: Problem;
}

export interface JournalEntry {
  readonly sql: string;
  readonly values: readonly string[];
}

/** All that a new worker needs to carry on where another was stopped. */
export interface Recovery {
  readonly bytes: Uint8Array;
  readonly journal: readonly JournalEntry[];
  readonly watched: readonly WatchedStatement[];
}

/**
 * The worker reports each change, so that the page can keep a `Recovery`. A checkpoint replaces the journal before it.
 */
export type Progress = { readonly entry: JournalEntry } | { readonly checkpoint: Uint8Array };

export interface Vocabulary {
  readonly keywords: readonly string[];
  readonly functionNames: readonly string[];
}

export interface Methods {
  vocabulary(): Vocabulary;
  open(recovery: Recovery): State;
  watch(statements: readonly Pick<WatchedStatement, 'sql' | 'title'>[]): State;
  forget(sql: string): State;
  check(source: EditorText): CheckResult;
  run(request: RunRequest): RunResult;
  serialize(): Uint8Array;
}

/** A message from the page to the worker. */
export interface Call {
  readonly id: number;
  readonly method: keyof Methods;
  readonly argument: unknown;
}

/** A message from the worker to the page: the answer to the call with that `id`, or a report of a change. */
export type Message =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly failure: string }
  | { readonly progress: Progress };
