// COMMENT ON. A comment is kept in the descriptor of its object or column, so it follows a rename and goes with a drop.

import { columnNamed, findNamed } from '../../../compiler/bind/names.js';
import type * as Tree from '../../../grammar/index.js';
import { describe, type NamedDescriptor, type TriggerDescriptor } from '../../../runtime/catalog/descriptors.js';
import { keys, namespaceOf } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { putColumn } from './alter-column.js';
import { constraintNamed } from './constraints.js';
import type { SchemaEditor } from './editor.js';
import { findIndex } from './indexes.js';

export function setComment(editor: SchemaEditor, node: Tree.Comment): void {
  const comment = node.text === '' ? undefined : node.text;
  if (node.object !== 'COLUMN') {
    const object = objectOf(editor, node);
    editor.requireOwnership(object, node.name.at);
    editor.put({ ...object, comment });
    return;
  }
  const { relation } = editor.resolver.relation(node.name);
  editor.requireOwnership(relation, node.name.at);
  const column = columnNamed(relation, node.member!);
  if (relation.kind === 'table') putColumn(editor, relation.id, { ...column, comment });
  else {
    const columns = relation.columns.map((other, at) => (at === column.slot ? { ...other, comment } : other));
    editor.put({ ...relation, columns });
  }
}

function objectOf(editor: SchemaEditor, { object, name, member }: Tree.Comment): NamedDescriptor {
  const { resolver } = editor;
  const kind = object.toLowerCase() as NamedDescriptor['kind'];
  if (member) {
    const table = editor.tableNamed(name, `COMMENT ON ${object}`);
    if (kind === 'constraint') return constraintNamed(editor, table, member);
    return (
      findNamed(editor.list<TriggerDescriptor>(keys.triggers, table.id), member.key) ??
      fail(SqlState.UNDEFINED_OBJECT, `The ${describe(table)} has no trigger ${member.text}`, member.at)
    );
  }
  if (kind === 'index') return findIndex(editor, name) ?? resolver.missing(kind, name, SqlState.UNDEFINED_INDEX, kind);
  if (kind === 'schema' || kind === 'role') {
    const found = name.schema ? undefined : resolver.lookUp('catalog', kind, '', name.name.key);
    if (!found && kind === 'schema' && resolver.findSchema(name.name) !== undefined)
      fail(SqlState.FEATURE_NOT_SUPPORTED, `The built-in schema ${name.name.text} cannot have a comment`, name.at);
    return found ?? fail(SqlState.UNDEFINED_OBJECT, `There is no ${kind} ${name.name.text}`, name.at);
  }
  const found = resolver.require(namespaceOf(kind), name, SqlState.UNDEFINED_DDL_TARGET, kind);
  if (found.kind !== kind)
    fail(SqlState.UNDEFINED_DDL_TARGET, `COMMENT ON ${object} is not allowed on ${describe(found)}`, name.at);
  return found;
}
