import type { Inputs } from '../../runtime/execution/activation.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Value } from '../../runtime/types/index.js';
import type { Reference } from '../../runtime/execution/write-effects.js';

/** The child rows that a parent's deletion or new key reaches. */
export interface Cascade {
  readonly kind: 'cascade';
  readonly reference: Reference;
  readonly rowIds: readonly number[];
  readonly key: readonly Value[];
  readonly newKey: readonly Value[] | null;
}

export interface Batch {
  readonly reference: Reference;
  readonly event: 'DELETE' | 'UPDATE';
  readonly cascades: Cascade[];
}

/** Leaves out the rows that a MERGE went on to give another parent, after it had deleted theirs. */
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

/** One batch for each foreign key and event, so that each is one run of its Activation. */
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
 * The values that one statement has overwritten. A cascade leaves a column alone that the statement has changed
 * already: the row no longer means the old key by it, and a cycle of keys would otherwise never come to rest.
 */
export class Overwritten {
  private readonly store: Store;
  private readonly originals = new Map<string, Value>();
  private read: number;

  constructor(store: Store, mark: number) {
    this.store = store;
    this.read = mark;
  }

  /** The input of a batch's Activation: for each row its id, then the parent's new key. */
  rowsOf({ reference: { child, constraint }, event, cascades }: Batch): Inputs[] {
    if (event === 'DELETE') return cascades.flatMap(({ rowIds }) => rowIds.map((rowId) => [rowId]));
    this.catchUp();
    const table = this.store.tables[child.slot]!;
    return cascades.flatMap(({ rowIds, key, newKey }) => {
      const isChanged = (rowId: number): boolean =>
        constraint.columns.some((slot, at) => {
          const original = this.originals.get(`${child.slot} ${rowId} ${slot}`);
          return key[at] !== newKey![at] && original !== undefined && original !== table.read(rowId, slot);
        });
      // Of a composite key, only the columns that the parent changed are handed down.
      const rowOf = (rowId: number): Inputs => [
        rowId,
        ...constraint.columns.map((slot, at) => (key[at] === newKey![at] ? table.read(rowId, slot) : newKey![at])),
      ];
      return rowIds.filter((rowId) => table.isLive(rowId) && !isChanged(rowId)).map(rowOf);
    });
  }

  private catchUp(): void {
    const { log } = this.store;
    log.forEach(this.read, (slot, table, rowId, previous) => {
      const place = `${table} ${rowId} ${slot}`;
      if (slot >= 0 && !this.originals.has(place)) this.originals.set(place, previous as Value);
    });
    this.read = log.length;
  }
}
