// The contract between the engine and generated code. Every statement compiles to a subclass of `Activation` (Derby's
// term), which the engine calls with a store, the statement's arguments, and a `Host`: the services of the connection
// that runs it.
import type { ResourceGovernor } from './resource-governor.js';
import type { CheckDescriptor, IndexDescriptor, RoutineDescriptor } from '../catalog/descriptors.js';
import type { CounterRule } from '../storage/counters.js';
import type { Store } from '../storage/store.js';
import type { Exact, Value } from '../types/types.js';
import type { DrawnValues } from './drawn-values.js';
import type { Reference, WriteEffects } from './write-effects.js';

/** Values in internal form that the engine passes to a statement. The first may be a list of rows, as for a trigger. */
export type Inputs = readonly (Value | readonly Inputs[])[];

/** What generated code needs of the connection that runs it. */
export interface Host extends ResourceGovernor {
  /** The connection's temporary tables. */
  readonly temporary: Store;
  /** The statement's timestamp, which is the same at every call. */
  now(): Exact;
  transactionStart(): Exact;
  lastIdentity(): Exact | null;
  nextValue(rule: CounterRule): Exact;
  nextIdentity(rule: CounterRule): Exact;
  /** SETVAL. Unless `isCalled`, the counter gives `value` itself next. A NULL argument changes nothing. */
  setValue(rule: CounterRule, value: Exact | null, isCalled: boolean | null): Exact | null;
  readonly drawn: DrawnValues;
  /** The last identity value that the running write has generated, or null. It becomes `lastInsertRowid`. */
  generatedIdentity: Exact | null;
  /** The id of the row that a cursor is on, for WHERE CURRENT OF. */
  currentRow(cursor: string): number;
  /** Set when an aggregate skips a NULL, so that the engine raises the standard's warning. */
  droppedNull: boolean;
  /** Calls `run` with a procedure's context, which is valid only during that call. `run` returns the result sets. */
  callProcedure(routine: RoutineDescriptor, run: (context: unknown) => unknown): void;
  /**
   * Reports a key that a unique index now has twice. Like the next two, this is an error only if it is still true when
   * the constraint is checked: at the end of the statement, or at the commit if the constraint is deferred.
   */
  duplicate(index: IndexDescriptor, key: Value[]): void;
  /** Reports a foreign key value that has no parent row. */
  orphan(reference: Reference, key: Value[]): void;
  /** Reports that a row has failed a deferrable CHECK constraint. */
  unchecked(check: CheckDescriptor): void;
  /** Reports that a key which child rows refer to is about to be deleted, or changed to `newKey`. */
  referenced(reference: Reference, key: Value[], newKey: Value[] | null): void;
  /** Fires the BEFORE triggers for these row images: all of them, or only the row or the statement triggers. */
  fireBefore(effects: WriteEffects, images: Inputs[], forEach?: 'ROW' | 'STATEMENT'): void;
  /** Queues the AFTER triggers, which fire once the statement's cascades are done and its constraints hold. */
  queueAfter(effects: WriteEffects, images: Inputs[]): void;
}

/**
 * The base of every generated class. A class has one of the methods `all`, `get`, `iterate` and `run`, and the
 * pipelines that this calls. It keeps no state, so one instance serves every connection and fork, and is reentrant.
 */
export class Activation {
  declare all: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host) => unknown[];
  declare get: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host) => unknown;
  /** The generator's first step captures the tables and checks the arguments, and yields no row. */
  declare iterate: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host) => Generator<unknown>;
  /** Returns how many rows it changed, and adds those of RETURNING to `rows`. */
  declare run: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host, rows: unknown[]) => number;
}
