// Rebuilds a table's storage without gaps, for VACUUM and for a text table that has lost rows.

import { activity } from '../../../runtime/storage/activity.js';
import type { BlockPool } from '../../../runtime/storage/block.js';
import { TableStore } from '../../../runtime/storage/table-store.js';

/**
 * Copies a table's live rows into new storage, without gaps, unused dictionary entries or half-empty index nodes. The
 * caller must put the result in a store before anything else writes.
 */
export function compacted(old: TableStore, pool: BlockPool): TableStore {
  const rows = new TableStore(old.layout, pool, old.epoch.staysResident);
  // No store has the new blocks yet, so the file's garbage collector keeps them only while a statement is running. A
  // commit calls this outside any statement, so the copy counts as one.
  activity.begin();
  try {
    for (const from of old.rowIds()) {
      const to = rows.allocate();
      old.layout.forEach((kind, slot) => kind && rows.write(to, slot, old.read(from, slot)));
      rows.spillIfFull();
    }
    old.indexes.forEach((tree, slot) => rows.setIndex(slot, tree && tree.shape));
  } finally {
    activity.end();
  }
  return rows;
}
