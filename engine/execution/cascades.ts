// Works out which child rows a foreign key's referential action (CASCADE, SET NULL, SET DEFAULT) must change.
// `AfterStatementQueue` groups them into batches with this file's help, and runs one generated write for each batch.

import type { Inputs } from '../../runtime/execution/activation.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Value } from '../../runtime/types/index.js';
import type { Reference } from '../../runtime/execution/write-effects.js';

/** The child rows that referred to a parent's `key` when it was deleted (`newKey` is `null`) or changed. */
export interface Cascade {
  readonly kind: 'cascade';
  readonly reference: Reference;
  readonly rowIds: readonly number[];
  readonly key: readonly Value[];
  readonly newKey: readonly Value[] | null;
}

/** The cascades of one foreign key and one event. */
export interface Batch {
  readonly reference: Reference;
  readonly event: 'DELETE' | 'UPDATE';
  readonly cascades: Cascade[];
}

/**
 * Drops the rows that no longer refer to the deleted key. In a table that refers to itself, one MERGE can delete a
 * parent and then give its children another.
 */
export function stillReferring(cascade: Cascade, store: Store): Cascade {
  const {
    reference: { child, parent, constraint },
    rowIds,
    key,
    newKey,
  } = cascade;
  if (newKey || child.id !== parent.id) return cascade;
  const table = store.tables[child.slot]!;
  const refers = (rowId: number): boolean =>
    constraint.columns.every((slot, at) => table.read(rowId, slot) === key[at]);
  return { ...cascade, rowIds: rowIds.filter(refers) };
}

/** Groups cascades by foreign key and event, so that each group takes one run of a generated write. */
export function batchesOf(cascades: readonly Cascade[]): Iterable<Batch> {
  const batches = new Map<number, Batch>();
  for (const cascade of cascades) {
    const { reference, newKey } = cascade;
    const key = newKey ? reference.constraint.id : -reference.constraint.id;
    if (!batches.has(key)) batches.set(key, { reference, event: newKey ? 'UPDATE' : 'DELETE', cascades: [] });
    batches.get(key)!.cascades.push(cascade);
  }
  return batches.values();
}

/**
 * The original values of the cells that one statement has updated, read from the undo log. ON UPDATE skips a row whose
 * foreign key the statement has already changed: the new value doesn't refer to the old parent even if it equals the
 * old key, and a cycle of foreign keys would otherwise cascade forever.
 */
export class OverwrittenValues {
  private readonly store: Store;
  /** Keyed by table slot, row id and column slot. */
  private readonly originals = new Map<string, Value>();
  /** How much of the undo log has been copied into `originals`. */
  private logPosition: number;

  /** `mark` is the length of the undo log when the statement began. */
  constructor(store: Store, mark: number) {
    this.store = store;
    this.logPosition = mark;
  }

  /** Returns the input rows for a batch's write: each child row's id followed, for an update, by its new key. */
  rowsOf({ reference: { child, constraint }, event, cascades }: Batch): Inputs[] {
    if (event === 'DELETE') {
      const rows: Inputs[] = [];
      for (const { rowIds } of cascades) for (const rowId of rowIds) rows.push([rowId]);
      return rows;
    }
    this.catchUp();
    const table = this.store.tables[child.slot]!;
    return cascades.flatMap(({ rowIds, key, newKey }) => {
      const isChanged = (rowId: number): boolean =>
        constraint.columns.some((slot, at) => {
          const original = this.originals.get(`${child.slot} ${rowId} ${slot}`);
          return key[at] !== newKey![at] && original !== undefined && original !== table.read(rowId, slot);
        });
      // In a composite key, the child takes over only the columns that changed in the parent.
      const rowOf = (rowId: number): Inputs => [
        rowId,
        ...constraint.columns.map((slot, at) => (key[at] === newKey![at] ? table.read(rowId, slot) : newKey![at])),
      ];
      return rowIds.filter((rowId) => table.isLive(rowId) && !isChanged(rowId)).map(rowOf);
    });
  }

  private catchUp(): void {
    const { log } = this.store;
    log.forEach(this.logPosition, (slot, table, rowId, previous) => {
      const place = `${table} ${rowId} ${slot}`;
      if (slot >= 0 && !this.originals.has(place)) this.originals.set(place, previous as Value);
    });
    this.logPosition = log.length;
  }
}
