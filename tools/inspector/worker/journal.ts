// Reports every change in the inspector's worker to the page, as a journal of statements with checkpoints, so that a
// new worker can rebuild the database. A page loaded from a file has no shared memory for the engine's `interrupt`, so
// terminating the worker is its only way to stop a statement.
import type { Database } from '../../../engine/index.js';
import type { JournalEntry, Progress } from '../protocol.js';
import { argumentsOf, changesConnection } from './statements.js';

export class Journal {
  private readonly db: Database;
  private readonly report: (progress: Progress) => void;
  /** Set if a statement has changed something since the last checkpoint. */
  private hasChanges = false;
  /** Set once the connection has state that a checkpoint lacks, such as a temporary table. */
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
        // A statement that depends on the clock or on chance may fail this time. The others are still replayed.
      }
      this.note(sql);
    }
  }

  record(entry: JournalEntry): void {
    this.note(entry.sql);
    this.report({ entry });
  }

  /**
   * Sends a copy of the database to replace the journal, whenever that loses nothing. A copy is exact, a replay may not
   * be.
   */
  checkpoint(): void {
    if (!this.hasChanges || this.mustReplay || this.db.inTransaction) return;
    this.report({ checkpoint: this.db.serialize() });
    this.hasChanges = false;
  }

  private note(sql: string): void {
    this.hasChanges = true;
    this.mustReplay ||= changesConnection(sql);
  }
}
