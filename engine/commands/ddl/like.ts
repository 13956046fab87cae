// The LIKE clause of CREATE TABLE, which copies another table's definition. `create-table.ts` calls this twice: for the
// columns, and then for the constraints and indexes. Each copied expression is bound again over the new table, with its
// owner's privileges, so the copy doesn't depend on its source.

import { storedExpression } from '../../../compiler/bind/stored-text.js';
import type * as Tree from '../../../grammar/index.js';
import {
  columnAt,
  columnsOf,
  declaredParts,
  indexColumnAt,
  type CheckDescriptor,
  type ConstraintDescriptor,
  type IndexDescriptor,
  type KeyOptions,
  type Named,
  type NamedDescriptor,
  type Relation,
  type TableDescriptor,
  type TypeDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { declaredTypeId, typeToSql } from '../../../runtime/types/index.js';
import { addConstraint, type ConstraintSource } from './constraints.js';
import { buildIndex, type IndexSource } from './create-index.js';
import { isTemporary, type SchemaEditor } from './editor.js';
import { storable, type NewColumn } from './row-expressions.js';
import { optionsOf } from './sequences.js';

/** A LIKE clause, with the table or view that it names. */
export interface ResolvedLike extends Tree.LikeClause {
  readonly source: Relation;
}

/** Finds the source, on the whole of which the user needs SELECT. Call it before a new temporary table can hide that. */
export function resolveLike(editor: SchemaEditor, clause: Tree.LikeClause): ResolvedLike {
  const { context } = editor.scope(undefined);
  const { relation: source } = context.resolver.relation(clause.table);
  context.require(source, 'SELECT', undefined, clause.table.at);
  for (const { type } of source.columns) {
    const id = declaredTypeId(type);
    if (id === undefined) continue;
    // A temporary table keeps a type that another connection has dropped.
    const declared =
      editor.get<TypeDescriptor>(id) ??
      fail(SqlState.UNDEFINED_OBJECT, `There is no type ${typeToSql(type)}`, clause.at);
    context.require(declared, 'USAGE', undefined, clause.at);
  }
  return { ...clause, source };
}

const nameAt = ({ name, label }: Named, { at, end }: Tree.Span): Tree.Name => ({ key: name, text: label, at, end });

/** The definitions of the columns that the clause stands for. A view's columns are all nullable, as in PostgreSQL. */
export function copiedColumns(like: ResolvedLike): NewColumn[] {
  const { source, including, at, end } = like;
  return columnsOf(source).map(({ identity, ...column }) => ({
    name: nameAt(column, like),
    type: { kind: 'BuiltIn', type: storable(column.type), at, end },
    notNull: source.kind === 'table' && column.notNull,
    ...(including.includes('DEFAULTS') && { default: column.default }),
    ...(including.includes('GENERATED') && { generated: column.generated }),
    ...(including.includes('IDENTITY') &&
      identity && { identity: { ...optionsOf(identity), always: identity.always } }),
    ...(including.includes('COMMENTS') && { comment: column.comment }),
    at,
    end,
  }));
}

/**
 * Gives the new table the checks, keys and indexes that the clause includes. Foreign keys are never copied. `reserved`
 * has the names of the constraints that the statement itself declares.
 */
export function copyConstraintsAndIndexes(
  editor: SchemaEditor,
  tableId: number,
  like: ResolvedLike,
  reserved: ReadonlySet<string>,
): void {
  const { source, including, at, end } = like;
  if (source.kind !== 'table') return;
  const copyComment = ({ comment }: NamedDescriptor, copy: NamedDescriptor): void => {
    if (comment !== undefined && including.includes('COMMENTS')) editor.put({ ...copy, comment });
  };
  for (const constraint of editor.list<ConstraintDescriptor>(keys.constraints, source.id)) {
    if (constraint.type === 'FOREIGN KEY') continue;
    if (!including.includes(constraint.type === 'CHECK' ? 'CONSTRAINTS' : 'INDEXES')) continue;
    const table = editor.table(tableId);
    const { deferrable, initiallyDeferred } = constraint;
    const common = { deferrable, initiallyDeferred, at, end };
    let definition: ConstraintSource;
    if (constraint.type === 'CHECK') {
      const name = keepsName(editor, table, constraint, reserved)
        ? { name: nameAt(constraint, like), at, end }
        : undefined;
      definition = { ...common, type: 'CHECK', name, condition: constraint.condition };
    } else {
      const columns = namesAt(source, constraint.columns, like);
      definition = { ...common, type: constraint.type, columns, ...keyClauses(source, constraint, like) };
    }
    copyComment(constraint, addConstraint(editor, table, definition, reserved));
  }
  if (!including.includes('INDEXES')) return;
  for (const index of editor.list<IndexDescriptor>(keys.indexes, source.id)) {
    if (index.constraint !== undefined) continue;
    copyComment(index, buildIndex(editor, editor.table(tableId), indexDefinition(source, index, like)));
  }
}

/** A copied check keeps its name only where that is free, since no two constraints of a schema can have one name. */
function keepsName(
  editor: SchemaEditor,
  table: TableDescriptor,
  { name }: CheckDescriptor,
  reserved: ReadonlySet<string>,
): boolean {
  return !reserved.has(name) && !editor.existing('constraint', table.schema, name, isTemporary(table));
}

function namesAt(source: TableDescriptor, slots: readonly number[], span: Tree.Span): Tree.Name[] {
  return slots.map((slot) => nameAt(columnAt(source, slot), span));
}

function keyClauses(source: TableDescriptor, options: KeyOptions, span: Tree.Span): Tree.KeyOptions {
  const { nullsNotDistinct, include } = options;
  return { nullsNotDistinct, include: include && namesAt(source, include, span) };
}

/** Converts an index back to the unnamed definition that would create it. */
function indexDefinition(source: TableDescriptor, index: IndexDescriptor, span: Tree.Span): IndexSource {
  const parts = index.columns.map((slot, position): IndexSource['columns'][number] => {
    const descending = index.descending[position];
    const reversed = descending ? 'LAST' : 'FIRST';
    const nulls = index.reversedNulls?.includes(slot) ? reversed : undefined;
    const stored = indexColumnAt(source, slot)?.generated;
    if (stored) return { expression: storedExpression(stored), stored, descending, nulls };
    return { name: nameAt(columnAt(source, slot), span), descending, nulls };
  });
  return {
    unique: index.unique,
    columns: declaredParts(index, parts),
    where: index.partial && indexColumnAt(source, index.columns[0])!.where,
    ...keyClauses(source, index, span),
    at: span.at,
  };
}
