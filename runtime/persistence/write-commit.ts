// Encodes a commit as sections: the changes to the catalog, the counters, and each table's rows and indexes. A
// checkpoint is a commit too, which holds everything. replay-commit.ts is the inverse.

import { Catalog } from '../catalog/catalog.js';
import type { BTree } from '../storage/btree.js';
import type { Counters } from '../storage/counters.js';
import type { Store } from '../storage/store.js';
import type { TableStore } from '../storage/table-store.js';
import { changesIn, type TableChanges } from './changes.js';
import type { Contents } from './contents.js';
import type { Encoder } from './encoder.js';
import { Section } from './format.js';
import { writeRows } from './rows.js';
import { writeIndex, writeTable } from './write-table.js';

/** From this many rows on, an empty table's first are cheaper to write and to read as blocks of columns. */
const BULK_ROWS = 256;

/** Writes the commit that makes these contents out of an empty database. */
export function writeEverything(out: Encoder, { store, counters }: Contents): void {
  writeCatalog(out, store.catalog, Catalog.empty);
  store.tables.forEach((table, slot) => table && writeTable(out, slot, table));
  writeCounters(out, counters, new Set(counters.last.keys()));
}

/** Writes the outcome of the store's open transaction, for a file whose catalog is `recorded`. */
export function writeTransaction(out: Encoder, store: Store, recorded: Catalog): void {
  if (store.catalog !== recorded) writeCatalog(out, store.catalog, recorded);
  for (const [slot, changes] of changesIn(store.log)) {
    const table = store.tables[slot];
    if (!table) {
      out.byte(Section.NoTable);
      out.count(slot);
    } else if (changes.replaced || isFirstLoad(table, changes)) writeTable(out, slot, table);
    else writeChanges(out, slot, table, changes);
  }
}

export function writeCounters(out: Encoder, counters: Counters, ids: ReadonlySet<number>): void {
  if (ids.size === 0) return;
  out.byte(Section.Counters);
  out.count(ids.size);
  for (const id of ids) {
    out.count(id);
    out.value(counters.last.get(id) ?? null);
  }
}

function writeCatalog(out: Encoder, catalog: Catalog, earlier: Catalog): void {
  const { put, removed } = catalog.changesSince(earlier);
  out.byte(Section.Catalog);
  out.count(catalog.nextId);
  out.count(removed.length);
  for (const id of removed) out.count(id);
  out.count(put.length);
  for (const descriptor of put.sort((a, b) => a.id - b.id)) out.text(JSON.stringify(descriptor));
}

function isFirstLoad({ rowCount }: TableStore, { inserted, deleted }: TableChanges): boolean {
  return rowCount >= BULK_ROWS && inserted.length - deleted.length === rowCount;
}

function writeChanges(out: Encoder, slot: number, table: TableStore, changes: TableChanges): void {
  if (changes.inserted.length + changes.deleted.length + changes.updated.size > 0) writeRows(out, slot, table, changes);
  const before = changes.beforeReindexing?.indexes;
  if (!before) return;
  for (let index = 0; index < Math.max(before.length, table.indexes.length); index++) {
    if (shapeOf(before[index]) !== shapeOf(table.indexes[index])) writeIndex(out, slot, index, table.indexes[index]);
  }
}

function shapeOf(tree: BTree | null | undefined): string {
  return tree ? [...tree.shape.columns, ...tree.shape.descending].join() : '';
}
