import type { ColumnInfo, Database, Dependency, Explanation, ParameterInfo, PlanNode } from '../../engine/index.js';

// What the page and its worker say to each other. All of it survives structured cloning.

export type Schema = ReturnType<Database['schema']>;

export type SchemaObject = Schema['objects'][number];
export type Relation = Extract<SchemaObject, { kind: 'table' | 'view' }>;

export interface Span {
  readonly from: number;
  readonly to: number;
}

/** The editor's text with its selection, which may be just a cursor. */
export interface Source extends Span {
  readonly text: string;
}

export interface Problem {
  readonly message: string;
  readonly sqlState?: string;
  /** The text at fault. */
  readonly span?: Span;
}

export interface Compiled {
  readonly sql: string;
  readonly onlyReads: boolean;
  readonly explanation: Explanation;
  readonly parameters: readonly ParameterInfo[];
}

export interface Checked {
  /** The statement at the cursor. */
  readonly statement?: Span;
  readonly compiled?: Compiled;
  readonly problem?: Problem;
}

export interface Rows {
  readonly sql: string;
  readonly columns: readonly ColumnInfo[];
  readonly rows: readonly (readonly unknown[])[];
  /** The query had more. */
  readonly isCut: boolean;
}

export interface Compilation {
  readonly plan: PlanNode;
  readonly dependencies: readonly Dependency[];
}

/** A prepared statement in the dependency graph. */
export interface Watched extends Compilation {
  readonly sql: string;
  readonly title?: string;
  readonly compilations: number;
  /** Present while it is invalid: why, and what compiling it again would give. */
  readonly stale?: { readonly because: string; readonly next?: Compilation; readonly problem?: Problem };
  /** The plan that it had before it was last compiled again. */
  readonly earlier?: { readonly because: string; readonly plan: PlanNode };
}

export interface State {
  readonly schema: Schema;
  readonly inTransaction: boolean;
  readonly watched: readonly Watched[];
}

export interface RunRequest extends Source {
  /** `current` is the selection or else the statement at the cursor, which `analyze` measures without keeping its changes. */
  readonly mode: 'current' | 'all' | 'analyze';
  /** As typed, one for each parameter. */
  readonly values: readonly string[];
  /** The statement whose stages are shown, to be compiled again if this request has none of its own. */
  readonly subject?: string;
}

export interface Outcome {
  readonly state: State;
  /** How many statements succeeded. */
  readonly statements: number;
  readonly milliseconds: number;
  readonly changes?: number;
  readonly rows?: Rows;
  readonly warnings: readonly string[];
  readonly compiled?: Compiled;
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
  readonly watched: readonly Watched[];
}

/** What lets the page keep a `Recovery`. A checkpoint replaces the journal before it. */
export type Progress = { readonly entry: JournalEntry } | { readonly checkpoint: Uint8Array };

export interface Vocabulary {
  readonly keywords: readonly string[];
  readonly functionNames: readonly string[];
}

export interface Methods {
  vocabulary(): Vocabulary;
  open(recovery: Recovery): State;
  watch(statements: readonly Pick<Watched, 'sql' | 'title'>[]): State;
  forget(sql: string): State;
  check(source: Source): Checked;
  run(request: RunRequest): Outcome;
  serialize(): Uint8Array;
}

export interface Call {
  readonly id: number;
  readonly method: keyof Methods;
  readonly argument: unknown;
}

export type Message =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly failure: string }
  | { readonly progress: Progress };
