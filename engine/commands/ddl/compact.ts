// Rebuilds a table's storage without gaps, for VACUUM and for a text table that has lost rows.

import type { BlockPool } from '../../../runtime/storage/block.js';
import { TableStore } from '../../../runtime/storage/table-store.js';

/** Copies a table's live rows into new storage, without gaps, unused dictionary entries or half-empty index nodes. */
export function compacted(old: TableStore, pool: BlockPool): TableStore {
  const rows = new TableStore(old.layout, pool, old.epoch.staysResident);
  for (const from of old.rowIds()) {
    const to = rows.allocate();
    old.layout.forEach((kind, slot) => kind && rows.write(to, slot, old.read(from, slot)));
    rows.spillIfFull();
  }
  old.indexes.forEach((tree, slot) => rows.setIndex(slot, tree && tree.shape));
  return rows;
}
