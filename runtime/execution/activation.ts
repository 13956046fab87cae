import type { ResourceGovernor } from './resource-governor.js';
import type { CheckDescriptor, IndexDescriptor, RoutineDescriptor } from '../catalog/descriptors.js';
import type { CounterRule } from '../storage/counters.js';
import type { Store } from '../storage/store.js';
import type { Exact, Value } from '../types/types.js';
import type { Reference, WriteEffects } from './write-effects.js';

/** Values that the engine hands to a statement. The first may be a list of rows. */
export type Inputs = readonly (Value | readonly Inputs[])[];

/** What generated code needs of the connection that runs it. */
export interface Host extends ResourceGovernor {
  /** The connection's temporary tables. */
  readonly temporary: Store;
  /** The time of the statement, the same at every call. */
  now(): Exact;
  lastIdentity(): Exact | null;
  nextValue(rule: CounterRule): Exact;
  nextIdentity(rule: CounterRule): Exact;
  /** The id of the row that a cursor is on. */
  currentRow(cursor: string): number;
  /** Set by an aggregate that leaves out a NULL, which is worth a warning. */
  droppedNull: boolean;
  /** Runs a procedure with a context that is dead afterwards. What it returns are its result sets. */
  callProcedure(routine: RoutineDescriptor, run: (context: unknown) => unknown): void;
  /** A key that a unique index has twice. Like the next two, it is an error if still so when the rule applies. */
  duplicate(index: IndexDescriptor, key: Value[]): void;
  orphan(reference: Reference, key: Value[]): void;
  unchecked(check: CheckDescriptor): void;
  /** A key that other rows refer to is about to be deleted, or changed to `newKey`. */
  referenced(reference: Reference, key: Value[], newKey: Value[] | null): void;
  fireBefore(effects: WriteEffects, images: Inputs[], forEach?: 'ROW' | 'STATEMENT'): void;
  /** These fire once the statement's cascades are done and its constraints hold. */
  queueAfter(effects: WriteEffects, images: Inputs[]): void;
}

/**
 * The base of every generated class. A class has one method, `all`, `get`, `iterate` or `run`, and the pipelines
 * that it calls. It keeps no state, so it serves every connection and fork, and can be entered again.
 */
export class Activation {
  declare all: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host) => unknown[];
  declare get: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host) => unknown;
  /** Its first step takes hold of the tables and checks the arguments, and gives no row. */
  declare iterate: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host) => Generator<unknown>;
  /** Returns how many rows it changed, and adds those of RETURNING to `rows`. */
  declare run: (store: Store, args: readonly unknown[], inputs: Inputs, host: Host, rows: unknown[]) => number;
}
