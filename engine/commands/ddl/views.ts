// CREATE VIEW and CREATE OR REPLACE VIEW. A replaced view keeps its id, and so its grants, comments and dependents.

import type * as Tree from '../../../grammar/index.js';
import { describe, type NamedDescriptor, type ViewDescriptor } from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { typeToSql, type SqlType } from '../../../runtime/types/index.js';
import type { SchemaEditor } from './editor.js';
import { requireOwnSources } from './grants.js';
import { changeProvider } from './rebuild.js';
import { defineView } from './stored-queries.js';

export function createView(editor: SchemaEditor, node: Tree.CreateView): void {
  const definition = defineView(editor, node);
  const { schema } = editor.schemaFor(node.name);
  const old = node.orReplace && editor.resolver.lookUp('catalog', 'relation', schema, node.name.name.key);
  if (old) return replaceView(editor, old, definition, node.name.at);
  const header = editor.newHeader('view', node);
  if (header) editor.put({ kind: 'view', ...header, ...definition });
}

/** A type's name without its length or precision, which a new query is free to change. */
const withoutSize = (type: SqlType): string =>
  type.name === 'VARCHAR' ? type.name : typeToSql(type).replace(/\([\d, ]+\)/, '');

/** The new query must begin with the old one's columns, since dependents and grants refer to those by position. */
function replaceView(
  editor: SchemaEditor,
  old: NamedDescriptor,
  { columns, query }: Pick<ViewDescriptor, 'columns' | 'query'>,
  at: number,
): void {
  if (old.kind !== 'view') fail(SqlState.NOT_A_VIEW, `CREATE OR REPLACE VIEW is not allowed on ${describe(old)}`, at);
  editor.requireOwnership(old, at);
  const refuse = (reason: string): never =>
    fail(SqlState.INVALID_VIEW_REPLACEMENT, `The ${describe(old)} cannot be replaced by a query that ${reason}`, at);
  const kept = old.columns.map((column, position) => {
    const { name, label, type, nullable } = columns[position] ?? refuse(`lacks its column ${column.label}`);
    if (name.toUpperCase() !== column.name.toUpperCase()) refuse(`has ${label} in place of its column ${column.label}`);
    if (withoutSize(type) !== withoutSize(column.type))
      refuse(`changes its column ${label} from ${typeToSql(column.type)} to ${typeToSql(type)}`);
    return { ...column, type, nullable };
  });
  const added = columns.slice(kept.length);
  const repeated = added.find(({ name }) => kept.some((column) => column.name === name));
  if (repeated) refuse(`has a second column ${repeated.label}`);
  const view = { ...old, columns: [...kept, ...added], query };
  const sources = sourcesOf(editor, view);
  if (sources.has(old.id)) refuse('reads the view itself');
  changeProvider(editor, old, undefined, 'alter column', `replace ${describe(old)}`, () => editor.put(view));
  if (isGranted(editor, old.id, new Set())) requireOwnSources(editor, view, at);
}

/** The ids of the objects that a view uses, directly or through other views. */
function sourcesOf(editor: SchemaEditor, view: ViewDescriptor): Set<number> {
  const ids = new Set(view.query.uses.map(({ id }) => id));
  for (const id of ids) {
    const source = editor.get(id);
    if (source?.kind === 'view') for (const use of source.query.uses) ids.add(use.id);
  }
  return ids;
}

/** Whether a privilege has been granted on a view, or on one that reads it. */
function isGranted(editor: SchemaEditor, id: number, visited: Set<number>): boolean {
  if (visited.has(id)) return false;
  visited.add(id);
  if (editor.list(keys.grants, id).length > 0) return true;
  return editor.list(keys.dependents, id).some((it) => it.kind === 'view' && isGranted(editor, it.id, visited));
}
