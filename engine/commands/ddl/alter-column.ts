import { bindType, tryConvert } from '../../../compiler/bind/conversions.js';
import { assign, type Target } from '../../../compiler/bind/target.js';
import type { Scope } from '../../../compiler/bind/scope.js';
import type { Expression } from '../../../compiler/plan/nodes.js';
import type * as Tree from '../../../grammar/index.js';
import {
  columnAt,
  describe,
  type ColumnDescriptor,
  type ConstraintDescriptor,
  type Counter,
  type IndexDescriptor,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { integerRange, representationOf, resolveCast, typeToSql, type SqlType } from '../../../runtime/types/index.js';
import { ruleOf } from '../../../runtime/storage/counters.js';
import { runInternalQuery, tableQuery } from '../../execution/internal-queries.js';
import { dependentsOf } from './dependents.js';
import type { Editor } from './editor.js';
import { validate } from './indexes.js';
import { change } from './rebuild.js';
import { defineDefault } from './row-expressions.js';
import { makeDue, newCounter, optionsOf } from './sequences.js';
import { findNull } from './validation.js';

export function putColumn(editor: Editor, tableId: number, column: ColumnDescriptor): TableDescriptor {
  const table = editor.table(tableId);
  return editor.put({ ...table, columns: table.columns.map((other) => (other.slot === column.slot ? column : other)) });
}

/** Stores a column anew, with values from a query over the table as the catalog has it now. It fires no trigger. */
export function refill(
  editor: Editor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  valueOf: (target: Target, scope: Scope) => Expression,
): void {
  const { slot } = column;
  editor.rewrite(table, (rows) => {
    rows.setColumn(slot, representationOf(column.type));
    const query = tableQuery(table, (target, scope) => ({ values: [target.scan.rowId, valueOf(target, scope)] }));
    if (rows.rowCount > 0)
      for (const [rowId, value] of runInternalQuery(editor.executor, query)) rows.write(rowId as number, slot, value);
    for (const segment of rows.segments) segment.packStrings();
    rows.indexes.forEach(
      (tree, indexSlot) => tree?.shape.columns.includes(slot) && rows.setIndex(indexSlot, tree.shape),
    );
  });
  requireNoNull(editor, table, column, SqlState.REFILLED_COLUMN_HAS_NULL);
}

export function requireNoNull(
  editor: Editor,
  table: TableDescriptor,
  { slot, label, notNull }: ColumnDescriptor,
  sqlState: SqlState,
): void {
  if (notNull && findNull(editor.rowsOf(table), slot))
    fail(sqlState, `Column ${label} of ${describe(table)} cannot be NOT NULL, as it has a NULL`);
}

export function computeGenerated(editor: Editor, table: TableDescriptor, column: ColumnDescriptor): void {
  refill(editor, table, column, (target) =>
    target.bindStored(column.generated!, target.fields, (tree, scope) =>
      assign(scope.bind(tree, column.type), column, scope.context),
    ),
  );
}

function alter(editor: Editor, table: TableDescriptor, column: ColumnDescriptor, apply: () => unknown): void {
  change(editor, table, column, 'alter column', `alter column ${column.label} of ${describe(table)}`, apply);
}

/** A bound that is only that of a counter's type changes with the type. */
function ownBounds(counter: Counter, type: SqlType): Tree.SequenceOptions {
  const { min, max } = optionsOf(counter);
  const [least, most] = integerRange(type);
  return { min: min === least ? undefined : min, max: max === most ? undefined : max };
}

export function setType(editor: Editor, table: TableDescriptor, column: ColumnDescriptor, spec: Tree.TypeSpec): void {
  const type = bindType(spec, editor.scope(undefined).context);
  const identity = column.identity && {
    ...continued(editor, table, { ...column, type }, ownBounds(column.identity, column.type), spec.at),
    always: column.identity.always,
  };
  const altered = { ...column, type, ...(identity && { identity }) };
  const isUser = Boolean(type.user ?? column.type.user);
  if (isUser ? type.user?.id !== column.type.user?.id : !resolveCast(column.type, type, 'explicit')) {
    fail(
      SqlState.INVALID_COLUMN_TYPE_CHANGE,
      `Column ${column.label} cannot be changed from ${typeToSql(column.type)} to ${typeToSql(type)}`,
      spec.at,
    );
  }
  const keepsValues =
    isUser ||
    (resolveCast(column.type, type, 'assign') === 'same' && representationOf(column.type) === representationOf(type));
  const generated = dependentsOf(editor, table, column.slot).flatMap((dependent) =>
    dependent.column?.generated ? dependent.column.slot : [],
  );
  alter(editor, table, column, () => {
    if (!keepsValues) {
      refill(editor, table, altered, (target, { context }) => {
        const old = target.oldValue(column.slot);
        return tryConvert(old, type, 'assign', context) ?? tryConvert(old, type, 'explicit', context)!;
      });
    }
    const current = putColumn(editor, table.id, altered);
    if (altered.default) defineDefault(editor, current, altered, altered.default);
  });
  for (const slot of [...generated, ...(altered.generated ? [altered.slot] : [])])
    computeGenerated(editor, editor.table(table.id), columnAt(editor.table(table.id), slot));
  const keepsRows = keepsValues && generated.length === 0 && !altered.generated;
  // Rounding can make keys equal or break a reference. A check can break even on the same values, as a CHAR's blanks
  // count once it is a VARCHAR.
  const rules = [keys.indexes, keys.constraints, keys.references].flatMap((key) =>
    editor.list<IndexDescriptor | ConstraintDescriptor>(key, table.id),
  );
  for (const rule of rules)
    if (!keepsRows || ('condition' in rule && rule.columns.includes(column.slot))) validate(editor, rule);
}

export function setDefault(
  editor: Editor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  value: Tree.Expression | undefined,
): void {
  if (column.generated)
    fail(SqlState.CONFLICTING_COLUMN_DEFAULTS, `Column ${column.label} is generated, so it has no default`, value?.at);
  // As in Derby, an identity is a kind of default, which another one replaces.
  putColumn(editor, table.id, {
    ...column,
    identity: undefined,
    default: value && defineDefault(editor, table, column, value),
  });
}

export function setNotNull(
  editor: Editor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  notNull: boolean,
  at: number,
): void {
  const isInKey = editor
    .list<ConstraintDescriptor>(keys.constraints, table.id)
    .some(({ type, columns }) => type === 'PRIMARY KEY' && columns.includes(column.slot));
  if (!notNull && (isInKey || column.identity))
    fail(
      isInKey ? SqlState.PRIMARY_KEY_COLUMN_NOT_NULLABLE : SqlState.IDENTITY_COLUMN_NOT_NULLABLE,
      `Column ${column.label} is ${isInKey ? 'in the primary key' : 'an identity'}, so it cannot be NULL`,
      at,
    );
  requireNoNull(editor, table, { ...column, notNull }, SqlState.EXISTING_ROW_VIOLATES_NOT_NULL);
  alter(editor, table, column, () => putColumn(editor, table.id, { ...column, notNull }));
}

/** A counter with other options that carries on where the column's has got to. */
function continued(
  editor: Editor,
  table: TableDescriptor,
  { identity, type }: ColumnDescriptor,
  options: Tree.SequenceOptions,
  at: number,
  restart?: bigint | true,
) {
  const counters = editor.executor.countersOf(table.id);
  const counter = newCounter(editor, table, type, { ...optionsOf(identity!), ...options }, at);
  if (typeof restart === 'bigint') makeDue(editor, counter, restart, at);
  if (restart !== undefined || !counters.last.has(identity!.id)) return counter;
  // The value that was due next stays due, whatever the increment.
  const due = counters.peek(ruleOf(identity!, ''));
  if (due === null) counters.set(counter.id, counters.last.get(identity!.id));
  else makeDue(editor, counter, BigInt(due), at);
  return counter;
}

export function setIdentity(
  editor: Editor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  node: Omit<Extract<Tree.TableChange, { kind: 'SetIdentity' }>, 'kind' | 'column'>,
  at: number,
): void {
  const { identity } = column;
  if (!identity) fail(SqlState.NOT_AN_IDENTITY_COLUMN, `Column ${column.label} is not an identity`, at);
  const old = optionsOf(identity);
  const { restart, increment = old.increment, cycle = old.cycle, always = identity.always } = node;
  putColumn(editor, table.id, {
    ...column,
    identity: { ...continued(editor, table, column, { increment, cycle }, at, restart), always },
  });
}
