import type {
  CheckDescriptor,
  ForeignKeyDescriptor,
  IndexDescriptor,
  TableDescriptor,
  TriggerDescriptor,
  WriteEvent,
} from '../catalog/descriptors.js';

/** A foreign key with the tables and trees on both of its sides. */
export interface Reference {
  readonly constraint: ForeignKeyDescriptor;
  readonly child: TableDescriptor;
  readonly parent: TableDescriptor;
  readonly parentColumns: readonly number[];
  readonly parentIndexSlot: number;
}

/** All that one kind of change to a table sets off. It lists only what the changed columns concern. */
export interface WriteEffects {
  readonly table: TableDescriptor;
  readonly event: WriteEvent;
  /** The slots that it writes. */
  readonly columns: readonly number[];
  /** One for each tree to keep up: a unique one, if the tree has any. */
  readonly indexes: readonly IndexDescriptor[];
  /** Every unique index among them, with those that share a tree. */
  readonly uniques: readonly IndexDescriptor[];
  readonly checks: readonly CheckDescriptor[];
  /** The table's own foreign keys. */
  readonly parents: readonly Reference[];
  /** The foreign keys that refer to it. */
  readonly children: readonly Reference[];
  readonly before: readonly TriggerDescriptor[];
  readonly after: readonly TriggerDescriptor[];
  /** The slots that those triggers read. */
  readonly captures: readonly number[];
}

/**
 * A changed row reaches a trigger as an array, its image, which holds each captured column's old and new value.
 * The first element is left for the list of all the statement's images.
 */
export function imagePosition(slot: number, age: 'OLD' | 'NEW'): number {
  return 1 + slot * 2 + (age === 'NEW' ? 1 : 0);
}
