import type { Database, Statement } from '../../../engine/index.js';
import type { Compilation, Watched } from '../protocol.js';
import { problemOf } from './statements.js';

/** More would make the graph unreadable. The oldest go first. */
export const MOST_WATCHED = 12;

interface Entry {
  watched: Watched;
  /** Absent if it was invalid when an earlier worker was stopped. */
  readonly statement?: Statement;
}

/** Keeps statements prepared, to show what later DDL does to them. */
export class Watchlist {
  private readonly db: Database;
  private readonly entries = new Map<string, Entry>();

  constructor(db: Database, inherited: readonly Watched[]) {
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
    const because = known && this.reasonOf(known);
    if (known && !because) return;
    const statement = this.db.prepare(sql);
    const watched: Watched = {
      ...this.compile(sql),
      sql,
      title: title ?? known?.watched.title,
      compilations: (known?.watched.compilations ?? 0) + 1,
      earlier: because ? { because, plan: known.watched.plan } : undefined,
    };
    this.entries.set(sql, { watched, statement });
    if (this.entries.size > MOST_WATCHED) this.remove([...this.entries.keys()][0]);
  }

  remove(sql: string): void {
    this.entries.delete(sql);
  }

  list(): Watched[] {
    return [...this.entries.values()].map((entry) => {
      const because = this.reasonOf(entry);
      return { ...entry.watched, stale: because ? { because, ...this.outlook(entry.watched.sql) } : undefined };
    });
  }

  private reasonOf({ statement, watched }: Entry): string | null | undefined {
    return statement ? statement.staleBecause : watched.stale?.because;
  }

  private compile(sql: string): Compilation {
    const { plan, dependencies } = this.db.explain(sql);
    return { plan, dependencies };
  }

  private outlook(sql: string): Omit<NonNullable<Watched['stale']>, 'because'> {
    try {
      return { next: this.compile(sql) };
    } catch (error) {
      return { problem: problemOf(error) };
    }
  }
}
