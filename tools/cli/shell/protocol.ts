// The messages between the shell's main thread (remote.ts) and the worker thread that holds the database (worker.ts).
import type { SessionOptions } from '../session.js';

/** The worker's `workerData`. The main thread sets `interrupt[0]`, in shared memory, to stop a statement. */
export interface WorkerStart extends SessionOptions {
  readonly interrupt: Int32Array;
}

/** The worker sends one Reply when it has opened the database, and then one for each request. */
export type Request =
  | { readonly kind: 'run'; readonly text: string; readonly columns: number }
  | { readonly kind: 'complete'; readonly line: string; readonly statement: string }
  | { readonly kind: 'close' };

export interface Reply {
  /** Set if the worker has closed the database, or could not open it, and is about to exit. */
  readonly isOver?: boolean;
  readonly hasFailed?: boolean;
  readonly inTransaction?: boolean;
  /** The candidates, and the end of the line that they replace. */
  readonly completion?: [string[], string];
}
