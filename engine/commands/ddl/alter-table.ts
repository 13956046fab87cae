// ALTER TABLE and RENAME. Adding a column, dropping a constraint and renaming are done here. The other changes are
// dispatched to `alter-column.ts`, `constraints.ts` and `drop.ts`.

import { columnNamed, findNamed, namedAs } from '../../../compiler/bind/names.js';
import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  type ConstraintDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { representationOf } from '../../../runtime/types/index.js';
import { computeGenerated, putColumn, setDefault, setIdentity, setNotNull, setType } from './alter-column.js';
import { addConstraints } from './constraints.js';
import { withColumns } from './create-table.js';
import { dependentsOf } from './dependents.js';
import { dropColumn, dropObject } from './drop.js';
import { isTemporary, type SchemaEditor } from './editor.js';
import { renameInIndexColumns } from './index-columns.js';
import { changeProvider } from './rebuild.js';
import { requireNoNull, rewriteColumn } from './rewrite-column.js';
import { defineCheck, defineGenerated } from './row-expressions.js';

/** Applies the statement's changes in order, each to the result of the one before. */
export function alterTable(editor: SchemaEditor, node: Tree.AlterTable): void {
  if (node.ifExists && !editor.resolver.find('relation', node.name)) return;
  const { id } = editor.ownTable(node.name, 'ALTER TABLE');
  for (const step of node.changes) alter(editor, editor.table(id), step, node.at);
}

function alter(editor: SchemaEditor, table: TableDescriptor, step: Tree.TableChange, at: number): void {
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
    case 'SetType':
      return setType(editor, table, columnNamed(table, step.column), step.type);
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

function requireFreeColumn(table: TableDescriptor, { key, text, at }: Tree.Name): void {
  if (table.columns.some((column) => column.name === key))
    fail(SqlState.DUPLICATE_TABLE_OBJECT, `The ${describe(table)} has a column ${text} already`, at);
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

/** Renames a table, a column or an index. */
export function rename(editor: SchemaEditor, node: Tree.Rename): void {
  const { name, to } = node;
  const { resolver } = editor;
  if (node.ifExists && !resolver.find(node.object === 'INDEX' ? 'index' : 'relation', name)) return;
  if (node.object === 'COLUMN') return renameColumn(editor, editor.ownTable(name, 'RENAME COLUMN'), node.column!, to);
  const object =
    node.object === 'INDEX'
      ? resolver.require<IndexDescriptor>('index', name, SqlState.UNDEFINED_INDEX)
      : editor.ownTable(name, 'RENAME TABLE');
  if (resolver.find('relation', name)?.kind === 'synonym' && object.kind === 'table')
    fail(SqlState.NOT_A_TABLE, `RENAME TABLE is not allowed on synonym ${name.name.text}`, name.at);
  editor.requireOwnership(object, name.at);
  editor.requireFree(object.kind, object.schema, to, isTemporary(object));
  changeProvider(editor, object, undefined, 'rename', `rename ${describe(object)}`, () =>
    editor.put({ ...object, ...namedAs(to) }),
  );
}

function renameColumn(editor: SchemaEditor, table: TableDescriptor, from: Tree.Name, to: Tree.Name): void {
  const column = columnNamed(table, from);
  requireFreeColumn(table, to);
  const options = { nameOf: ({ slot, name }: typeof column): string => (slot === column.slot ? to.key : name) };
  changeProvider(editor, table, column, 'rename column', `rename column ${column.label} of ${describe(table)}`, () => {
    // The table's own expressions are bound under the old name, and stored with the new.
    for (const { object, column: other } of dependentsOf(editor, table, column.slot)) {
      if (other?.generated)
        putColumn(editor, table.id, {
          ...other,
          generated: defineGenerated(editor, table, other, other.generated, options).stored,
        });
      else if ('condition' in object)
        editor.put({ ...object, ...defineCheck(editor, table, object.condition, options) });
    }
    renameInIndexColumns(editor, table, column, namedAs(to));
    putColumn(editor, table.id, { ...column, ...namedAs(to) });
  });
}
