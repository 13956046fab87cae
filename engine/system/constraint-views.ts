// The INFORMATION_SCHEMA views about constraints and their columns. Each is declared with `view` from `define-view.ts`,
// and lists only what the connection's user may see.

import {
  columnAt,
  type ConstraintDescriptor,
  type ForeignKeyDescriptor,
  type ReferencedKey,
  type TableDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { fullNameColumns, integer, text, view, yesOrNo, type Columns, type Views } from './define-view.js';
import type { CatalogReader } from './reader.js';

interface ColumnUse {
  readonly constraint: ConstraintDescriptor;
  readonly table: TableDescriptor;
  readonly slot: number;
  readonly position: number;
}

/** Returns a row for each column of `owner`, which is `constraint` itself or the key that it refers to. */
function usesOf(
  constraint: ConstraintDescriptor,
  owner: ConstraintDescriptor | ReferencedKey,
  reader: CatalogReader,
): ColumnUse[] {
  const table = reader.get<TableDescriptor>(owner.table);
  return owner.columns.map((slot, at) => ({ constraint, table, slot, position: at + 1 }));
}

/** The key that a foreign key refers to, if the user may know of it. */
function parentKeyOf(constraint: ForeignKeyDescriptor, reader: CatalogReader): ReferencedKey | undefined {
  const key = reader.get<ReferencedKey>(constraint.parentKey);
  return reader.sees(key) ? key : undefined;
}

const usedColumn = (): Columns<ColumnUse> => ({
  ...fullNameColumns('table', ({ table }) => table),
  column_name: text(({ table, slot }) => columnAt(table, slot).label),
});

export const constraintViews: Views = {
  TABLE_CONSTRAINTS: () =>
    view((reader) => reader.all('constraint')).with({
      ...fullNameColumns('constraint', (constraint) => constraint),
      ...fullNameColumns('table', ({ table }, reader) => reader.get<TableDescriptor>(table)),
      constraint_type: text(({ type }) => type),
      is_deferrable: yesOrNo(({ deferrable }) => deferrable),
      initially_deferred: yesOrNo(({ initiallyDeferred }) => initiallyDeferred),
      enforced: yesOrNo(() => true),
      nulls_distinct: text((key) => {
        if (key.type !== 'UNIQUE') return null;
        return key.nullsNotDistinct ? 'NO' : 'YES';
      }),
    }),

  KEY_COLUMN_USAGE: () =>
    view((reader) =>
      reader.all('constraint').flatMap((it) => (it.type === 'CHECK' ? [] : usesOf(it, it, reader))),
    ).with({
      ...fullNameColumns('constraint', ({ constraint }) => constraint),
      ...usedColumn(),
      ordinal_position: integer(({ position }) => position),
      position_in_unique_constraint: integer((use) => (use.constraint.type === 'FOREIGN KEY' ? use.position : null)),
    }),

  REFERENTIAL_CONSTRAINTS: () =>
    view((reader) => reader.all('constraint').filter((it) => it.type === 'FOREIGN KEY')).with({
      ...fullNameColumns('constraint', (constraint) => constraint),
      ...fullNameColumns('unique_constraint', parentKeyOf),
      match_option: text(({ matchFull }) => (matchFull ? 'FULL' : 'NONE')),
      update_rule: text(({ onUpdate }) => onUpdate),
      delete_rule: text(({ onDelete }) => onDelete),
    }),

  CHECK_CONSTRAINTS: () =>
    view((reader) => reader.all('constraint').filter((it) => it.type === 'CHECK')).with({
      ...fullNameColumns('constraint', (check) => check),
      check_clause: text((check, reader) => reader.definition(check, check.condition.sql)),
    }),

  CONSTRAINT_COLUMN_USAGE: () =>
    view((reader) =>
      reader.all('constraint').flatMap((constraint) => {
        const owner = constraint.type === 'FOREIGN KEY' ? parentKeyOf(constraint, reader) : constraint;
        return owner ? usesOf(constraint, owner, reader) : [];
      }),
    ).with({ ...usedColumn(), ...fullNameColumns('constraint', ({ constraint }) => constraint) }),
};
