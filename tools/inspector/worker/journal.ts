import type { Database } from '../../../engine/index.js';
import type { JournalEntry, Progress } from '../protocol.js';
import { argumentsOf, changesConnection } from './statements.js';

/**
 * Tells the page of every change, so that it can rebuild the database in a new worker. A page from a file has no
 * shared memory for the engine's `interrupt`, so ending the worker is its only way to stop a statement.
 */
export class Journal {
  private readonly db: Database;
  private readonly report: (progress: Progress) => void;
  private isAhead = false;
  /** The connection has state that only running its statements again can restore. */
  private mustReplay = false;

  constructor(db: Database, report: (progress: Progress) => void) {
    this.db = db;
    this.report = report;
  }

  replay(entries: readonly JournalEntry[]): void {
    for (const { sql, values } of entries) {
      try {
        const statement = this.db.prepare(sql);
        statement.run(argumentsOf(statement.parameters(), values));
      } catch {
        // One that relied on the clock or on chance may fail this time, which is no reason to lose the others.
      }
      this.note(sql);
    }
  }

  record(entry: JournalEntry): void {
    this.note(entry.sql);
    this.report({ entry });
  }

  /** A copy of the data is exact where a replay may not be, so one is sent whenever it can stand for the journal. */
  checkpoint(): void {
    if (!this.isAhead || this.mustReplay || this.db.inTransaction) return;
    this.report({ checkpoint: this.db.serialize() });
    this.isAhead = false;
  }

  private note(sql: string): void {
    this.isAhead = true;
    this.mustReplay ||= changesConnection(sql);
  }
}
