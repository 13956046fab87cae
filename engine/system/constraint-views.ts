import {
  columnAt,
  type ConstraintDescriptor,
  type ForeignKeyDescriptor,
  type KeyDescriptor,
  type TableDescriptor,
} from '../../runtime/catalog/descriptors.js';
import { fullNameOf, integer, text, view, yesOrNo, type Columns, type Views } from './define-view.js';
import type { Reader } from './reader.js';

interface ColumnUse {
  readonly constraint: ConstraintDescriptor;
  readonly table: TableDescriptor;
  readonly slot: number;
  readonly position: number;
}

/** The columns of `owner`, as used by `constraint`. */
function usesOf(constraint: ConstraintDescriptor, owner: ConstraintDescriptor, reader: Reader): ColumnUse[] {
  const table = reader.get<TableDescriptor>(owner.table);
  return owner.columns.map((slot, at) => ({ constraint, table, slot, position: at + 1 }));
}

/** The key that a foreign key refers to, if the user may know of it. */
function parentKeyOf(constraint: ForeignKeyDescriptor, reader: Reader): KeyDescriptor | undefined {
  const key = reader.get<KeyDescriptor>(constraint.parentKey);
  return reader.sees(key) ? key : undefined;
}

const usedColumn = (): Columns<ColumnUse> => ({
  ...fullNameOf('table', ({ table }) => table),
  column_name: text(({ table, slot }) => columnAt(table, slot).label),
});

/** The views of INFORMATION_SCHEMA about constraints. */
export const constraintViews: Views = {
  TABLE_CONSTRAINTS: () =>
    view((reader) => reader.all('constraint')).with({
      ...fullNameOf('constraint', (constraint) => constraint),
      ...fullNameOf('table', ({ table }, reader) => reader.get<TableDescriptor>(table)),
      constraint_type: text(({ type }) => type),
      is_deferrable: yesOrNo(({ deferrable }) => deferrable),
      initially_deferred: yesOrNo(({ initiallyDeferred }) => initiallyDeferred),
      enforced: yesOrNo(() => true),
    }),

  KEY_COLUMN_USAGE: () =>
    view((reader) =>
      reader.all('constraint').flatMap((it) => (it.type === 'CHECK' ? [] : usesOf(it, it, reader))),
    ).with({
      ...fullNameOf('constraint', ({ constraint }) => constraint),
      ...usedColumn(),
      ordinal_position: integer(({ position }) => position),
      position_in_unique_constraint: integer((use) => (use.constraint.type === 'FOREIGN KEY' ? use.position : null)),
    }),

  REFERENTIAL_CONSTRAINTS: () =>
    view((reader) => reader.all('constraint').filter((it) => it.type === 'FOREIGN KEY')).with({
      ...fullNameOf('constraint', (constraint) => constraint),
      ...fullNameOf('unique_constraint', parentKeyOf),
      match_option: text(() => 'NONE'),
      update_rule: text(({ onUpdate }) => onUpdate),
      delete_rule: text(({ onDelete }) => onDelete),
    }),

  CHECK_CONSTRAINTS: () =>
    view((reader) => reader.all('constraint').filter((it) => it.type === 'CHECK')).with({
      ...fullNameOf('constraint', (check) => check),
      check_clause: text((check, reader) => reader.definition(check, check.condition.sql)),
    }),

  CONSTRAINT_COLUMN_USAGE: () =>
    view((reader) =>
      reader.all('constraint').flatMap((constraint) => {
        const owner = constraint.type === 'FOREIGN KEY' ? parentKeyOf(constraint, reader) : constraint;
        return owner ? usesOf(constraint, owner, reader) : [];
      }),
    ).with({ ...usedColumn(), ...fullNameOf('constraint', ({ constraint }) => constraint) }),
};
