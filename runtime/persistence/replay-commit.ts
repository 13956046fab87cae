// Redo: applies one commit from the file to the database in memory, section by section. recover.ts calls it for each
// commit, and write-commit.ts is its inverse.

import type { Catalog } from '../catalog/catalog.js';
import type { Descriptor } from '../catalog/descriptors.js';
import type { Counters } from '../storage/counters.js';
import type { Store } from '../storage/store.js';
import type { TableStore } from '../storage/table-store.js';
import type { Exact } from '../types/types.js';
import type { Contents } from './contents.js';
import type { Decoder } from './decoder.js';
import { damaged } from './failures.js';
import { MAX_SLOT, Section } from './format.js';
import { readIndex, readTable } from './read-table.js';
import { replayRows } from './rows.js';

/** Applies the next commit to contents that nobody else has yet. */
export function replayCommit(input: Decoder, { store, counters }: Contents): void {
  input.beginCommit();
  for (let section = input.byte(); section !== Section.End; section = input.byte()) {
    switch (section) {
      case Section.Catalog:
        store.catalog = readCatalog(input, store.catalog);
        break;
      case Section.Counters:
        readCounters(input, counters);
        break;
      case Section.Table:
        changeTable(input, store, () => readTable(input));
        break;
      case Section.NoTable:
        changeTable(input, store, () => null);
        break;
      case Section.Rows:
        replayRows(input, tableAt(store, input.count(MAX_SLOT)));
        break;
      case Section.Index:
        changeTable(input, store, (slot) => readIndex(input, tableAt(store, slot)));
        break;
      default:
        damaged('a commit has a section of no known kind');
    }
  }
  input.endCommit();
}

function changeTable(input: Decoder, store: Store, read: (slot: number) => TableStore | null): void {
  const slot = input.count(MAX_SLOT);
  store.replaceTable(slot, read(slot));
  store.log.clear();
}

function tableAt(store: Store, slot: number): TableStore {
  return store.tables[slot] ?? damaged('a changed table is missing');
}

function readCatalog(input: Decoder, earlier: Catalog): Catalog {
  const nextId = input.count();
  const removed: number[] = [];
  const put: Descriptor[] = [];
  for (let left = input.count(); left > 0; left--) removed.push(input.count());
  for (let left = input.count(); left > 0; left--) put.push(JSON.parse(input.text()) as Descriptor);
  if (!put.every(({ id }) => Number.isSafeInteger(id))) damaged('an object has no id');
  return earlier.change(put, removed, nextId);
}

function readCounters(input: Decoder, counters: Counters): void {
  for (let left = input.count(); left > 0; left--) {
    const id = input.count();
    const last = input.value('exact') as Exact | null;
    if (last === null) counters.last.delete(id);
    else counters.last.set(id, last);
  }
}
