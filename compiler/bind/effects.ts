// Works out from the catalog what a write to a table involves besides changing the row: the indexes to maintain, the
// constraints to check and the triggers to fire. An UPDATE gets only those that concern the columns it sets. Called by
// target.ts for each action of a write.

import type {
  ConstraintDescriptor,
  ForeignKeyDescriptor,
  IndexDescriptor,
  ReferencedKey,
  TableDescriptor,
  TriggerDescriptor,
  WriteEvent,
} from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
import type { Reference, WriteEffects } from '../../runtime/execution/write-effects.js';
import type { Context } from './context.js';
import type { Resolver } from './resolver.js';

/** Looks up the two tables and the parent key of a foreign key. */
export function referenceOf(constraint: ForeignKeyDescriptor, resolver: Pick<Resolver, 'byId'>): Reference {
  const key = resolver.byId<ReferencedKey>(constraint.parentKey);
  return {
    constraint,
    child: resolver.byId<TableDescriptor>(constraint.table),
    parent: resolver.byId<TableDescriptor>(constraint.parent),
    parentColumns: key.columns,
    parentIndexSlot: key.kind === 'index' ? key.slot : key.indexSlot,
  };
}

/** Collects the effects of one kind of write. `columns` are the slots that an UPDATE sets. */
export function effectsOf(
  table: TableDescriptor,
  event: WriteEvent,
  columns: readonly number[],
  { binding, resolver }: Context,
): WriteEffects {
  const { recorder } = binding;
  const touches = (slots: readonly number[]): boolean =>
    event !== 'UPDATE' || slots.some((slot) => columns.includes(slot));
  const touched = recorder.of<IndexDescriptor>(keys.indexes, table.id).filter((index) => touches(index.columns));
  const uniques = event === 'DELETE' ? [] : touched.filter((index) => index.unique);
  const constraints =
    event === 'DELETE'
      ? []
      : recorder
          .of<ConstraintDescriptor>(keys.constraints, table.id)
          .filter((constraint) => touches(constraint.columns));
  const referring = event === 'INSERT' ? [] : recorder.of<ForeignKeyDescriptor>(keys.references, table.id);
  const triggers = recorder
    .of<TriggerDescriptor>(keys.triggers, table.id)
    .filter((trigger) => trigger.enabled && trigger.event === event && (!trigger.columns || touches(trigger.columns)));
  // The columns that the triggers read, which the write has to copy from each changed row.
  const captured = triggers.flatMap(({ captures }) =>
    captures === 'ALL' ? table.columns.map((column) => column.slot) : captures,
  );
  return {
    table,
    event,
    columns,
    // Indexes with the same slot share a B+tree, which must be maintained only once.
    indexes: [...new Map([...touched, ...uniques].map((index) => [index.slot, index])).values()],
    uniques,
    checks: constraints.filter((constraint) => constraint.type === 'CHECK'),
    parents: constraints
      .filter((constraint) => constraint.type === 'FOREIGN KEY')
      .map((key) => referenceOf(key, resolver)),
    children: referring
      .map((key) => referenceOf(key, resolver))
      .filter((reference) => touches(reference.parentColumns)),
    before: triggers.filter((trigger) => trigger.timing === 'BEFORE'),
    after: triggers.filter((trigger) => trigger.timing === 'AFTER'),
    captures: [...new Set(captured)].sort((a, b) => a - b),
  };
}
