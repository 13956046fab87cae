// The values that one connection has last drawn from sequences and identity columns, for CURRVAL and LASTVAL.

import type { CounterRule } from '../storage/counters.js';
import { fail, SqlState } from '../types/errors.js';
import type { Exact } from '../types/types.js';

export class DrawnValues {
  /** The latest draw is kept apart, so that a run of inserts into one table doesn't touch the map. */
  private latestId = -1;
  private latest: Exact = 0;
  private readonly earlier = new Map<number, Exact>();

  /** Notes a value that was drawn, and returns it. */
  note(id: number, value: Exact): Exact {
    if (id !== this.latestId) {
      if (this.latestId >= 0) this.earlier.set(this.latestId, this.latest);
      this.latestId = id;
    }
    this.latest = value;
    return value;
  }

  /** Changes a counter's current value without making it the one that was drawn from last. */
  set(id: number, value: Exact): void {
    if (id === this.latestId) this.latest = value;
    else this.earlier.set(id, value);
  }

  /** Keeps the current value of a counter that ALTER replaces by another. */
  carryOver(from: number, to: number): void {
    const value = this.find(from);
    if (value === undefined) return;
    if (from === this.latestId) this.note(to, value);
    else this.set(to, value);
  }

  /** Forgets the value under an id that a new counter takes. A rollback can free an id. */
  forget(id: number): void {
    this.earlier.delete(id);
    if (id === this.latestId) this.latestId = -1;
  }

  current({ id, label }: CounterRule): Exact {
    return this.find(id) ?? fail(SqlState.NO_CURRENT_VALUE, `${label} has given this connection no value yet`);
  }

  last(): Exact {
    if (this.latestId < 0) fail(SqlState.NO_CURRENT_VALUE, 'No sequence has given this connection a value yet');
    return this.latest;
  }

  private find(id: number): Exact | undefined {
    return id === this.latestId ? this.latest : this.earlier.get(id);
  }
}
