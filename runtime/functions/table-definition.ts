// How a built-in set-returning function is defined. table-functions.ts lists the definitions.

import type { WorkMeter } from '../types/operation.js';
import type { SqlType, Value } from '../types/types.js';
import type { Argument } from './definition.js';

/** A set-returning function that is resolved for one call. */
export interface TableOverload {
  readonly params: readonly SqlType[];
  /** A column without a label is named after the call's alias, or else after the function. */
  readonly columns: readonly { readonly label?: string; readonly type: SqlType }[];
  /** Any argument may be NULL. A row is read before the next is asked for, so all rows may be one array. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  readonly rows: (meter: WorkMeter, ...args: any[]) => Iterable<readonly Value[]>;
  /** The planner's estimate. */
  readonly expectedRows: number;
}

/**
 * Resolves a function for the arguments of a call, or returns `undefined` if it does not accept them. `declared` has the
 * call's column definition list, as in `AS t (a INT, b TEXT)`, for a function whose columns are those.
 */
export type TableDefinition = (
  args: readonly Argument[],
  declared?: readonly { readonly label: string; readonly type: SqlType }[],
) => TableOverload | undefined;

/** Definitions by SQL name, in upper case. */
export type TableFunctionTable = Readonly<Record<string, TableDefinition>>;
