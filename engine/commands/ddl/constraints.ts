// Adds PRIMARY KEY, UNIQUE, CHECK and FOREIGN KEY constraints, for CREATE TABLE and ALTER TABLE. Each is named, given a
// backing index unless it is a CHECK, and validated against the rows that the table already has.

import { namedAs, findNamed } from '../../../compiler/bind/names.js';
import { ownerOf, requirePrivilege } from '../../../compiler/bind/privileges.js';
import type * as Tree from '../../../grammar/index.js';
import {
  columnAt,
  describe,
  type ConstraintDescriptor,
  type ForeignKeyDescriptor,
  type KeyDescriptor,
  type TableDescriptor,
  type KeyOptions,
  type IndexDescriptor,
  type ReferencedKey,
  type StoredSql,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { resolveComparison, typeToSql } from '../../../runtime/types/index.js';
import { isTemporary, type SchemaEditor, type ObjectHeader } from './editor.js';
import { addIndex, keyColumns, labelsOf, validate, keyOptionsOf } from './indexes.js';
import { defineCheck } from './row-expressions.js';
import { hasNull } from './validation.js';
import { withArticle } from '../../../runtime/types/wording.js';

const SUFFIXES = { 'PRIMARY KEY': 'pkey', UNIQUE: 'key', CHECK: 'check', 'FOREIGN KEY': 'fkey' };

type CheckDefinition = Extract<Tree.ConstraintDefinition, { type: 'CHECK' }>;

/** A constraint's definition as the statement has it, or a check that LIKE copies from another table. */
export type ConstraintSource =
  Tree.ConstraintDefinition | (Omit<CheckDefinition, 'condition'> & { readonly condition: StoredSql });

/**
 * Adds a statement's constraints. Foreign keys come last, since one may refer to a key that the statement declares
 * further down, or to one that `addCopies` adds for a LIKE clause.
 */
export function addConstraints(
  editor: SchemaEditor,
  tableId: number,
  nodes: readonly Tree.ConstraintDefinition[],
  addCopies?: (reserved: ReadonlySet<string>) => void,
): void {
  const named = new Set(nodes.flatMap(({ name }) => name?.name.key ?? []));
  for (const node of nodes) if (node.type !== 'FOREIGN KEY') addConstraint(editor, editor.table(tableId), node, named);
  addCopies?.(named);
  for (const node of nodes) if (node.type === 'FOREIGN KEY') addConstraint(editor, editor.table(tableId), node, named);
}

/**
 * Allocates a constraint's id and name. An unnamed one gets a name like `users_email_key`, with a number if that is
 * taken or is in `reserved`, the names that the statement itself declares.
 */
function headerFor(
  editor: SchemaEditor,
  table: TableDescriptor,
  node: ConstraintSource,
  columns: readonly number[],
  reserved: ReadonlySet<string>,
): ObjectHeader {
  const { schema, owner } = table;
  if (node.name) {
    if (node.name.schema && editor.resolver.schemaOf(node.name) !== schema)
      fail(
        SqlState.CONSTRAINT_SCHEMA_MISMATCH,
        `A constraint must be in the schema of ${describe(table)}`,
        node.name.at,
      );
    editor.requireFree('constraint', schema, node.name.name, isTemporary(table));
    return { id: editor.nextId(table), schema, ...namedAs(node.name.name), owner };
  }
  const base = [
    table.label,
    ...(node.type === 'PRIMARY KEY' ? [] : labelsOf(table, columns.slice(0, 3))),
    SUFFIXES[node.type],
  ].join('_');
  for (let count = 0; ; count++) {
    const label = count === 0 ? base : `${base}${count}`;
    const name = label.toUpperCase();
    if (!reserved.has(name) && !editor.existing('constraint', schema, name, isTemporary(table)))
      return { id: editor.nextId(table), schema, name, label, owner };
  }
}

/** Fills in the DEFERRABLE and INITIALLY clauses that a statement leaves out. */
function deferralOf(clauses: Pick<Tree.ConstraintDefinition, 'deferrable' | 'initiallyDeferred'>, at: number) {
  const { initiallyDeferred = false, deferrable = initiallyDeferred } = clauses;
  if (initiallyDeferred && !deferrable)
    fail(SqlState.CONFLICTING_DEFERRABILITY, 'A constraint that is NOT DEFERRABLE cannot be INITIALLY DEFERRED', at);
  return { deferrable, initiallyDeferred };
}

/** Changes when a foreign key is checked. */
export function alterConstraint(
  editor: SchemaEditor,
  table: TableDescriptor,
  step: Extract<Tree.TableChange, { kind: 'AlterConstraint' }>,
): void {
  const { at } = step.name;
  const constraint = constraintNamed(editor, table, step.name);
  if (constraint.type !== 'FOREIGN KEY')
    fail(SqlState.WRONG_CONSTRAINT_KIND, `Constraint ${constraint.label} is no FOREIGN KEY constraint`, at);
  editor.put({ ...constraint, ...deferralOf(step, at) });
}

/** Adds one constraint, and returns it. If it has no name, it gets one that is not in `reserved`. */
export function addConstraint(
  editor: SchemaEditor,
  table: TableDescriptor,
  node: ConstraintSource,
  reserved: ReadonlySet<string>,
): ConstraintDescriptor {
  const { deferrable, initiallyDeferred } = deferralOf(node, node.at);
  const baseOf = (columns: readonly number[]) =>
    ({
      kind: 'constraint',
      ...headerFor(editor, table, node, columns, reserved),
      table: table.id,
      columns,
      deferrable,
      initiallyDeferred,
    }) as const;
  const backingIndex = (
    { id, schema, name, label, owner, columns }: ReturnType<typeof baseOf>,
    unique: boolean,
    options?: KeyOptions,
  ) =>
    addIndex(
      editor,
      table,
      { id: editor.nextId(table), schema, name, label, owner },
      {
        columns,
        descending: columns.map(() => false),
        unique,
        constraint: id,
        deferrable: unique && deferrable,
        ...options,
      },
    );

  if (node.type === 'CHECK') {
    const { condition, columns } = defineCheck(editor, table, node.condition);
    const check = editor.put({ ...baseOf(columns), type: node.type, condition });
    validate(editor, check);
    return check;
  }
  if (node.type === 'FOREIGN KEY') {
    const { columns, key } = referencedKey(editor, table, node);
    const base = baseOf(columns);
    const { onDelete, onUpdate } = node;
    const constraint: ForeignKeyDescriptor = {
      ...base,
      type: node.type,
      indexSlot: backingIndex(base, false).slot,
      parent: key.table,
      parentKey: key.id,
      onDelete,
      onUpdate,
      ...(node.matchFull && { matchFull: true }),
    };
    checkForeignKey(editor, constraint, node.at);
    validate(editor, editor.put(constraint));
    return constraint;
  }
  const base = baseOf(keyColumns(table, node.columns));
  if (node.type === 'PRIMARY KEY') preparePrimaryKey(editor, table, base.columns, node.at);
  const options = keyOptionsOf(table, node);
  const index = backingIndex(base, true, options);
  const key = editor.put({ ...base, ...options, type: node.type, indexSlot: index.slot });
  validate(editor, index);
  return key;
}

const constraintsOf = (editor: SchemaEditor, table: TableDescriptor): readonly ConstraintDescriptor[] =>
  editor.list<ConstraintDescriptor>(keys.constraints, table.id);

/** Finds one of a table's constraints, or throws. */
export function constraintNamed(
  editor: SchemaEditor,
  table: TableDescriptor,
  { key, text, at }: Tree.Name,
): ConstraintDescriptor {
  return (
    findNamed(constraintsOf(editor, table), key) ??
    fail(SqlState.UNDEFINED_CONSTRAINT, `The ${describe(table)} has no constraint ${text}`, at)
  );
}

/** Checks that the table has no primary key yet, and makes the key's columns NOT NULL. */
function preparePrimaryKey(editor: SchemaEditor, table: TableDescriptor, slots: readonly number[], at: number): void {
  if (constraintsOf(editor, table).some(({ type }) => type === 'PRIMARY KEY'))
    fail(SqlState.MULTIPLE_PRIMARY_KEYS, `The ${describe(table)} has a primary key already`, at);
  const nullable = table.columns.filter(({ slot, notNull }) => !notNull && slots.includes(slot));
  for (const { slot, label } of nullable)
    if (hasNull(editor.rowsOf(table), slot))
      fail(SqlState.NULL_IN_PRIMARY_KEY, `Column ${label} has a NULL, so it cannot be in a primary key`, at);
  if (nullable.length > 0)
    editor.put({
      ...table,
      columns: table.columns.map((column) => (nullable.includes(column) ? { ...column, notNull: true } : column)),
    });
}

/** Finds the parent's key that a foreign key refers to. Also returns the child's column slots, in that key's order. */
function referencedKey(
  editor: SchemaEditor,
  table: TableDescriptor,
  node: Extract<Tree.ConstraintDefinition, { type: 'FOREIGN KEY' }>,
): { columns: number[]; key: ReferencedKey } {
  const own = keyColumns(table, node.columns);
  const { resolver } = editor;
  const isSelf = !node.parent.schema && node.parent.name.key === table.name;
  if (!isSelf && !resolver.find('relation', node.parent))
    resolver.missing('relation', node.parent, SqlState.INVALID_REFERENCED_TABLE, 'table');
  const parent = isSelf && !resolver.find('relation', node.parent) ? table : resolver.relation(node.parent).relation;
  if (parent.kind !== 'table' || isTemporary(parent) !== isTemporary(table))
    fail(
      SqlState.INVALID_REFERENCED_TABLE,
      `The ${describe(table)} cannot refer to ${describe(parent)}`,
      node.parent.at,
    );
  if (parent.temporary === 'DELETE' && table.temporary === 'PRESERVE')
    fail(
      SqlState.INVALID_REFERENCED_TABLE,
      `The ${describe(table)} keeps its rows at a commit, so it cannot refer to ${describe(parent)}, which doesn't`,
      node.parent.at,
    );
  const wanted = node.parentColumns && keyColumns(parent, node.parentColumns);
  const candidates = constraintsOf(editor, parent).filter(
    (constraint): constraint is KeyDescriptor =>
      constraint.type === 'PRIMARY KEY' || (wanted !== undefined && constraint.type === 'UNIQUE'),
  );
  const fits = ({ columns }: ReferencedKey): boolean =>
    !wanted || (columns.length === wanted.length && columns.every((slot) => wanted.includes(slot)));
  const indexes = wanted ? editor.list<IndexDescriptor>(keys.indexes, parent.id) : [];
  const key =
    candidates.find(fits) ??
    indexes.find((index) => index.unique && fits(index)) ??
    fail(
      wanted ? SqlState.NO_MATCHING_REFERENCED_KEY : SqlState.NO_REFERENCED_PRIMARY_KEY,
      `The ${describe(parent)} has no ${wanted ? 'primary key or unique constraint on those columns' : 'primary key'}`,
      node.parent.at,
    );
  if (key.columns.length !== own.length)
    fail(
      SqlState.FOREIGN_KEY_COLUMN_COUNT_MISMATCH,
      `The foreign key has ${own.length} columns, and the key that it refers to has ${key.columns.length}`,
      node.at,
    );
  return { key, columns: wanted ? key.columns.map((slot) => own[wanted.indexOf(slot)]) : own };
}

/**
 * Throws unless a foreign key is valid: its owner has REFERENCES, each pair of columns compares without a conversion,
 * and its referential actions can be carried out.
 */
export function checkForeignKey(editor: SchemaEditor, constraint: ForeignKeyDescriptor, at?: number): void {
  const [child, parent] = [editor.table(constraint.table), editor.table(constraint.parent)];
  const key = editor.get<ReferencedKey>(constraint.parentKey)!;
  const rules = [constraint.onDelete, constraint.onUpdate];
  const columns = constraint.columns.map((slot) => columnAt(child, slot));
  columns.forEach((column, position) => {
    const other = columnAt(parent, key.columns[position]);
    requirePrivilege(editor.resolver.recorder, ownerOf(child), parent, 'REFERENCES', other, at);
    const comparison = resolveComparison(column.type, other.type);
    if (!comparison || comparison.left || comparison.right) {
      const [ownType, otherType] = [column, other].map(({ type }) => withArticle(typeToSql(type)));
      fail(
        SqlState.NO_MATCHING_REFERENCED_KEY,
        `Column ${column.label} is ${ownType}, so it cannot refer to ${other.label}, ${otherType}`,
        at,
      );
    }
    const isWritten = constraint.onUpdate === 'CASCADE' || rules.some((rule) => rule.startsWith('SET'));
    if (isWritten && column.generated)
      fail(SqlState.FOREIGN_KEY_SETS_GENERATED_COLUMN, `A foreign key cannot set generated column ${column.label}`, at);
  });
  if (rules.includes('SET NULL') && columns.every((column) => column.notNull))
    fail(SqlState.SET_NULL_ON_NOT_NULL_KEY, `Foreign key ${constraint.label} has no column that it could SET NULL`, at);
  if (key.deferrable && rules.some((rule) => rule !== 'NO ACTION' && rule !== 'RESTRICT')) {
    fail(
      SqlState.ACTION_ON_DEFERRABLE_KEY,
      `Foreign key ${constraint.label} cannot act on rows, as constraint ${key.label} is deferrable and may have a key twice`,
      at,
    );
  }
}
