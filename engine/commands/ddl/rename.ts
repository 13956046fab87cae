// RENAME, and ALTER … RENAME, of a table, view, sequence, column, index or constraint, and SET SCHEMA.
// A dependent whose text has the old name refuses the change, except that a table's own expressions follow its columns.

import { columnNamed, namedAs } from '../../../compiler/bind/names.js';
import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  type IndexDescriptor,
  type NamedDescriptor,
  type TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys, namespaceOf } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { putColumn } from './alter-column.js';
import { constraintNamed } from './constraints.js';
import { dependentsOf } from './dependents.js';
import { isTemporary, type SchemaEditor } from './editor.js';
import { renameInIndexColumns } from './index-columns.js';
import { findIndex } from './indexes.js';
import { changeProvider } from './rebuild.js';
import { defineCheck, defineGenerated } from './row-expressions.js';

export function rename(editor: SchemaEditor, node: Tree.Rename): void {
  const { name, to } = node;
  const kind =
    node.object === 'INDEX' || node.object === 'SEQUENCE'
      ? (node.object.toLowerCase() as 'index' | 'sequence')
      : 'table';
  const found = kind === 'index' ? findIndex(editor, name) : editor.resolver.find(namespaceOf(kind), name);
  if (node.ifExists && !found) return;
  if (node.object === 'COLUMN') return renameColumn(editor, editor.ownTable(name, 'RENAME COLUMN'), node.column!, to);
  const object = objectToRename(editor, node, found);
  editor.requireOwnership(object, name.at);
  editor.requireFree(object.kind, object.schema, to, isTemporary(object));
  // The index that backs a constraint has the constraint's name.
  const indexes = object.kind === 'constraint' ? editor.list<IndexDescriptor>(keys.indexes, object.table) : [];
  for (const each of [...indexes.filter(({ constraint }) => constraint === object.id), object]) {
    changeProvider(editor, each, undefined, 'rename', `rename ${describe(object)}`, () =>
      editor.put({ ...each, ...namedAs(to) }),
    );
  }
}

/** Moves a table with its indexes and constraints, or a view or a sequence, to another schema of its owner. */
export function moveToSchema(editor: SchemaEditor, node: Tree.MoveToSchema): void {
  const { name } = node;
  const found = editor.resolver.find(node.object === 'SEQUENCE' ? 'sequence' : 'relation', name);
  if (node.ifExists && !found) return;
  const object = objectToRename(editor, node, found);
  editor.requireOwnership(object, name.at);
  const destination = { ...name, schema: node.schema };
  // Unlike CREATE, this makes no schema.
  editor.resolver.schemaOf(destination);
  const { schema, owner } = editor.schemaFor(destination);
  if (schema === object.schema) return;
  if (isTemporary(object) || owner !== object.owner) {
    const reason = isTemporary(object) ? 'it is temporary' : 'that schema has another owner';
    fail(
      SqlState.FEATURE_NOT_SUPPORTED,
      `Cannot move ${describe(object)} to schema ${node.schema.text}, because ${reason}`,
      name.at,
    );
  }
  const parts = [keys.indexes, keys.constraints].flatMap((key) => editor.list<NamedDescriptor>(key, object.id));
  changeProvider(editor, object, undefined, 'rename', `move ${describe(object)}`, () => {
    for (const each of [object, ...parts]) {
      const backsConstraint = each.kind === 'index' && each.constraint !== undefined;
      if (!backsConstraint) editor.requireFree(each.kind, schema, { ...name.name, key: each.name });
      editor.put({ ...each, schema });
    }
  });
}

function objectToRename(
  editor: SchemaEditor,
  node: Pick<Tree.Rename, 'object' | 'name' | 'constraint'>,
  found: NamedDescriptor | undefined,
): NamedDescriptor {
  const { name } = node;
  const { resolver } = editor;
  switch (node.object) {
    case 'CONSTRAINT':
      return constraintNamed(editor, editor.ownTable(name, 'RENAME CONSTRAINT'), node.constraint!);
    case 'INDEX':
      return found ?? resolver.missing('index', name, SqlState.UNDEFINED_INDEX, 'index');
    case 'SEQUENCE':
      return found ?? resolver.missing('sequence', name, SqlState.UNDEFINED_OBJECT, 'sequence');
    case 'VIEW':
      if (!found) return resolver.missing('relation', name, SqlState.UNDEFINED_VIEW_OR_SYNONYM, 'view');
      if (found.kind !== 'view') fail(SqlState.NOT_A_VIEW, `ALTER VIEW is not allowed on ${describe(found)}`, name.at);
      return found;
    default: {
      const table = editor.ownTable(name, 'RENAME TABLE');
      if (found?.kind === 'synonym')
        fail(SqlState.NOT_A_TABLE, `RENAME TABLE is not allowed on synonym ${name.name.text}`, name.at);
      return table;
    }
  }
}

export function requireFreeColumn(table: TableDescriptor, { key, text, at }: Tree.Name): void {
  if (table.columns.some((column) => column.name === key))
    fail(SqlState.DUPLICATE_TABLE_OBJECT, `The ${describe(table)} has a column ${text} already`, at);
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
