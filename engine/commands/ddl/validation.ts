import { referenceOf } from '../../../compiler/bind/effects.js';
import type {
  ConstraintDescriptor,
  Descriptor,
  IndexDescriptor,
  TableDescriptor,
} from '../../../runtime/catalog/descriptors.js';
import { LIVE } from '../../../runtime/storage/layout.js';
import type { Store } from '../../../runtime/storage/store.js';
import type { TableStore } from '../../../runtime/storage/table-store.js';
import type { Value } from '../../../runtime/types/index.js';
import { treeOf, type PendingConstraintCheck } from '../../execution/constraint-checks.js';

// Finds the rows that a rule would not have let in.

export function findNull({ segments }: TableStore, slot: number): boolean {
  return segments.some(({ live, columns, length }) => {
    const { nulls } = columns[slot]!;
    for (let row = nulls.indexOf(1); row >= 0 && row < length; row = nulls.indexOf(1, row + 1))
      if (live[row] === LIVE) return true;
    return false;
  });
}

/** Each key of an index that has no NULL, once. */
function* keysOf(store: Store, table: TableDescriptor, slot: number, onlyRepeated: boolean): Generator<Value[]> {
  const rows = store.tables[table.slot]!;
  const tree = treeOf(store, table, slot);
  const { width, stride, shape } = tree;
  let previous: ArrayLike<unknown> | undefined;
  let from = 0;
  let run = 0;
  for (const { entries, count } of tree.leaves()) {
    for (let at = 0; at < count * stride; previous = entries, from = at, at += stride) {
      let same = 0;
      while (previous && same < width && previous[from + same] === entries[at + same]) same++;
      run = same === width ? run + 1 : 1;
      if (run !== (onlyRepeated ? 2 : 1)) continue;
      const key = shape.columns.map((column) => rows.read(entries[at + width] as number, column));
      if (!key.includes(null)) yield key;
    }
  }
}

/** A key constraint has none of its own: its index has them. */
export function pendingChecksFor(rule: IndexDescriptor | ConstraintDescriptor, store: Store): PendingConstraintCheck[] {
  const byId = <Kind extends Descriptor>(id: number): Kind => store.catalog.get<Kind>(id)!;
  const table = byId<TableDescriptor>(rule.table);
  if (rule.kind === 'index')
    return rule.unique
      ? Array.from(keysOf(store, table, rule.slot, true), (key) => ({ kind: 'duplicate', index: rule, key }))
      : [];
  if (rule.type === 'CHECK') return store.tables[table.slot]!.rowCount > 0 ? [{ kind: 'unchecked', check: rule }] : [];
  if (rule.type !== 'FOREIGN KEY') return [];
  const reference = referenceOf(rule, { byId });
  const parents = treeOf(store, reference.parent, reference.parentIndexSlot);
  const suspects: PendingConstraintCheck[] = [];
  for (const key of keysOf(store, table, rule.indexSlot, false)) {
    key.forEach((value, at) => parents.key(at, value));
    if (parents.find() < 0) suspects.push({ kind: 'orphan', reference, key });
  }
  return suspects;
}
