// Finds the existing rows that violate a constraint, by scanning a table's storage and indexes. DDL uses it when it
// adds or tightens a constraint, and `db.check()` uses it for all of them.

import { referenceOf } from '../../../compiler/bind/effects.js';
import {
  type ConstraintDescriptor,
  type Descriptor,
  type IndexDescriptor,
  type TableDescriptor,
  partsExemptIfNull,
} from '../../../runtime/catalog/descriptors.js';
import { LIVE } from '../../../runtime/storage/layout.js';
import { NO_NULLS } from '../../../runtime/storage/null-flags.js';
import type { Store } from '../../../runtime/storage/store.js';
import type { TableStore } from '../../../runtime/storage/table-store.js';
import type { Value } from '../../../runtime/types/index.js';
import { treeOf, type PendingConstraintCheck } from '../../execution/constraint-checks.js';

/** Whether any live row has a NULL in the column in `slot`. */
export function hasNull(table: TableStore, slot: number): boolean {
  for (let number = 0; number < table.segmentCount; number++) {
    const { live, columns, length } = table.segment(number);
    if (columns[slot]!.nulls === NO_NULLS) continue;
    const { nulls } = columns[slot]!.load();
    for (let row = nulls.indexOf(1); row >= 0 && row < length; row = nulls.indexOf(1, row + 1)) {
      if (live[row] === LIVE) return true;
    }
  }
  return false;
}

/** Yields each distinct key of an index. With `onlyRepeated`, it yields only the duplicated ones. */
function* keysOf(store: Store, table: TableDescriptor, slot: number, onlyRepeated: boolean): Generator<Value[]> {
  const rows = store.tables[table.slot]!;
  const tree = treeOf(store, table, slot);
  // The tree's loaded key is the previous entry. `run` counts the equal keys in a row.
  let run = 0;
  for (const leaf of tree.leaves()) {
    for (let index = 0; index < leaf.count; index++) {
      run = run > 0 && tree.matches(leaf, index, tree.width) ? run + 1 : 1;
      if (run === (onlyRepeated ? 2 : 1)) {
        const rowId = leaf.rowIdAt(index);
        yield tree.shape.columns.map((column) => rows.read(rowId, column));
      }
      // Reading the row may have evicted the leaf.
      tree.keyFrom(leaf.load(), index);
    }
  }
}

/**
 * Returns the checks that a table's existing rows must pass for an index or a constraint. A primary key or a unique
 * constraint has none of its own: pass its index instead.
 */
export function pendingChecksFor(rule: IndexDescriptor | ConstraintDescriptor, store: Store): PendingConstraintCheck[] {
  const byId = <Kind extends Descriptor>(id: number): Kind => store.catalog.get<Kind>(id)!;
  const table = byId<TableDescriptor>(rule.table);
  const checks: PendingConstraintCheck[] = [];
  if (rule.kind === 'index') {
    for (const key of rule.unique ? keysOf(store, table, rule.slot, true) : [])
      if (!partsExemptIfNull(rule, key).includes(null)) checks.push({ kind: 'duplicate', index: rule, key });
    return checks;
  }
  if (rule.type === 'CHECK') return store.tables[table.slot]!.rowCount > 0 ? [{ kind: 'unchecked', check: rule }] : [];
  if (rule.type !== 'FOREIGN KEY') return [];
  const reference = referenceOf(rule, { byId });
  const parents = treeOf(store, reference.parent, reference.parentIndexSlot);
  for (const key of keysOf(store, table, rule.indexSlot, false)) {
    if (key.includes(null)) {
      if (rule.matchFull && key.some((value) => value !== null)) checks.push({ kind: 'orphan', reference, key });
      continue;
    }
    key.forEach((value, at) => parents.key(at, value));
    if (parents.find() < 0) checks.push({ kind: 'orphan', reference, key });
  }
  return checks;
}
