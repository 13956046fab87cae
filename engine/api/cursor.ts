// `Cursor`, the public SQL cursor: forward-only or scrollable, and optionally updatable through WHERE CURRENT OF. It
// fetches lazily from an iterator that `open-cursor.ts` supplies, and registers itself with the session by name.

import { fail, SqlState } from '../../runtime/types/errors.js';
import type { CursorOptions } from './types.js';
import { identifierOf } from '../commands/transaction-control.js';
import { CursorRegistration, type UpdateTarget } from '../session/cursor-registration.js';
import type { Session } from '../session/session.js';

/** A row with its row id, which is -1 unless the cursor is FOR UPDATE. */
export interface Positioned<Row> {
  readonly row: Row;
  readonly rowId: number;
}

let unnamedCount = 0;

/**
 * A position in a query's rows, from `Statement.cursor`. The rows are those of the moment when it was opened. It starts
 * before the first row. Each move returns the row that it lands on, or `undefined` beyond either end.
 *
 * COMMIT closes a cursor unless it was opened with `hold`. ROLLBACK always closes it.
 *
 * @example
 * const cursor = db.prepare('SELECT * FROM jobs FOR UPDATE').cursor({ name: 'job' });
 * while (cursor.next()) db.exec('DELETE FROM jobs WHERE CURRENT OF job');
 */
export class Cursor<Row> implements Iterable<Row> {
  /** The name by which `WHERE CURRENT OF` refers to this cursor. */
  readonly name: string;
  private readonly options: CursorOptions;
  private readonly registration: CursorRegistration;
  private source: Iterator<Positioned<Row>> | undefined;
  /** All rows fetched so far if the cursor scrolls, and otherwise only the last. */
  private kept: Positioned<Row>[] = [];
  private fetched = 0;
  /** The current row's number, from 1. It is 0 before the first row, and the row count plus 1 after the last. */
  private at = 0;
  private isClosed = false;

  /** @internal */
  constructor(session: Session, options: CursorOptions, open: () => Iterator<Positioned<Row>>, target?: UpdateTarget) {
    const { name = `cursor_${++unnamedCount}`, hold = false, maxRows = 0 } = options;
    if (!Number.isInteger(maxRows) || maxRows < 0)
      fail(SqlState.INVALID_MAX_ROWS, `maxRows must be a number of rows, not ${maxRows}`);
    if (typeof name !== 'string') throw new TypeError("A cursor's name must be a string");
    this.name = name;
    const key = identifierOf(name).toUpperCase();
    if (session.cursors.has(key)) fail(SqlState.DUPLICATE_CURSOR, `A cursor named ${name} is open already`);
    this.options = options;
    this.source = open();
    this.registration = new CursorRegistration(session, this, { name: key, label: name, holds: hold }, target);
  }

  /** Whether the cursor is still open. */
  get open(): boolean {
    return !this.isClosed;
  }

  /** The number of the current row, counting from 1, or 0 if the cursor is not on a row. */
  get position(): number {
    return this.at <= this.fetched ? this.at : 0;
  }

  /** Moves to the next row and returns it, or `undefined` after the last. */
  next(): Row | undefined {
    return this.moveTo(this.at + 1);
  }

  /** Moves to the previous row and returns it, or `undefined` before the first. Needs the `scroll` option. */
  previous(): Row | undefined {
    return this.relative(-1);
  }

  /** Moves to the first row and returns it, or `undefined` if there are no rows. Needs the `scroll` option. */
  first(): Row | undefined {
    return this.absolute(1);
  }

  /** Moves to the last row and returns it, or `undefined` if there are no rows. Needs the `scroll` option. */
  last(): Row | undefined {
    return this.absolute(-1);
  }

  /** Moves to a row by number and returns it: 1 is the first row, and -1 the last. Needs the `scroll` option. */
  absolute(position: number): Row | undefined {
    this.requireScroll(position);
    if (position < 0) this.fetchUpTo(Infinity);
    return this.moveTo(position < 0 ? this.fetched + 1 + position : position);
  }

  /** Moves forward by `offset` rows, or back if it is negative, and returns that row. Needs the `scroll` option. */
  relative(offset: number): Row | undefined {
    this.requireScroll(offset);
    return this.moveTo(this.at + offset);
  }

  /** Iterates over the rows after the current one, moving the cursor. Leaving the loop doesn't close the cursor. */
  *[Symbol.iterator](): Iterator<Row> {
    for (let row = this.next(); this.position > 0; row = this.next()) yield row as Row;
  }

  /** Closes the cursor, and frees its name and its snapshot. Closing again does nothing. */
  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.kept = [];
    this.source?.return?.();
    this.source = undefined;
    this.registration.remove();
  }

  /** Closes the cursor at the end of a `using` block. */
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

  /** Fetches one row. An error closes the cursor, so that a partial result is never mistaken for a complete one. */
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
    const current = this.current();
    this.registration.rowId = current?.rowId ?? null;
    return current?.row;
  }

  private current(): Positioned<Row> | undefined {
    return this.position === 0 ? undefined : this.kept[this.options.scroll ? this.at - 1 : 0];
  }
}
