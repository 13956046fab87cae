import type { SessionOptions } from '../session.js';

export interface WorkerStart extends SessionOptions {
  readonly interrupt: Int32Array;
}

/** The worker answers each in turn, and once when it has opened the database. */
export type Request =
  | { readonly kind: 'run'; readonly text: string; readonly columns: number }
  | { readonly kind: 'complete'; readonly line: string; readonly statement: string }
  | { readonly kind: 'close' };

export interface Reply {
  /** The worker has closed the database, or could not open it, and ends. */
  readonly isOver?: boolean;
  readonly hasFailed?: boolean;
  readonly inTransaction?: boolean;
  /** The candidates, and the end of the line that they replace. */
  readonly completion?: [string[], string];
}
