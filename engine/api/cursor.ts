import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Store } from '../../runtime/storage/store.js';
import { DELETED_ROW, REPLACED_TABLE } from '../../runtime/storage/undo-log.js';
import type { TableDescriptor } from '../../runtime/catalog/descriptors.js';
import type { CursorOptions } from './types.js';
import { identifierOf } from '../commands/transaction-control.js';
import type { Session } from '../session/session.js';

/** A row, with its id if the cursor is FOR UPDATE. */
export interface Positioned<Row> {
  readonly row: Row;
  readonly rowId: number;
}

export interface UpdateTarget {
  readonly table: TableDescriptor;
  readonly columns: readonly number[];
}

let unnamed = 0;

/**
 * A position in a query's rows, as they were when it was opened. Each move gives the row that it lands on, or
 * `undefined` before the first and after the last.
 *
 * @example
 * const cursor = db.prepare('SELECT * FROM jobs FOR UPDATE').cursor({ name: 'job' });
 * while (cursor.next()) db.exec('DELETE FROM jobs WHERE CURRENT OF job');
 */
export class Cursor<Row> implements Iterable<Row> {
  readonly name: string;
  private readonly session: Session;
  private readonly options: CursorOptions;
  private readonly key: string;
  private readonly observe: (store: Store) => void;
  private source: Iterator<Positioned<Row>> | undefined;
  /** All rows fetched so far or, unless it scrolls, the last of them. */
  private kept: Positioned<Row>[] = [];
  private fetched = 0;
  /** From 1. It is 0 before the first row, and one more than their number after the last. */
  private at = 0;
  private isClosed = false;
  /** Rows whose deletion is committed, so that their ids may be another row's by now. */
  private gone: Set<number> | 'all' = new Set();

  /** @internal */
  constructor(session: Session, options: CursorOptions, open: () => Iterator<Positioned<Row>>, target?: UpdateTarget) {
    const { name = `cursor_${++unnamed}`, hold = false, maxRows = 0 } = options;
    if (!Number.isInteger(maxRows) || maxRows < 0)
      fail(SqlState.INVALID_MAX_ROWS, `maxRows must be a number of rows, not ${maxRows}`);
    if (typeof name !== 'string') throw new TypeError("A cursor's name must be a string");
    this.name = name;
    this.key = identifierOf(name).toUpperCase();
    if (session.cursors.has(this.key)) fail(SqlState.DUPLICATE_CURSOR, `A cursor named ${name} is open already`);
    this.session = session;
    this.options = options;
    this.source = open();
    if (target && session.transaction.isOvertaken) this.gone = 'all';
    this.observe = (store) =>
      store.log.forEach(0, (action, slot, rowId) => {
        if (slot !== target?.table.slot || this.gone === 'all') return;
        if (action === REPLACED_TABLE) this.gone = 'all';
        else if (action === DELETED_ROW) this.gone.add(rowId);
      });
    if (target) (target.table.temporary ? session.transaction : session.instance).observers.add(this.observe);
    session.setCursor(this.key, {
      name: this.key,
      table: target?.table.id,
      columns: target?.columns ?? [],
      holds: hold,
      opened: session.transaction.mark(),
      currentRow: () => this.currentRow(),
      close: () => this.close(),
    });
  }

  get open(): boolean {
    return !this.isClosed;
  }

  /** The number of the current row, from 1, or 0 if it is on none. */
  get position(): number {
    return this.at <= this.fetched ? this.at : 0;
  }

  next(): Row | undefined {
    return this.moveTo(this.at + 1);
  }

  previous(): Row | undefined {
    return this.relative(-1);
  }

  first(): Row | undefined {
    return this.absolute(1);
  }

  last(): Row | undefined {
    return this.absolute(-1);
  }

  /** Counts from 1, or from -1 at the end. */
  absolute(position: number): Row | undefined {
    this.requireScroll(position);
    if (position < 0) this.fetchUpTo(Infinity);
    return this.moveTo(position < 0 ? this.fetched + 1 + position : position);
  }

  relative(offset: number): Row | undefined {
    this.requireScroll(offset);
    return this.moveTo(this.at + offset);
  }

  *[Symbol.iterator](): Iterator<Row> {
    for (let row = this.next(); this.position > 0; row = this.next()) yield row as Row;
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.kept = [];
    this.source?.return?.();
    this.source = undefined;
    this.session.instance.observers.delete(this.observe);
    this.session.transaction.observers.delete(this.observe);
    this.session.setCursor(this.key, undefined);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private requireOpen(): void {
    if (this.isClosed) fail(SqlState.CURSOR_CLOSED, `Cursor ${this.name} is closed`);
  }

  private requireScroll(distance: number): void {
    this.requireOpen();
    if (!this.options.scroll)
      fail(SqlState.CURSOR_NOT_SCROLLABLE, `Cursor ${this.name} can only move forward. Open it with { scroll: true }`);
    if (!Number.isInteger(distance))
      fail(SqlState.INVALID_CURSOR_DISTANCE, `A cursor moves by whole rows, not by ${distance}`);
  }

  private fetchUpTo(position: number): void {
    const { scroll, maxRows } = this.options;
    while (this.source && this.fetched < Math.min(position, maxRows || Infinity)) {
      const { done, value } = this.fetch(this.source);
      if (done) this.source = undefined;
      else {
        this.kept[scroll ? this.fetched : 0] = value;
        this.fetched++;
      }
    }
  }

  /** A failure closes the cursor, so that the rows so far never pass for all of them. */
  private fetch(source: Iterator<Positioned<Row>>): IteratorResult<Positioned<Row>> {
    try {
      return source.next();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  private moveTo(position: number): Row | undefined {
    this.requireOpen();
    this.fetchUpTo(position);
    this.at = Math.max(0, Math.min(position, this.fetched + 1));
    return this.current()?.row;
  }

  private current(): Positioned<Row> | undefined {
    return this.position === 0 ? undefined : this.kept[this.options.scroll ? this.at - 1 : 0];
  }

  private currentRow(): number {
    const { rowId } = this.current() ?? fail(SqlState.CURSOR_NOT_ON_ROW, `Cursor ${this.name} is not on a row`);
    return this.gone === 'all' || this.gone.has(rowId)
      ? fail(SqlState.CURSOR_NOT_ON_ROW, `The row that cursor ${this.name} is on is gone`)
      : rowId;
  }
}
