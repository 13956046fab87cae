// TRUNCATE TABLE, VACUUM and ANALYZE. Each replaces a table's storage as a whole, so a rollback only has to put the old
// version back.

import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  OWNER,
  type ForeignKeyDescriptor,
  type TableDescriptor,
  type TriggerDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { textTablesOf } from '../text-tables/hooks.js';
import { setIdentity } from './alter-column.js';
import { compacted } from './compact.js';
import type { SchemaEditor } from './editor.js';

/** Empties tables. It refuses if that would bypass a foreign key or a DELETE trigger. */
export function truncate(editor: SchemaEditor, node: Tree.Truncate): void {
  /** The offset of the name through which the statement reaches each table, by the table's id. */
  const reached = new Map(node.names.map((name) => [editor.ownTable(name, 'TRUNCATE TABLE').id, name.at]));
  for (const [id, at] of node.behavior === 'CASCADE' ? reached : []) {
    for (const key of editor.list<ForeignKeyDescriptor>(keys.references, id)) {
      if (reached.has(key.table)) continue;
      editor.requireOwnership(editor.table(key.table), at);
      reached.set(key.table, at);
    }
  }
  for (const [id, at] of reached) requireTruncatable(editor, editor.table(id), reached, at);
  for (const id of reached.keys()) {
    const table = editor.table(id);
    editor.replaceRows(table, editor.rowsOf(table).emptied(editor.storeOf(table).pool));
    const identity = node.restartIdentity && table.columns.find((column) => column.identity);
    if (identity) setIdentity(editor, table, identity, { restart: true }, node.at);
  }
}

function requireTruncatable(
  editor: SchemaEditor,
  table: TableDescriptor,
  emptied: ReadonlyMap<number, number>,
  at: number,
): void {
  if (table.text) textTablesOf(editor.executor.session.instance).requireWritable(editor.executor, table);
  const isUsed = (key: ForeignKeyDescriptor): boolean =>
    !emptied.has(key.table) && editor.rowsOf(editor.table(key.table)).rowCount > 0;
  const reference = editor.list<ForeignKeyDescriptor>(keys.references, table.id).find(isUsed);
  if (reference)
    fail(
      SqlState.TRUNCATE_REFERENCED_TABLE,
      `Cannot truncate ${describe(table)}, because ${describe(reference)} refers to it. Use DELETE, or truncate both tables`,
      at,
    );
  const trigger = editor
    .list<TriggerDescriptor>(keys.triggers, table.id)
    .find(({ event, enabled }) => enabled && event === 'DELETE');
  if (trigger)
    fail(
      SqlState.TRUNCATE_TABLE_WITH_TRIGGER,
      `Cannot truncate ${describe(table)}, because ${describe(trigger)} would not fire. Use DELETE`,
      at,
    );
}

/** Runs VACUUM, or discards the statistics so that they are sampled afresh, for one table or all that the user owns. */
export function maintain(editor: SchemaEditor, { task, table: name }: Tree.Maintain): void {
  const everything = (): TableDescriptor[] =>
    [editor.executor.store, editor.executor.temporary]
      .flatMap(({ catalog }) => catalog.objects())
      .filter(
        (object): object is TableDescriptor =>
          object.kind === 'table' && (editor.user === OWNER || editor.user === object.owner),
      );
  for (const table of name ? [editor.ownTable(name, task)] : everything()) {
    // A text table's row ids are positions in its file. Each commit closes its gaps.
    if (task === 'VACUUM' && table.text) continue;
    if (task === 'VACUUM') editor.replaceRows(table, compacted(editor.rowsOf(table), editor.storeOf(table).pool));
    else
      editor.reindex(table, (rows) => {
        rows.sampled = null;
      });
    // A new descriptor makes the statements that use the table compile again.
    editor.put({ ...table, revision: (table.revision ?? 0) + 1 });
  }
  const { instance, transaction } = editor.executor.session;
  if (task !== 'VACUUM' || !instance.file) return;
  if (!name && editor.user === OWNER && !instance.isReadonly) {
    // Only a transaction with a change reaches the file, and a database without tables has had none.
    const store = editor.storeOf({ id: 0 });
    store.setCatalog(store.catalog);
  }
  if (transaction.isWriter) instance.file.shrinkAfterCommit();
}
