// ALTER TABLE … ALTER COLUMN: changes a column's type, default, nullability or identity options. Where the stored
// values must change, a generated query computes the new ones. `alter-table.ts` dispatches to here.

import { bindType, tryConvert } from '../../../compiler/bind/conversions.js';
import { inUtc } from '../../../compiler/bind/instants.js';
import { forColumn } from '../../../compiler/bind/padding.js';
import { findIdentity } from '../../../compiler/bind/sequence-functions.js';
import { assign } from '../../../compiler/bind/target.js';
import type * as Tree from '../../../grammar/index.js';
import {
  columnAt,
  describe,
  type ColumnDescriptor,
  type ConstraintDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
  type StoredSql,
  type SequenceDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { hasPadding, representationOf, resolveCast, typeToSql } from '../../../runtime/types/index.js';
import { ruleOf } from '../../../runtime/storage/counters.js';
import { dependentsOf } from './dependents.js';
import type { SchemaEditor } from './editor.js';
import { refillIndexColumns } from './index-columns.js';
import { validate } from './indexes.js';
import { changeProvider } from './rebuild.js';
import { requireNoNull, rewriteColumn } from './rewrite-column.js';
import { convertDefault, defineDefault } from './row-expressions.js';
import { setNextValue, newCounter, optionsOf, explicitBounds, newIdentity, alterSequence } from './sequences.js';

/** Replaces the descriptor of one column, and returns the table's new descriptor. */
export function putColumn(editor: SchemaEditor, tableId: number, column: ColumnDescriptor): TableDescriptor {
  const table = editor.table(tableId);
  return editor.put({ ...table, columns: table.columns.map((other) => (other.slot === column.slot ? column : other)) });
}

/** Computes a generated column's value for every existing row. */
export function computeGenerated(editor: SchemaEditor, table: TableDescriptor, column: ColumnDescriptor): void {
  rewriteColumn(editor, table, column, (target) =>
    inUtc(() =>
      target.bindStored(column.generated!, target.fields, (tree, scope) =>
        assign(scope.bind(tree, column.type), column, scope.context),
      ),
    ),
  );
}

function alter(editor: SchemaEditor, table: TableDescriptor, column: ColumnDescriptor, apply: () => unknown): void {
  changeProvider(editor, table, column, 'alter column', `alter column ${column.label} of ${describe(table)}`, apply);
}

/** Changes a column's type. It converts the values, or computes them by `using`, recomputes generated columns, and checks the constraints again. */
export function setType(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  spec: Tree.TypeSpec,
  using?: StoredSql,
): void {
  const type = bindType(spec, editor.scope(undefined).context);
  const identity = column.identity && {
    ...continuedCounter(editor, table, { ...column, type }, explicitBounds(column.identity, column.type), spec.at),
    always: column.identity.always,
  };
  const altered = { ...column, type, ...(identity && { identity }) };
  const isUser = Boolean(type.user ?? column.type.user);
  if (using && column.generated)
    fail(
      SqlState.GENERATED_COLUMN_ASSIGNED,
      `Column ${column.label} is generated, so its new type takes no USING`,
      spec.at,
    );
  if (!using && (isUser ? type.user?.id !== column.type.user?.id : !resolveCast(column.type, type, 'explicit'))) {
    fail(
      SqlState.INVALID_COLUMN_TYPE_CHANGE,
      `Column ${column.label} cannot be changed from ${typeToSql(column.type)} to ${typeToSql(type)}`,
      spec.at,
    );
  }
  const dropsPadding = hasPadding(column.type) && !hasPadding(type);
  const keepsValues =
    !using &&
    (isUser ||
      (!dropsPadding &&
        resolveCast(column.type, type, 'assign') === 'same' &&
        representationOf(column.type) === representationOf(type)));
  const generated = dependentsOf(editor, table, column.slot).flatMap((dependent) =>
    dependent.column?.generated ? dependent.column.slot : [],
  );
  alter(editor, table, column, () => {
    if (!keepsValues) {
      rewriteColumn(editor, table, altered, (target, { context }) => {
        if (using)
          return target.bindStored(using, target.fields, (tree, scope) =>
            assign(scope.bind(tree, type), altered, scope.context),
          );
        const old = forColumn(target.oldValue(column.slot), type);
        return tryConvert(old, type, 'assign', context) ?? tryConvert(old, type, 'explicit', context)!;
      });
    }
    const current = putColumn(editor, table.id, altered);
    if (column.default)
      putColumn(editor, table.id, { ...altered, default: convertDefault(editor, current, column, type, spec.at) });
  });
  for (const slot of [...generated, ...(altered.generated ? [altered.slot] : [])])
    computeGenerated(editor, editor.table(table.id), columnAt(editor.table(table.id), slot));
  const refilled = refillIndexColumns(editor, table.id, [column.slot, ...generated]);
  const keepsRows = refilled.length === 0 && keepsValues && generated.length === 0 && !altered.generated;
  // Rounding can make keys equal or break a reference. A check can break even on the same values, as the type
  // decides what its operators do.
  const rules = [keys.indexes, keys.constraints, keys.references].flatMap((key) =>
    editor.list<IndexDescriptor | ConstraintDescriptor>(key, table.id),
  );
  for (const rule of rules)
    if (!keepsRows || ('condition' in rule && rule.columns.includes(column.slot))) validate(editor, rule);
}

/** Sets a column's default, or drops it if there is no `value`. */
export function setDefault(
  editor: SchemaEditor,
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
  editor: SchemaEditor,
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

/**
 * Creates an identity counter with new options. It continues from the old one's position, unless `restart` gives a
 * value or is `true`, which means the start value.
 */
function continuedCounter(
  editor: SchemaEditor,
  table: TableDescriptor,
  { identity, type }: ColumnDescriptor,
  options: Tree.SequenceOptions,
  at: number,
  restart?: bigint | true,
) {
  const counters = editor.executor.countersOf(table.id);
  const counter = newCounter(editor, table, type, { ...optionsOf(identity!), ...options }, at);
  editor.executor.drawn.carryOver(identity!.id, counter.id);
  if (typeof restart === 'bigint') setNextValue(editor, counter, restart, at);
  if (restart !== undefined || (!counters.last.has(identity!.id) && counter.start === identity!.start)) return counter;
  // The next value stays what it would have been, even if the increment changes.
  const next = counters.peek(ruleOf(identity!, ''));
  if (next === null) counters.set(counter.id, counters.last.get(identity!.id));
  else setNextValue(editor, counter, BigInt(next), at);
  return counter;
}

/** Changes the options of an identity column, or restarts it. */
export function setIdentity(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  node: Omit<Extract<Tree.TableChange, { kind: 'SetIdentity' }>, 'kind' | 'column'>,
  at: number,
): void {
  const { identity } = column;
  if (!identity) fail(SqlState.NOT_AN_IDENTITY_COLUMN, `Column ${column.label} is not an identity`, at);
  const old = optionsOf(identity);
  const { restart, start = old.start, increment = old.increment, cycle = old.cycle, always = identity.always } = node;
  putColumn(editor, table.id, {
    ...column,
    identity: { ...continuedCounter(editor, table, column, { start, increment, cycle }, at, restart), always },
  });
}

/** Makes a column an identity. Its counter starts afresh, whatever values the column has. */
export function addIdentity(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  { identity, column: { at } }: Extract<Tree.TableChange, { kind: 'AddIdentity' }>,
): void {
  if (column.default || column.generated || column.identity)
    fail(SqlState.CONFLICTING_COLUMN_DEFAULTS, `Column ${column.label} has a default or is generated already`, at);
  if (table.columns.some((other) => other.identity))
    fail(SqlState.MULTIPLE_IDENTITY_COLUMNS, `Table ${table.label} can have only one identity column`, at);
  if (!column.notNull)
    fail(SqlState.IDENTITY_COLUMN_NOT_NULLABLE, `Column ${column.label} must be NOT NULL to be an identity`, at);
  putColumn(editor, table.id, { ...column, identity: newIdentity(editor, table, column.type, identity, at) });
}

/** Turns an identity or a generated column into an ordinary one, which keeps its values. */
export function dropGeneration(
  editor: SchemaEditor,
  table: TableDescriptor,
  column: ColumnDescriptor,
  { what, ifExists, column: { at } }: Extract<Tree.TableChange, { kind: 'DropGeneration' }>,
): void {
  const field = what === 'IDENTITY' ? 'identity' : 'generated';
  if (column[field]) putColumn(editor, table.id, { ...column, [field]: undefined });
  else if (!ifExists)
    fail(SqlState.NOT_AN_IDENTITY_COLUMN, `Column ${column.label} has no ${what.toLowerCase()} to drop`, at);
}

/** Runs ALTER SEQUENCE, which may also name an identity column's counter, as `table_column_seq`. */
export function alterCounter(editor: SchemaEditor, node: Tree.AlterSequence): void {
  const { name, options, at } = node;
  const { resolver } = editor;
  const sequence = resolver.find<SequenceDescriptor>('sequence', name);
  if (sequence) {
    editor.requireOwnership(sequence, name.at);
    return alterSequence(editor, sequence, node);
  }
  const found = findIdentity(resolver, name);
  if (!found)
    return node.ifExists ? undefined : resolver.missing('sequence', name, SqlState.UNDEFINED_OBJECT, 'sequence');
  const { table, column } = found;
  editor.requireOwnership(table, name.at);
  const { restart, type, ...changed } = options;
  if (type)
    fail(SqlState.FEATURE_NOT_SUPPORTED, `The counter of column ${column.label} has that column's type`, type.at);
  const counter = continuedCounter(editor, table, column, changed, at, restart);
  putColumn(editor, table.id, { ...column, identity: { ...counter, always: column.identity!.always } });
}
