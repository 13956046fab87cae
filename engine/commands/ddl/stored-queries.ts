// DDL for the objects that are stored as SQL text: views, triggers and stored statements. Creating one binds it under a
// `Recording`, which notes what the text uses and qualifies its names, so that it always binds the same way.

import { Recording } from '../../../compiler/bind/recording.js';
import { bindCondition } from '../../../compiler/bind/conversions.js';
import { columnNamed, namedAs } from '../../../compiler/bind/names.js';
import { ownerOf, requirePrivilege } from '../../../compiler/bind/privileges.js';
import type { Scope } from '../../../compiler/bind/scope.js';
import { bindAction, triggerScope } from '../../../compiler/bind/statements.js';
import { inStoredText, storedExpression, storedStatement } from '../../../compiler/bind/stored-text.js';
import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  type StatementDescriptor,
  type StoredSql,
  type TriggerDescriptor,
  type ViewDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import { columnsOfQuery } from './create-table.js';
import type { SchemaEditor } from './editor.js';
import { declaredType } from '../../../runtime/types/index.js';

/** Binds a view's query with its owner's privileges. */
export function defineView(editor: SchemaEditor, node: Tree.CreateView): Pick<ViewDescriptor, 'columns' | 'query'> {
  const recording = new Recording();
  const scope = editor.scope(recording, ownerOf(editor.schemaFor(node.name)));
  const { outputs } = scope.query(node.query);
  const columns = columnsOfQuery(outputs, node.columns, scope, node.query.at);
  return { columns, query: recording.stored(editor.text, node.query) };
}

/** Binds a view again, and returns it with the types that its columns have now. */
export function rebindView(editor: SchemaEditor, view: ViewDescriptor): ViewDescriptor {
  const { outputs } = inStoredText(undefined, () =>
    editor.scopeOf(view, view.query).query(storedStatement(view.query) as Tree.Query),
  );
  return {
    ...view,
    columns: view.columns.map((column, at) => ({
      ...column,
      type: declaredType(outputs[at].value.type),
      nullable: outputs[at].value.nullable,
    })),
  };
}

export function createTrigger(editor: SchemaEditor, node: Tree.CreateTrigger): void {
  const { timing, event, forEach } = node;
  const table = editor.tableNamed(node.table, 'CREATE TRIGGER');
  if (table.temporary)
    fail(SqlState.TEMPORARY_TABLE_NOT_ALLOWED, `Temporary table ${table.label} cannot have a trigger`, node.table.at);
  const columns = node.columns?.map((name) => columnNamed(table, name).slot);
  if (columns && new Set(columns).size < columns.length)
    fail(SqlState.DUPLICATE_TRIGGER_COLUMN, 'UPDATE OF names a column twice', node.at);
  node.referencing.forEach(({ age, form, name }, at) => {
    if (event === (age === 'OLD' ? 'INSERT' : 'DELETE'))
      fail(SqlState.INVALID_TRIGGER_REFERENCING, `A trigger on ${event} has no ${age} rows`, name.at);
    if (form === 'ROW' && forEach === 'STATEMENT')
      fail(SqlState.INVALID_TRIGGER_REFERENCING, `A statement trigger has an ${age} TABLE, not an ${age} row`, name.at);
    if (
      node.referencing
        .slice(0, at)
        .some((other) => other.name.key === name.key || (other.age === age && other.form === form))
    )
      fail(SqlState.INVALID_TRIGGER_REFERENCING, `REFERENCING repeats ${name.text}`, name.at);
  });
  const actor = ownerOf(editor.schemaFor(node.name));
  requirePrivilege(editor.resolver.recorder, actor, table, 'TRIGGER', undefined, node.table.at);

  const referencing = node.referencing.map(({ age, form, name }) => ({ age, form, ...namedAs(name) }));
  // The columns that a write must copy for the trigger. A routine could read any of them.
  const captured = new Set<number>();
  let capturesAll = false;
  let callsProcedure = false;
  const store = (part: Tree.Span, bind: (scope: Scope) => unknown): StoredSql => {
    const recording = new Recording();
    bind(triggerScope({ referencing }, table, editor.scope(recording, actor)));
    for (const slot of recording.captures) captured.add(slot);
    capturesAll ||= recording.capturesAll;
    callsProcedure ||= recording.callsRoutines;
    return recording.stored(editor.text, part);
  };
  const { when: condition } = node;
  const when = condition && store(condition, (scope) => bindCondition(condition, scope, 'WHEN'));
  const actions = node.actions.map((action) => store(action, (scope) => bindAction(action, scope)));
  const header = editor.newHeader('trigger', node);
  if (!header) return;
  const captures = callsProcedure || capturesAll ? 'ALL' : [...captured];
  editor.put({
    kind: 'trigger',
    ...header,
    table: table.id,
    timing,
    event,
    columns,
    forEach,
    referencing,
    when,
    actions,
    captures,
    enabled: true,
  });
}

