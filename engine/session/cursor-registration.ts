// The session's record of an open cursor. It refers to the `Cursor` only weakly, and the cursor alone holds its snapshot.
// So a cursor that the program drops without closing is collected, and lets go of the snapshot. The record of an
// updatable cursor outlives it, since WHERE CURRENT OF may still name its last row.

import type { TableDescriptor } from '../../runtime/catalog/descriptors.js';
import type { Store } from '../../runtime/storage/store.js';
import { DELETED_ROW, REPLACED_TABLE } from '../../runtime/storage/undo-log.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { OpenCursor, Session } from './session.js';
import type { Mark } from './transaction.js';

/** The table and the column slots that a cursor FOR UPDATE may change. */
export interface UpdateTarget {
  readonly table: TableDescriptor;
  readonly columns: readonly number[];
}

interface Closable {
  close(): void;
}

let abandoned: FinalizationRegistry<CursorRegistration> | undefined;

export class CursorRegistration implements OpenCursor {
  /** The name under which the session knows the cursor. */
  readonly name: string;
  readonly table: number | undefined;
  readonly columns: readonly number[];
  readonly holds: boolean;
  opened: Mark;
  /** The id of the row that the cursor is on, or null if it is on none. */
  rowId: number | null = null;
  private readonly session: Session;
  private readonly label: string;
  private readonly cursor: WeakRef<Closable>;
  private readonly observers: Set<(store: Store) => void> | undefined;
  /** Called at each commit, to keep `deletedRows` up to date. */
  private readonly observe: (store: Store) => void;
  /**
   * The ids of the rows whose deletion has been committed. Other rows may have reused them, so a positioned write must
   * refuse them. It is `'all'` if no id can be trusted, as after the table was rewritten.
   */
  private deletedRows: Set<number> | 'all';

  constructor(
    session: Session,
    cursor: Closable,
    { name, label, holds }: { name: string; label: string; holds: boolean },
    target: UpdateTarget | undefined,
  ) {
    const { transaction } = session;
    this.session = session;
    this.cursor = new WeakRef(cursor);
    this.name = name;
    this.label = label;
    this.holds = holds;
    this.table = target?.table.id;
    this.columns = target?.columns ?? [];
    this.opened = transaction.mark();
    this.deletedRows = transaction.isOvertaken ? 'all' : new Set();
    this.observe = this.noteDeletions.bind(this, target?.table.slot);
    this.observers = target && (target.table.temporary ? transaction : session.instance).observers;
    this.observers?.add(this.observe);
    session.setCursor(name, this);
    if (target) return;
    abandoned ??= new FinalizationRegistry((registration) => registration.remove());
    abandoned.register(cursor, this, this);
  }

  currentRow(): number {
    const { rowId, deletedRows, label } = this;
    if (rowId === null) fail(SqlState.CURSOR_NOT_ON_ROW, `Cursor ${label} is not on a row`);
    if (deletedRows === 'all' || deletedRows.has(rowId)) {
      fail(SqlState.CURSOR_NOT_ON_ROW, `The row that cursor ${label} is on is gone`);
    }
    return rowId;
  }

  /** Closes the cursor, if it is still there, and removes the record. */
  close(): void {
    this.cursor.deref()?.close();
    this.remove();
  }

  remove(): void {
    if (this.session.cursors.get(this.name) !== this) return;
    abandoned?.unregister(this);
    this.observers?.delete(this.observe);
    this.session.setCursor(this.name, undefined);
  }

  private noteDeletions(tableSlot: number | undefined, store: Store): void {
    store.log.forEach(0, (action, slot, rowId) => {
      if (slot !== tableSlot || this.deletedRows === 'all') return;
      if (action === REPLACED_TABLE) this.deletedRows = 'all';
      else if (action === DELETED_ROW) this.deletedRows.add(rowId);
    });
  }
}
