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
import type { Editor } from './editor.js';

// Views, triggers and stored statements.

export function createView(editor: Editor, node: Tree.CreateView): void {
  const recording = new Recording();
  const scope = editor.scope(recording, ownerOf(editor.schemaFor(node.name)));
  const { outputs } = scope.query(node.query);
  const columns = columnsOfQuery(outputs, node.columns, scope, node.query.at);
  const identity = editor.identify('view', node);
  if (identity) editor.put({ kind: 'view', ...identity, columns, query: recording.stored(editor.text, node.query) });
}

/** Binds a view again, and returns it with the types that its columns have now. */
export function rebindView(editor: Editor, view: ViewDescriptor): ViewDescriptor {
  const { outputs } = inStoredText(undefined, () =>
    editor.scopeOf(view, view.query).query(storedStatement(view.query) as Tree.Query),
  );
  return {
    ...view,
    columns: view.columns.map((column, at) => ({
      ...column,
      type: outputs[at].value.type,
      nullable: outputs[at].value.nullable,
    })),
  };
}

export function createTrigger(editor: Editor, node: Tree.CreateTrigger): void {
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
  const captured = new Set<number>();
  let callsProcedure = false;
  const store = (part: Tree.Span, bind: (scope: Scope) => unknown): StoredSql => {
    const recording = new Recording();
    bind(triggerScope({ referencing }, table, editor.scope(recording, actor)));
    for (const slot of recording.captures) captured.add(slot);
    callsProcedure ||= recording.callsRoutines;
    return recording.stored(editor.text, part);
  };
  const { when: condition } = node;
  const when = condition && store(condition, (scope) => bindCondition(condition, scope, 'WHEN'));
  const actions = node.actions.map((action) => store(action, (scope) => bindAction(action, scope)));
  const identity = editor.identify('trigger', node);
  if (!identity) return;
  const captures = callsProcedure ? 'ALL' : [...captured];
  editor.put({
    kind: 'trigger',
    ...identity,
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
export function rebindTrigger(editor: Editor, trigger: TriggerDescriptor): void {
  const table = editor.table(trigger.table);
  const scopeOf = (part: StoredSql): Scope => triggerScope(trigger, table, editor.scopeOf(trigger, part));
  inStoredText(undefined, () => {
    requirePrivilege(editor.resolver.recorder, ownerOf(trigger), table, 'TRIGGER');
    if (trigger.when) bindCondition(storedExpression(trigger.when), scopeOf(trigger.when), 'WHEN');
    for (const action of trigger.actions) bindAction(storedStatement(action), scopeOf(action));
  });
}

export function enableTriggers(editor: Editor, { name, table: tableName, enabled }: Tree.EnableTrigger): void {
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

/** Only the names of objects are fixed, so that `*` means what it does in a prepared statement: the columns of the day. */
class StatementRecording extends Recording {
  override forbidsParameters = false;

  override edit(span: Tree.Span, text: string): void {
    const isObjectName = 'name' in span && !('kind' in span);
    if (isObjectName) super.edit(span, text);
  }
}

export function createStatement(editor: Editor, node: Tree.CreateStatement): void {
  const identity = editor.identify('statement', node);
  if (!identity) return;
  const recording = new StatementRecording();
  bindAction(node.statement, editor.scope(recording));
  editor.put({ kind: 'statement', ...identity, text: recording.stored(editor.text, node.statement) });
}

/** A new descriptor is another provider, so all that executes the statement is compiled again. */
export function recompileStatement(editor: Editor, { name }: Tree.RecompileStatement): void {
  const statement = editor.resolver.require<StatementDescriptor>('statement', name, SqlState.UNDEFINED_OBJECT);
  editor.requireOwnership(statement, name.at);
  const recording = new StatementRecording();
  const tree = storedStatement(statement.text);
  inStoredText(name.at, () => bindAction(tree, editor.scopeOf(statement, statement.text, recording)));
  editor.put({ ...statement, text: recording.stored(statement.text.sql, tree) });
}