/** Throws unless a trigger still binds, with the rights that it needs. */
export function rebindTrigger(editor: SchemaEditor, trigger: TriggerDescriptor): void {
  const table = editor.table(trigger.table);
  const scopeOf = (part: StoredSql): Scope => triggerScope(trigger, table, editor.scopeOf(trigger, part));
  inStoredText(undefined, () => {
    requirePrivilege(editor.resolver.recorder, ownerOf(trigger), table, 'TRIGGER');
    if (trigger.when) bindCondition(storedExpression(trigger.when), scopeOf(trigger.when), 'WHEN');
    for (const action of trigger.actions) bindAction(storedStatement(action), scopeOf(action));
  });
}

/** Enables or disables one trigger, or all triggers of a table. */
export function enableTriggers(editor: SchemaEditor, { name, table: tableName, enabled }: Tree.EnableTrigger): void {
  const table = tableName && editor.ownTable(tableName, 'ALTER TABLE');
  const all = table ? editor.list<TriggerDescriptor>(keys.triggers, table.id) : [];
  const named =
    name &&
    (all.find((trigger) => !name.schema && trigger.name === name.name.key) ??
      editor.resolver.require<TriggerDescriptor>('trigger', name, SqlState.UNDEFINED_OBJECT));
  if (named && table && named.table !== table.id)
    fail(SqlState.UNDEFINED_OBJECT, `The ${describe(table)} has no trigger ${named.label}`, name.at);
  if (named && !table) editor.requireOwnership(named, name.at);
  for (const trigger of named ? [named] : all) if (trigger.enabled !== enabled) editor.put({ ...trigger, enabled });
}

/**
 * Qualifies only the names of objects. `*` is left alone, so that it means the table's current columns, as in a
 * prepared statement.
 */
class StatementRecording extends Recording {
  override forbidsParameters = false;

  override edit(span: Tree.Span, text: string): void {
    const isObjectName = 'name' in span && !('kind' in span);
    if (isObjectName) super.edit(span, text);
  }
}

export function createStatement(editor: SchemaEditor, node: Tree.CreateStatement): void {
  const header = editor.newHeader('statement', node);
  if (!header) return;
  const recording = new StatementRecording();
  bindAction(node.statement, editor.scope(recording));
  editor.put({ kind: 'statement', ...header, text: recording.stored(editor.text, node.statement) });
}

/** Runs ALTER STATEMENT … RECOMPILE. Replacing the descriptor invalidates every plan that executes the statement. */
export function recompileStatement(editor: SchemaEditor, { name }: Tree.RecompileStatement): void {
  const statement = editor.resolver.require<StatementDescriptor>('statement', name, SqlState.UNDEFINED_OBJECT);
  editor.requireOwnership(statement, name.at);
  const recording = new StatementRecording();
  const tree = storedStatement(statement.text);
  inStoredText(name.at, () => bindAction(tree, editor.scopeOf(statement, statement.text, recording)));
  editor.put({ ...statement, text: recording.stored(statement.text.sql, tree) });
}
