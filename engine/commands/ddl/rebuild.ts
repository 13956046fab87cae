import { describe, type ColumnDescriptor, type NamedDescriptor } from '../../../runtime/catalog/descriptors.js';
import { SqlError } from '../../../runtime/types/errors.js';
import { checkForeignKey } from './constraints.js';
import { ANSWERS, dependentsOf, veto, type Action, type Dependent } from './dependents.js';
import type { Editor } from './editor.js';
import { defineCheck, defineDefault, defineGenerated } from './row-expressions.js';
import { rebindTrigger, rebindView } from './stored-queries.js';

/** Binds a dependent again in the catalog as it is now. It throws if that fails. */
export function rebuild(editor: Editor, { object: { id }, column: known }: Dependent): void {
  const object = editor.get<NamedDescriptor>(id);
  if (object?.kind === 'trigger') rebindTrigger(editor, object);
  else if (object?.kind === 'view') {
    const view = rebindView(editor, object);
    if (JSON.stringify(view.columns) !== JSON.stringify(object.columns))
      change(editor, object, undefined, 'alter column', `alter ${describe(object)}`, () => editor.put(view));
  } else if (object?.kind === 'constraint') {
    if (object.type === 'CHECK') defineCheck(editor, editor.table(object.table), object.condition);
    else if (object.type === 'FOREIGN KEY') checkForeignKey(editor, object);
  } else if (object?.kind === 'table') {
    const column = object.columns.find(({ slot }) => slot === known!.slot);
    if (column?.default) defineDefault(editor, object, column, column.default);
    if (column?.generated) defineGenerated(editor, object, column, column.generated);
  }
}

/** Makes a change that drops nothing: its dependents may veto it before, and are rebuilt after. */
export function change(
  editor: Editor,
  provider: NamedDescriptor,
  column: ColumnDescriptor | undefined,
  action: Action,
  what: string,
  apply: () => unknown,
): void {
  const dependents = dependentsOf(editor, provider, column?.slot);
  for (const dependent of dependents) if (ANSWERS[dependent.kind][action] === 'veto') veto(dependent, what);
  apply();
  for (const dependent of dependents) {
    try {
      if (ANSWERS[dependent.kind][action] === 'rebuild') rebuild(editor, dependent);
    } catch (error) {
      if (!(error instanceof SqlError) || /^X0Y2[35]$/.test(error.sqlState)) throw error;
      veto(dependent, what, `depends on it: ${error.message}`);
    }
  }
}
