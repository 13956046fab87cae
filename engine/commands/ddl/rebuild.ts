// Keeps dependents valid when an object is renamed or altered. Their stored SQL is bound again against the changed
// catalog, and if that fails the change is refused. `dependents.ts` says which dependents need this.

import { describe, type ColumnDescriptor, type NamedDescriptor } from '../../../runtime/catalog/descriptors.js';
import { SqlError, SqlState } from '../../../runtime/types/errors.js';
import { checkForeignKey } from './constraints.js';
import { RESPONSES, dependentsOf, veto, type Action, type Dependent } from './dependents.js';
import type { SchemaEditor } from './editor.js';
import { redefined } from './index-columns.js';
import { defineCheck, defineDefault, defineGenerated } from './row-expressions.js';
import { rebindTrigger, rebindView } from './stored-queries.js';

/** Binds a dependent again in the current catalog, and throws if that fails. A view takes on its columns' new types. */
export function rebuild(editor: SchemaEditor, { object: { id }, column: known }: Dependent): void {
  const object = editor.get<NamedDescriptor>(id);
  if (object?.kind === 'trigger') rebindTrigger(editor, object);
  else if (object?.kind === 'view') {
    const view = rebindView(editor, object);
    if (JSON.stringify(view.columns) !== JSON.stringify(object.columns))
      changeProvider(editor, object, undefined, 'alter column', `alter ${describe(object)}`, () => editor.put(view));
  } else if (object?.kind === 'constraint') {
    if (object.type === 'CHECK') defineCheck(editor, editor.table(object.table), object.condition);
    else if (object.type === 'FOREIGN KEY') checkForeignKey(editor, object);
  } else if (object?.kind === 'index') {
    const table = editor.table(object.table);
    for (const column of table.indexColumns ?? [])
      if (object.columns.includes(column.slot)) redefined(editor, table, column);
  } else if (object?.kind === 'table') {
    const column = object.columns.find(({ slot }) => slot === known!.slot);
    if (column?.default) defineDefault(editor, object, column, column.default);
    if (column?.generated) defineGenerated(editor, object, column, column.generated);
  }
}

/**
 * Changes an object, or one of its columns, by calling `apply`. Dependents may refuse beforehand, and are rebuilt
 * afterwards. `what` describes the change for the error, as in "rename table t".
 */
export function changeProvider(
  editor: SchemaEditor,
  provider: NamedDescriptor,
  column: ColumnDescriptor | undefined,
  action: Action,
  what: string,
  apply: () => unknown,
): void {
  const dependents = dependentsOf(editor, provider, column?.slot);
  for (const dependent of dependents) if (RESPONSES[dependent.kind][action] === 'veto') veto(dependent, what);
  apply();
  for (const dependent of dependents) {
    try {
      if (RESPONSES[dependent.kind][action] === 'rebuild') rebuild(editor, dependent);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      // A refusal by a dependent's own dependent already names the culprit.
      if (error.sqlState === SqlState.DEPENDENT_VIEW_EXISTS || error.sqlState === SqlState.DEPENDENT_OBJECT_EXISTS)
        throw error;
      veto(dependent, what, `depends on it: ${error.message}`);
    }
  }
}
