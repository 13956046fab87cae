// Describes what a write must do besides changing its rows: the indexes to maintain, the constraints to check and the
// triggers to fire. The binder works it out, codegen/writes emits the code for it, and the engine runs the rest.
import type {
  CheckDescriptor,
  ForeignKeyDescriptor,
  IndexDescriptor,
  TableDescriptor,
  TriggerDescriptor,
  WriteEvent,
} from '../catalog/descriptors.js';

/** A foreign key, with its child and parent tables and the parent's index already looked up. */
export interface Reference {
  readonly constraint: ForeignKeyDescriptor;
  readonly child: TableDescriptor;
  readonly parent: TableDescriptor;
  readonly parentColumns: readonly number[];
  readonly parentIndexSlot: number;
}

/** The consequences of one kind of change to a table. It lists only those that the changed columns can affect. */
export interface WriteEffects {
  readonly table: TableDescriptor;
  readonly event: WriteEvent;
  /** The slots of the columns that the change writes. */
  readonly columns: readonly number[];
  /** One index for each B+tree to maintain. Where several share a tree, it is a unique one if there is any. */
  readonly indexes: readonly IndexDescriptor[];
  /** Every unique index on those trees, including those that share one. */
  readonly uniques: readonly IndexDescriptor[];
  readonly checks: readonly CheckDescriptor[];
  /** The table's own foreign keys. */
  readonly parents: readonly Reference[];
  /** The foreign keys that refer to the table. */
  readonly children: readonly Reference[];
  readonly before: readonly TriggerDescriptor[];
  readonly after: readonly TriggerDescriptor[];
  /** The slots of the columns that those triggers read. */
  readonly captures: readonly number[];
}

/**
 * Returns where a column's old or new value is in a row's image, the array in which a changed row reaches a trigger.
 * Element 0 is reserved for the list of all the statement's images.
 */
export function imagePosition(slot: number, age: 'OLD' | 'NEW'): number {
  return 1 + slot * 2 + (age === 'NEW' ? 1 : 0);
}
