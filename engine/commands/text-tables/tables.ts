// Describes a text table to the driver, and finds in the undo log what a transaction has done to it.

import type { Catalog } from '../../../runtime/catalog/catalog.js';
import type { TableDescriptor, TextFileDescriptor } from '../../../runtime/catalog/descriptors.js';
import { keys } from '../../../runtime/catalog/keys.js';
import { SEGMENT_ROWS } from '../../../runtime/storage/layout.js';
import type { Store } from '../../../runtime/storage/store.js';
import {
  CHANGED_CATALOG,
  DELETED_ROW,
  INSERTED,
  REINDEXED_TABLE,
  REPLACED_TABLE,
} from '../../../runtime/storage/undo-log.js';
import {
  exporterOf,
  formatterOf,
  importerOf,
  typeToSql,
  type SqlType,
  type Value,
} from '../../../runtime/types/index.js';
import { isJson } from '../../../runtime/types/json.js';
import { detailsOf } from '../../system/type-details.js';
import type { SchemaEditor } from '../ddl/editor.js';
import type { TextChanges, TextColumn, TextTable } from './driver.js';

export function fileOf(catalog: Catalog, table: TableDescriptor): TextFileDescriptor | undefined {
  return catalog.list<TextFileDescriptor>(keys.textFile(table.id))[0];
}

/** JSON and arrays go to the driver in their text forms, which their importers take too. */
const textExporterOf = (type: SqlType) =>
  isJson(type) || type.element ? formatterOf(type) : exporterOf(type, 'string');

export function forDriver(table: TableDescriptor, state: unknown): TextTable<unknown> {
  const columns = table.columns.map(({ label, type, generated }): TextColumn => {
    // No text stands for a value of a user-defined type, so only NULL gets as far as these converters.
    const importer = type.user ? undefined : importerOf(type, 'round');
    const exporter = type.user ? undefined : textExporterOf(type);
    return {
      name: label,
      type: detailsOf(type).typeName ? 'TEXT' : typeToSql(type),
      isGenerated: generated !== undefined,
      toStored: (value) => (importer ? importer(value, 'the value') : null),
      fromStored: (stored) => (exporter ? (exporter as (value: Value) => unknown)(stored as Value) : stored),
    };
  });
  return { ...table.text!.source!, columns, state };
}

/** Returns what the open transaction has done to a table since its file was read, or `undefined` for nothing. */
export function changesTo(store: Store, table: TableDescriptor, file: TextFileDescriptor): TextChanges | undefined {
  const oldRows = file.rows;
  let isNew = false;
  let isChanged = false;
  let isReplaced = false;
  /** A bit for each old row. An append never makes it, since its size depends on the file's. */
  let touched: Uint8Array | undefined;
  store.log.forEach(0, (action, slot, rowId, previous) => {
    if (action === CHANGED_CATALOG) {
      // The file's descriptor is made as its reading ends, so whatever came before that is in the file.
      if ((previous as Catalog).get(file.id)) return;
      isNew = true;
      isChanged = false;
      isReplaced = false;
      touched = undefined;
    } else if (slot === table.slot && action !== REINDEXED_TABLE) {
      if (action === REPLACED_TABLE && supersededBySameRows.has(previous as object)) return;
      isChanged = true;
      if (action === REPLACED_TABLE) isReplaced = true;
      else if (action !== INSERTED && rowId < oldRows) {
        touched ??= new Uint8Array((oldRows >> 3) + 1);
        touched[rowId >> 3] |= 1 << (rowId & 7);
      }
    }
  });
  // A source whose file is missing has the commit create it.
  if (!isChanged && !(isNew && file.isPending)) return undefined;

  const rows = store.tables[table.slot]!;
  const valuesOf = (row: number): Value[] | null =>
    rows.isLive(row) ? table.columns.map(({ slot }) => rows.read(row, slot)) : null;
  return {
    version: file.version,
    oldRows,
    onlyAppends: !isReplaced && !touched,
    isTouched: (row) => isReplaced || (touched !== undefined && (touched[row >> 3] & (1 << (row & 7))) !== 0),
    valuesOf,
    *newRows() {
      for (let row = oldRows; row < rows.segmentCount * SEGMENT_ROWS; row++) {
        const values = valuesOf(row);
        if (values) yield values;
      }
    },
  };
}

/** Whether the open transaction has deleted a row of a table, which leaves a gap in its row ids. */
export function hasDeletes({ log }: Store, table: TableDescriptor): boolean {
  let isFound = false;
  if (!log.hasDeletes) return false;
  log.forEach(0, (action, slot) => {
    if (action === DELETED_ROW && slot === table.slot) isFound = true;
  });
  return isFound;
}

/** The versions of text tables that were replaced by ones which differ only in their hidden columns. */
const supersededBySameRows = new WeakSet<object>();

/** Notes that the next replacement of a table's storage changes only hidden columns, and so leaves its file alone. */
export function keepsFileRows(editor: SchemaEditor, table: TableDescriptor): void {
  // The note goes on a version of its own, which a rollback discards.
  editor.reindex(table, (rows) => supersededBySameRows.add(rows));
}
