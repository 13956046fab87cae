// The types of the public API that running a statement produces. `api/types.ts` re-exports them.

/** A row as an object, keyed by column name. It is the row type of a statement that is given no type argument. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyRow = Record<string, any>;

/** A condition worth knowing about that did not make the statement fail. See `Statement.warnings`. */
export interface Warning {
  /** The five-character SQLSTATE code, such as `01003` for an aggregate that left out a NULL. */
  sqlState: string;
  /** A description for people. Programs should test `sqlState`. */
  message: string;
}

/** Describes the trigger that called a procedure. Reading a member after the procedure has returned is an error. */
export interface TriggerContext {
  /** The trigger's name, as it was declared. */
  readonly name: string;
  /** Whether the trigger fires before or after the rows are changed. */
  readonly timing: 'BEFORE' | 'AFTER';
  /** The kind of change that fired the trigger. */
  readonly event: 'INSERT' | 'UPDATE' | 'DELETE';
  /** The name of the table that is being changed. */
  readonly table: string;
  /** The text of the statement that fired the trigger. */
  readonly statement: string;
  /** The names of the columns that the statement writes. */
  readonly columns: readonly string[];
  /** The row before the change. It is `null` for an INSERT, and in a statement trigger. */
  readonly old: AnyRow | null;
  /** The row after the change. It is `null` for a DELETE, and in a statement trigger. */
  readonly new: AnyRow | null;
  /** The rows before the change: all of them in a statement trigger, one in a row trigger, and none for an INSERT. */
  readonly oldRows: readonly AnyRow[];
  /** The rows after the change: all of them in a statement trigger, one in a row trigger, and none for a DELETE. */
  readonly newRows: readonly AnyRow[];
}
