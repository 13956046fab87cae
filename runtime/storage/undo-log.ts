// The undo log: an in-memory list of the open transaction's changes, with the values that they replaced. Generated code
// appends to it, the Store plays it backwards to roll back, and a commit reads it to find what to write to the file.

import type { Catalog } from '../catalog/catalog.js';
import type { Value } from '../types/types.js';
import type { TableStore } from './table-store.js';

/** An entry's action. One that isn't negative is the slot of an updated column. */
export const INSERTED = -1;
export const DELETED_ROW = -2;
/** A table was created, dropped or rewritten, so its row ids mean something else now. */
export const REPLACED_TABLE = -3;
/** A table got another version with the same rows, as when an index is made. */
export const REINDEXED_TABLE = -4;
export const CHANGED_CATALOG = -5;

export type Previous = Value | TableStore | Catalog;

const FIRST_CAPACITY = 3 * 64;
const KEPT_CAPACITY = 3 * 4096;
const EMPTY = new Int32Array(0);

/** What the open transaction has changed, oldest first. A position in it is a mark to roll back to. */
export class UndoLog {
  /** Action, table slot and row id of each entry. */
  entries: Int32Array = EMPTY;
  /** Three for each entry. */
  length = 0;
  /** What was there before, for each entry but an insert's and a delete's. */
  previous: Previous[] = [];
  previousCount = 0;
  hasDeletes = false;

  inserted(table: number, rowId: number): void {
    this.add(INSERTED, table, rowId);
  }

  deleted(table: number, rowId: number): void {
    this.hasDeletes = true;
    this.add(DELETED_ROW, table, rowId);
  }

  updated(table: number, rowId: number, action: number, previous: Previous): void {
    this.previous[this.previousCount++] = previous;
    this.add(action, table, rowId);
  }

  /** Calls `visit` for each entry from a mark on, oldest first. */
  forEach(mark: number, visit: (action: number, table: number, rowId: number, previous: Previous) => void): void {
    const { entries, length } = this;
    let next = this.previousCount;
    for (let at = mark; at < length; at += 3) if (hasPrevious(entries[at])) next--;
    for (let at = mark; at < length; at += 3) {
      visit(entries[at], entries[at + 1], entries[at + 2], hasPrevious(entries[at]) ? this.previous[next++] : null);
    }
  }

  clear(): void {
    if (this.length > KEPT_CAPACITY) this.entries = EMPTY;
    if (this.previous.length > 64) this.previous = [];
    else for (let at = 0; at < this.previousCount; at++) this.previous[at] = null;
    this.length = 0;
    this.previousCount = 0;
    this.hasDeletes = false;
  }

  private add(action: number, table: number, rowId: number): void {
    const at = this.length;
    if (at === this.entries.length) this.grow();
    const { entries } = this;
    entries[at] = action;
    entries[at + 1] = table;
    entries[at + 2] = rowId;
    this.length = at + 3;
  }

  private grow(): void {
    const entries = new Int32Array(Math.max(FIRST_CAPACITY, this.length * 2));
    entries.set(this.entries);
    this.entries = entries;
  }
}

export function hasPrevious(action: number): boolean {
  return action !== INSERTED && action !== DELETED_ROW;
}
