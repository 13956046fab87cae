// SET TABLE … SOURCE and SET TABLE … READONLY. Both replace the table's descriptor, so the statements that use the
// table are recompiled.

import type * as Tree from '../../../grammar/index.js';
import {
  describe,
  type TableDescriptor,
  type TextFileDescriptor,
  type TextSettings,
} from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../../runtime/types/errors.js';
import type { SchemaEditor } from '../ddl/editor.js';
import { textTablesOf } from './hooks.js';
import { load, unload, validate } from './load.js';
import { changesTo, fileOf } from './tables.js';

export function setTable(editor: SchemaEditor, { name, source, readonly, at }: Tree.SetTable): void {
  if (source) editor.requireDatabaseOwner("set a table's source", at);
  const table = editor.ownTable(name, 'SET TABLE');
  const { text } = table;
  if (!text) refuse(`The ${describe(table)} was not made by CREATE TEXT TABLE`, name.at);
  if (!source) {
    editor.put({ ...table, text: { ...text, isReadonly: readonly } });
    return;
  }
  const store = editor.storeOf(table);
  const file = fileOf(store.catalog, table);
  if (file && !editor.executor.session.instance.isFork && (file.isPending || changesTo(store, table, file)))
    refuse(`The text ${describe(table)} has changes that are not in its file yet. Commit them first`, name.at);
  if (source === 'OFF') {
    unload(editor, table);
    validate(editor, editor.put({ ...table, text: { ...text, isAttached: false } }));
  } else {
    const named = source === 'ON' ? text.source : source;
    attach(editor, table, named ?? refuse(`The text ${describe(table)} has never had a source`, name.at), at);
  }
}

function attach(editor: SchemaEditor, table: TableDescriptor, source: NonNullable<TextSettings['source']>, at: number) {
  const { instance } = editor.executor.session;
  const driver = textTablesOf(instance).requireDriver();
  const path = driver.resolve(source.path);
  if (path === instance.pager?.path) refuse(`${source.path} is the database's own file`, at);
  for (const file of editor.storeOf(table).catalog.list<TextFileDescriptor>(keys.textFiles)) {
    const other = editor.table(file.table);
    if (other.id !== table.id && leadsTo(path, () => driver.resolve(other.text!.source!.path)))
      refuse(`${source.path} is the source of ${describe(other)} already`, at);
  }
  const attached = editor.put({ ...table, text: { ...table.text, source, isAttached: true } });
  const reader = load(editor, driver, attached, undefined);
  if (reader.isMissing && table.text!.isReadonly) refuse(`There is no file ${source.path}`, at);
  validate(editor, attached, reader);
}

/** Another table's source may have become unreachable, which is no reason to refuse this one. */
function leadsTo(path: string, resolve: () => string): boolean {
  try {
    return resolve() === path;
  } catch {
    return false;
  }
}

function refuse(message: string, at: number): never {
  fail(SqlState.INVALID_TEXT_TABLE_USE, message, at);
}
