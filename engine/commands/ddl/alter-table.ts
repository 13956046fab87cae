// ALTER TABLE. Adding a column and dropping a constraint are done here. The other changes are
// dispatched to `alter-column.ts`, `constraints.ts` and `drop.ts`.

import { columnNamed, findNamed } from '../../../compiler/bind/names.js';
import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  type ConstraintDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
  columnAt,
  type Named,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { representationOf } from '../../../runtime/types/index.js';
import {
  computeGenerated,
  setDefault,
  setIdentity,
  setNotNull,
  setType,
  addIdentity,
  dropGeneration,
} from './alter-column.js';
import { addConstraints, constraintNamed, alterConstraint } from './constraints.js';
import { withColumns } from './create-table.js';
import { dropColumn, dropObject } from './drop.js';
import type { SchemaEditor } from './editor.js';
import { requireFreeColumn } from './rename.js';
import { requireNoNull, rewriteColumn } from './rewrite-column.js';
import { defineConversion } from './row-expressions.js';

/** Applies the statement's changes in order, each to the result of the one before. */
export function alterTable(editor: SchemaEditor, node: Tree.AlterTable): void {
  if (node.ifExists && !editor.resolver.find('relation', node.name)) return;
  const { id } = editor.ownTable(node.name, 'ALTER TABLE');
  const retyped = new Set<number>();
  for (const step of node.changes) {
    if (step.kind === 'SetType') changeType(editor, editor.table(id), step, retyped);
    else alter(editor, editor.table(id), step, node.at);
  }
}

/** Changes a column's type. `retyped` has the slots of the columns that the statement has converted so far. */
function changeType(
  editor: SchemaEditor,
  table: TableDescriptor,
  step: Extract<Tree.TableChange, { kind: 'SetType' }>,
  retyped: Set<number>,
): void {
  const column = columnNamed(table, step.column);
  const using = step.using && defineConversion(editor, table, step.using);
  // In PostgreSQL every USING reads the row as it was before the statement, and those values are gone by now.
  if (using?.uses.some(({ id, columns }) => id === table.id && columns?.some((slot) => retyped.has(slot)))) {
    fail(
      SqlState.FEATURE_NOT_SUPPORTED,
      'USING cannot read a column whose type the same statement has already changed',
      step.using!.at,
    );
  }
  setType(editor, table, column, step.type, using);
  retyped.add(column.slot);
}

function alter(
  editor: SchemaEditor,
  table: TableDescriptor,
  step: Exclude<Tree.TableChange, { kind: 'SetType' }>,
  at: number,
): void {
  switch (step.kind) {
    case 'AddColumn':
      return addColumn(editor, table, step);
    case 'AddConstraint':
      return addConstraints(editor, table.id, [step.constraint]);
    case 'DropColumn':
      if (step.ifExists && !findNamed(table.columns, step.column.key)) return;
      return dropColumn(editor, table, columnNamed(table, step.column), step.behavior !== 'RESTRICT');
    case 'DropConstraint':
      return dropConstraint(editor, table, step, at);
    case 'AlterConstraint':
      return alterConstraint(editor, table, step);
    case 'AdoptIndex':
      return adoptIndex(editor, table, step);
    // Every constraint is valid from the moment that it is added.
    case 'ValidateConstraint':
      return void constraintNamed(editor, table, step.name);
    case 'AddIdentity':
      return addIdentity(editor, table, columnNamed(table, step.column), step);
    case 'DropGeneration':
      return dropGeneration(editor, table, columnNamed(table, step.column), step);
    case 'SetDefault':
      return setDefault(editor, table, columnNamed(table, step.column), step.default);
    case 'SetNotNull':
      return setNotNull(editor, table, columnNamed(table, step.column), step.notNull, step.column.at);
    case 'SetIdentity':
      return setIdentity(editor, table, columnNamed(table, step.column), step, step.column.at);
    // Derby's LOCKSIZE is accepted and ignored: there is only the one write lock.
    case 'SetLockSize':
      return;
  }
}

/** Adds a column, and fills it in the existing rows from its default, identity or generation expression. */
function addColumn(
  editor: SchemaEditor,
  old: TableDescriptor,
  step: Extract<Tree.TableChange, { kind: 'AddColumn' }>,
): void {
  if (step.ifNotExists && findNamed(old.columns, step.column.name.key)) return;
  requireFreeColumn(old, step.column.name);
  const table = editor.put(withColumns(editor, old, [step.column], editor.rowsOf(old).layout.length));
  const column = table.columns[table.columns.length - 1];
  editor.rewriteColumns(table, (rows) => rows.setColumn(column.slot, representationOf(column.type)));
  if (column.generated) computeGenerated(editor, table, column);
  else if (column.default || column.identity)
    rewriteColumn(editor, table, column, (target) => target.defaultOf(column));
  else requireNoNull(editor, table, column, SqlState.NOT_NULL_COLUMN_NEEDS_DEFAULT);
  addConstraints(editor, table.id, step.constraints);
}

function dropConstraint(
  editor: SchemaEditor,
  table: TableDescriptor,
  { name, type, behavior, ifExists }: Extract<Tree.TableChange, { kind: 'DropConstraint' }>,
  at: number,
): void {
  const constraints = editor.list<ConstraintDescriptor>(keys.constraints, table.id);
  const isInSchema = !name?.schema || editor.resolver.schemaOf(name) === table.schema;
  const found = name
    ? isInSchema && findNamed(constraints, name.name.key)
    : constraints.find((constraint) => constraint.type === 'PRIMARY KEY');
  if (!found)
    return ifExists
      ? undefined
      : fail(
          SqlState.UNDEFINED_CONSTRAINT,
          `The ${describe(table)} has no ${name ? `constraint ${name.name.text}` : 'primary key'}`,
          name?.at ?? at,
        );
  if (type && found.type !== type)
    fail(SqlState.WRONG_CONSTRAINT_KIND, `Constraint ${found.label} is no ${type} constraint`, name?.at ?? at);
  dropObject(editor, found, behavior === 'CASCADE');
}

/** Replaces a unique index by a key constraint on the same columns, which takes over its tree and by default its name. */
function adoptIndex(
  editor: SchemaEditor,
  table: TableDescriptor,
  step: Extract<Tree.TableChange, { kind: 'AdoptIndex' }>,
): void {
  const { at, end, key, text } = step.index;
  const index =
    findNamed(editor.list<IndexDescriptor>(keys.indexes, table.id), key) ??
    fail(SqlState.UNDEFINED_INDEX, `The ${describe(table)} has no index ${text}`, at);
  const isPlain = !index.uses && !index.reversedNulls && !index.descending.includes(true);
  if (!index.unique || index.constraint !== undefined || !isPlain) {
    fail(
      SqlState.WRONG_CONSTRAINT_KIND,
      `Index ${index.label} cannot become a constraint: it must be a unique index of all rows, on ascending columns`,
      at,
    );
  }
  const nameOf = ({ name, label }: Named): Tree.Name => ({ key: name, text: label, at, end });
  const namesAt = (slots: readonly number[]): Tree.Name[] => slots.map((slot) => nameOf(columnAt(table, slot)));
  const { type, deferrable, initiallyDeferred, name = { name: nameOf(index), at, end } } = step;
  const options = { nullsNotDistinct: index.nullsNotDistinct, include: index.include && namesAt(index.include) };
  addConstraints(editor, table.id, [
    { type, name, columns: namesAt(index.columns), deferrable, initiallyDeferred, ...options, at, end },
  ]);
  dropObject(editor, index, false);
}
