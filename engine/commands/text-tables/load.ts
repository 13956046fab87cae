// Replaces a text table's rows by those of its file. The rows go through a generated INSERT, which checks their
// constraints and computes generated columns, but fires no triggers. Foreign keys are checked afterwards, so that rows
// may come in any order, and so that several tables can be read together.

import type { Scope } from '../../../compiler/bind/scope.js';
import { Target } from '../../../compiler/bind/target.js';
import type { Root } from '../../../compiler/plan/nodes.js';
import {
  OWNER,
  type ConstraintDescriptor,
  type ForeignKeyDescriptor,
  type IndexDescriptor,
  type TableDescriptor,
  type TextFileDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import type { Inputs } from '../../../runtime/execution/activation.js';
import { shownKeys } from '../../../runtime/execution/violations.js';
import { SqlError, SqlState } from '../../../runtime/types/errors.js';
import type { Exact } from '../../../runtime/types/index.js';
import { rowsWithKey, treeOf, verify } from '../../execution/constraint-checks.js';
import { findCheckViolation, NOTHING } from '../../execution/internal-queries.js';
import { CompiledStatement } from '../../prepare/compiled-statement.js';
import type { SchemaEditor } from '../ddl/editor.js';
import { pendingChecksFor } from '../ddl/validation.js';
import type { TextFileDriver, TextFileReader } from './driver.js';
import { fileOf, forDriver } from './tables.js';

type Reader = TextFileReader<unknown>;

/** Removes a table's rows, and the record of its file. */
export function unload(editor: SchemaEditor, table: TableDescriptor): void {
  const store = editor.storeOf(table);
  const file = fileOf(store.catalog, table);
  if (file) editor.remove(file);
  editor.replaceRows(table, editor.rowsOf(table).emptied(store.pool));
}

/** Reads the file into the table. `state` is the driver's from the last time. The caller must then call `validate`. */
export function load(editor: SchemaEditor, driver: TextFileDriver, table: TableDescriptor, state: unknown): Reader {
  const { executor } = editor;
  const store = editor.storeOf(table);
  const reader = driver.read(forDriver(table, state));
  unload(editor, table);
  const request = { text: '', actor: { user: OWNER, role: null }, schema: table.schema };
  const bind = (scope: Scope) => ({ root: bindInsert(table, scope) });
  const insert = new CompiledStatement({ ...request, bind }, executor.session.compileContext(store));
  const runner = insert.runner('run', 'held');
  let rows = 0;
  for (const values of reader.rows()) {
    try {
      executor.run(insert, runner, store, NOTHING, [[values as Inputs]]);
    } catch (error) {
      if (!(error instanceof SqlError) || !isAboutData(error)) throw error;
      reader.fail(error, rows, columnOf(error, table, values));
    }
    rows++;
  }
  advanceIdentity(editor, table);
  editor.put<TextFileDescriptor>({
    kind: 'text file',
    id: editor.nextId(),
    owner: OWNER,
    table: table.id,
    rows,
    version: reader.version,
    isPending: reader.isMissing,
    state: reader.state,
  });
  return reader;
}

/** Whether an error comes from what a file holds, as opposed to a timeout or a full disk. */
export function isAboutData({ sqlState }: SqlError): boolean {
  return /^2[23]/.test(sqlState) || sqlState === SqlState.IMPORT_FAILED;
}

/** Checks the foreign keys from and to a table, and its deferrable constraints. A `reader` gives a violation's line. */
export function validate(editor: SchemaEditor, table: TableDescriptor, reader?: Reader): void {
  const store = editor.storeOf(table);
  const rules = [
    ...editor.list<IndexDescriptor>(keys.indexes, table.id).filter(({ deferrable }) => deferrable),
    ...editor
      .list<ConstraintDescriptor>(keys.constraints, table.id)
      .filter(({ type, deferrable }) => type === 'FOREIGN KEY' || deferrable),
    ...editor.list<ForeignKeyDescriptor>(keys.references, table.id).filter((key) => key.table !== table.id),
  ];
  for (const rule of rules) {
    for (const pending of pendingChecksFor(rule, store)) {
      try {
        verify(pending, store, 'statement', (checked, check) => findCheckViolation(editor.executor, checked, check));
      } catch (error) {
        if (!reader || !(error instanceof SqlError) || !isAboutData(error)) throw error;
        if (rule.table !== table.id || pending.kind === 'unchecked') return reader.fail(error);
        const indexSlot = rule.kind === 'index' ? rule.slot : (rule as ForeignKeyDescriptor).indexSlot;
        const rows = rowsWithKey(treeOf(store, table, indexSlot), pending.key, 2);
        reader.fail(error, pending.kind === 'duplicate' ? rows[1] : rows[0], columnOf(error, table));
      }
    }
  }
}

/** Binds the insertion of rows that come as inputs, with a value for each column. */
function bindInsert(table: TableDescriptor, outer: Scope): Root {
  const scope = outer.isolated([]);
  scope.context.binding.useDefinitionOf(table);
  const target = new Target(table, table, scope);
  const inputs = table.columns.map(({ label, type }) => scope.context.columns.column(label, type, true));
  const values = target.newValues('INSERT', new Map(table.columns.map(({ slot }, at) => [slot, inputs[at]])));
  const action = target.action('INSERT', values, { scope });
  return {
    kind: 'Write',
    input: { kind: 'InputRows', name: table.label, columns: inputs.map((column, slot) => ({ column, slot })) },
    table,
    old: [],
    actions: [{ ...action, effects: { ...action.effects, parents: [], before: [], after: [], captures: [] } }],
  };
}

/** Returns the position of the first column that a violation is about. */
function columnOf(error: SqlError, { columns }: TableDescriptor, values: readonly unknown[] = []): number | undefined {
  const slot = shownKeys.get(error)?.slots[0];
  const at =
    error.sqlState === SqlState.NOT_NULL_VIOLATION
      ? columns.findIndex(({ notNull, generated }, position) => notNull && !generated && values[position] === null)
      : columns.findIndex((column) => column.slot === slot);
  return at < 0 ? undefined : at;
}

/** Moves the identity column's counter past the values in the file, so that the next insert repeats none of them. */
function advanceIdentity(editor: SchemaEditor, table: TableDescriptor): void {
  const column = table.columns.find(({ identity }) => identity);
  if (!column) return;
  const { id, start, increment } = column.identity!;
  const { counters } = editor.executor;
  const isBeyond = (value: Exact, limit: Exact): boolean => (increment[0] === '-' ? value < limit : value > limit);
  const rows = editor.rowsOf(table);
  let last = counters.last.get(id) ?? BigInt(start) - BigInt(increment);
  for (const rowId of rows.rowIds()) {
    const value = rows.read(rowId, column.slot) as Exact;
    if (!isBeyond(value, last)) continue;
    last = value;
    counters.set(id, value);
  }
}
