// The root of the syntax tree, and the nodes for transaction control, session settings, EXPLAIN and EXECUTE STATEMENT.

import type { Name, QualifiedName, Span } from './common.js';
import type { Action, Definition } from './definitions.js';
import type { Expression } from './queries.js';

export type Statement = Action | Definition | Control | Explain | ExecuteStatement;

/** Statements about the connection and its transaction. */
export type Control = Span &
  (
    | { readonly kind: 'Begin'; readonly locks?: boolean }
    | { readonly kind: 'Commit' | 'Rollback' | 'SetIsolation' }
    | { readonly kind: 'Savepoint'; readonly name: Name; readonly unique: boolean }
    | { readonly kind: 'RollbackTo' | 'Release'; readonly name?: Name }
    /** Without `zone`, a parameter gives it. */
    | { readonly kind: 'SetTimeZone'; readonly zone?: string }
    | { readonly kind: 'SetSchema'; readonly name: Name | 'USER' | 'PARAMETER' }
    | { readonly kind: 'SetRole'; readonly name: Name | 'NONE' | 'PARAMETER' }
    | { readonly kind: 'SetConstraints'; readonly names: readonly QualifiedName[] | 'ALL'; readonly deferred: boolean }
    | { readonly kind: 'Checkpoint' }
    | { readonly kind: 'LockTable'; readonly name: QualifiedName; readonly exclusive: boolean }
  );

export interface Explain extends Span {
  readonly kind: 'Explain';
  readonly analyze: boolean;
  readonly code: boolean;
  readonly statement: Action;
}

export interface ExecuteStatement extends Span {
  readonly kind: 'ExecuteStatement';
  readonly name: QualifiedName;
  /** The arguments. `USING 1, 2`, `USING (1, 2)` and `USING VALUES (1, 2)` all give the same two. */
  readonly using?: readonly Expression[];
}
