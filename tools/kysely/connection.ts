// The connection that Kysely holds for one query or transaction. The engine allows one writer at a time and refuses a
// second without waiting, so writes and transactions queue for the main connection behind a mutex. A read that finds
// the main connection in a transaction uses a reader connection instead.
import type { CompiledQuery, DatabaseConnection, QueryResult, TransactionSettings } from 'kysely';
import type { Database } from '../../engine/index.js';
import { execute, inChunks, isRead } from './execute.js';
import type { FifoMutex } from './fifo-mutex.js';
import type { ReaderPool } from './reader-pool.js';
import { SqlState } from './sql-states.js';

/** The engine's connections, which all of one driver's BowlerConnections share. */
export interface Pool {
  readonly main: Database;
  /** Held by whoever is using the main connection. */
  readonly mutex: FifoMutex;
  readonly readers: ReaderPool;
  readonly lockTimeout: number;
}

export class BowlerConnection implements DatabaseConnection {
  private readonly pool: Pool;
  /** The engine's connection, for as long as a transaction is open on it. */
  private held: Database | undefined;
  private isReadOnly = false;

  constructor(pool: Pool) {
    this.pool = pool;
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const reads = isRead(query);
    if (this.isReadOnly && !reads) {
      throw Object.assign(new Error('A read only transaction cannot write'), { sqlState: SqlState.READ_ONLY });
    }
    return this.use(reads, (database) => execute<Row>(database, query));
  }

  async *streamQuery<Row>(query: CompiledQuery, chunkSize = 100): AsyncIterableIterator<QueryResult<Row>> {
    if (!isRead(query)) return yield* inChunks((await this.executeQuery<Row>(query)).rows, chunkSize);
    // The rows come from a snapshot, so once the first are read the connection is free for others.
    const { first, rest } = await this.use(true, (database) => {
      const rest = inChunks(database.prepare<Row>(query.sql).iterate(query.parameters), chunkSize);
      return { first: rest.next(), rest };
    });
    try {
      if (!first.done) yield first.value;
      yield* rest;
    } finally {
      rest.return(undefined);
    }
  }

  /** Every isolation level is met, since transactions that write run one after another. */
  async begin({ accessMode }: TransactionSettings): Promise<void> {
    const isReadOnly = accessMode === 'read only';
    const reader = isReadOnly && !this.held ? this.pool.readers.borrow() : undefined;
    if (reader) this.held = reader;
    await this.control('BEGIN');
    this.isReadOnly = isReadOnly;
  }

  /** Runs a transaction control statement, such as COMMIT or SAVEPOINT. */
  control(sql: string): Promise<void> {
    return this.use(false, (database) => void database.exec(sql));
  }

  /** Does nothing after a COMMIT that failed, which has rolled back already. */
  async rollback(): Promise<void> {
    if (this.held) await this.control('ROLLBACK');
  }

  /** Runs `work` on an engine connection, and keeps that connection for as long as a transaction is open on it. */
  private async use<Result>(reads: boolean, work: (database: Database) => Result): Promise<Result> {
    const { main, mutex, readers, lockTimeout } = this.pool;
    let database = this.held ?? (reads && mutex.isLocked && main.inTransaction ? readers.borrow() : undefined);
    if (!database) {
      await mutex.acquire(lockTimeout);
      database = main;
    }
    // The program may have begun a transaction directly on the Database. This connection must not adopt it.
    const isExternalTransaction = !this.held && database.inTransaction;
    try {
      return work(database);
    } finally {
      this.held = database.inTransaction && !isExternalTransaction ? database : undefined;
      if (!this.held) this.release(database);
    }
  }

  private release(database: Database): void {
    this.isReadOnly = false;
    if (database === this.pool.main) this.pool.mutex.release();
    else this.pool.readers.giveBack(database);
  }
}
