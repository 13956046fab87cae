// Keeps the statements that were run in the inspector prepared, so that its Dependencies tab can show which of them
// later DDL invalidates, and what plan each would get next.
import type { Database, Statement } from '../../../engine/index.js';
import type { Compilation, WatchedStatement } from '../protocol.js';
import { problemOf } from './statements.js';

/** More statements would make the graph unreadable. The oldest is dropped first. */
export const MAX_WATCHED = 12;

interface Entry {
  watched: WatchedStatement;
  /** Absent if the statement was already invalid when an earlier worker was stopped. */
  readonly statement?: Statement;
}

export class Watchlist {
  private readonly db: Database;
  private readonly entries = new Map<string, Entry>();

  /** `inherited` has the statements of the worker that this one replaces. */
  constructor(db: Database, inherited: readonly WatchedStatement[]) {
    this.db = db;
    for (const watched of inherited) {
      try {
        this.entries.set(watched.sql, { watched, statement: watched.stale ? undefined : db.prepare(watched.sql) });
      } catch {
        const because = 'a script that was stopped';
        this.entries.set(watched.sql, { watched: { ...watched, stale: { because } } });
      }
    }
  }

  /** Prepares a statement, or compiles it again if it has turned invalid. */
  add(sql: string, title?: string): void {
    const known = this.entries.get(sql);
    const because = known && this.invalidationReason(known);
    if (known && !because) return;
    const statement = this.db.prepare(sql);
    const watched: WatchedStatement = {
      ...this.compile(sql),
      sql,
      title: title ?? known?.watched.title,
      compilations: (known?.watched.compilations ?? 0) + 1,
      earlier: because ? { because, plan: known.watched.plan } : undefined,
    };
    this.entries.set(sql, { watched, statement });
    if (this.entries.size > MAX_WATCHED) this.remove([...this.entries.keys()][0]);
  }

  remove(sql: string): void {
    this.entries.delete(sql);
  }

  list(): WatchedStatement[] {
    return [...this.entries.values()].map((entry) => {
      const because = this.invalidationReason(entry);
      return {
        ...entry.watched,
        stale: because ? { because, ...this.previewRecompile(entry.watched.sql) } : undefined,
      };
    });
  }

  private invalidationReason({ statement, watched }: Entry): string | null | undefined {
    return statement ? statement.staleBecause : watched.stale?.because;
  }

  private compile(sql: string): Compilation {
    const { plan, dependencies } = this.db.explain(sql);
    return { plan, dependencies };
  }

  private previewRecompile(sql: string): Omit<NonNullable<WatchedStatement['stale']>, 'because'> {
    try {
      return { next: this.compile(sql) };
    } catch (error) {
      return { problem: problemOf(error) };
    }
  }
}
