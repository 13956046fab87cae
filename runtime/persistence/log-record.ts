// A commit's record in the write-ahead log, and its replay. The record is logical: it has the changes to the catalog, the
// rows and the counters, and replaying it maintains the indexes again. A commit that is too large for that, or that has
// rebuilt a large table or index, is not logged at all. It is made durable by a checkpoint.

import type { Catalog } from '../catalog/catalog.js';
import { damaged, type ByteReader, type ByteWriter } from '../storage/byte-stream.js';
import type { Counters } from '../storage/counters.js';
import type { Store } from '../storage/store.js';
import type { TableStore } from '../storage/table-store.js';
import { readDefinition, writeDefinition } from './blocks/tables.js';
import { TableChanges } from './changes.js';
import type { Contents } from './contents.js';
import { readCatalogChanges, readCounters, writeCatalogChanges, writeCounters } from './directory.js';
import { MAX_SLOT } from './format.js';
import { replayRows, writeRows } from './rows.js';

/** What a record is a list of. */
const Section = { Catalog: 1, Counters: 2, EmptyTable: 3, NoTable: 4, Rows: 5 } as const;

/** A new version of a table with up to this many rows is logged whole. */
const SMALL_TABLE = 256;

export type Changes = ReadonlyMap<number, TableChanges>;

/**
 * Returns how much work replaying these changes would be, as the number of rows and index entries to write. It is
 * Infinity if they can't be logged.
 */
export function replayWork(store: Store, changes: Changes): number {
  let work = 1;
  for (const [slot, { replaced, entries }] of changes) {
    const table = store.tables[slot];
    if (!table) continue;
    if (replaced && (table.rowCount > SMALL_TABLE || table.segmentCount > 1)) return Infinity;
    work += (replaced ? table.rowCount + 1 : entries) * (1 + table.indexes.length);
  }
  return work;
}

/** Writes the outcome of the store's open transaction, for a file whose catalog is `recorded`. */
export function writeTransaction(out: ByteWriter, store: Store, changes: Changes, recorded: Catalog): void {
  if (store.catalog !== recorded) {
    out.byte(Section.Catalog);
    writeCatalogChanges(out, store.catalog, recorded);
  }
  for (const [slot, tableChanges] of changes) {
    const table = store.tables[slot];
    if (!table || tableChanges.replaced) {
      out.byte(table ? Section.EmptyTable : Section.NoTable);
      out.count(slot);
      if (!table) continue;
      writeDefinition(out, table);
    }
    out.byte(Section.Rows);
    out.count(slot);
    writeRows(out, table, tableChanges.replaced ? everyRowOf(table) : tableChanges);
  }
}

function everyRowOf(table: TableStore): TableChanges {
  const changes = new TableChanges();
  changes.inserted.push(...table.rowIds());
  return changes;
}

/** Writes the counters that have changed since they were last recorded. */
export function writeChangedCounters(out: ByteWriter, counters: Counters): void {
  if (counters.unrecorded.size === 0) return;
  out.byte(Section.Counters);
  writeCounters(out, counters, [...counters.unrecorded]);
}

/** Applies a record to contents that nobody else has yet. */
export function replayRecord(input: ByteReader, { store, counters }: Contents): void {
  while (input.at < input.end) {
    const section = input.byte();
    if (section === Section.Catalog) store.catalog = readCatalogChanges(input, store.catalog);
    else if (section === Section.Counters) readCounters(input, counters);
    else if (section === Section.Rows) replayRows(input, writableTable(store, input.count(MAX_SLOT)));
    else if (section === Section.NoTable) putTable(store, input.count(MAX_SLOT), null);
    else if (section === Section.EmptyTable) {
      const slot = input.count(MAX_SLOT);
      const [table, shapes] = readDefinition(input, store.pool);
      shapes.forEach((shape, indexSlot) => table.setIndex(indexSlot, shape));
      putTable(store, slot, table);
    } else damaged('a commit has a section of no known kind');
  }
}

/** Puts a table in a slot during recovery, where nothing is ever rolled back. */
export function putTable(store: Store, slot: number, table: TableStore | null): void {
  store.replaceTable(slot, table);
  store.log.clear();
}

export function writableTable(store: Store, slot: number): TableStore {
  return store.tables[slot] ? store.writable(slot) : damaged('a changed table is missing');
}
