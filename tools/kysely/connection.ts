import type { CompiledQuery, DatabaseConnection, QueryResult, TransactionSettings } from 'kysely';
import type { Database } from '../../engine/index.js';
import { execute, inChunks, isRead } from './execute.js';
import type { SideConnections } from './side-connections.js';
import type { FifoMutex } from './fifo-mutex.js';
import { SqlState } from '../../engine/index.js';

export interface Pool {
  readonly main: Database;
  /** Who may use the main connection. */
  readonly turns: FifoMutex;
  readonly sides: SideConnections;
  readonly lockTimeout: number;
}

/**
 * What Kysely holds for one query or transaction. The engine has one writer at a time and makes nobody wait, so
 * writes and transactions take turns on the main connection. A read that finds it taken goes to another.
 */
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
    const side = isReadOnly && !this.held ? this.pool.sides.borrow() : undefined;
    if (side) this.held = side;
    await this.control('BEGIN');
    this.isReadOnly = isReadOnly;
  }

  control(sql: string): Promise<void> {
    return this.use(false, (database) => void database.exec(sql));
  }

  /** Does nothing after a COMMIT that failed, which has rolled back already. */
  async rollback(): Promise<void> {
    if (this.held) await this.control('ROLLBACK');
  }

  private async use<Result>(reads: boolean, work: (database: Database) => Result): Promise<Result> {
    const { main, turns, sides, lockTimeout } = this.pool;
    let database = this.held ?? (reads && turns.isTaken && main.inTransaction ? sides.borrow() : undefined);
    if (!database) {
      await turns.take(lockTimeout);
      database = main;
    }
    // A transaction that the program began on the database itself is not this connection's to hold.
    const isOthers = !this.held && database.inTransaction;
    try {
      return work(database);
    } finally {
      this.held = database.inTransaction && !isOthers ? database : undefined;
      if (!this.held) this.letGo(database);
    }
  }

  private letGo(database: Database): void {
    this.isReadOnly = false;
    if (database === this.pool.main) this.pool.turns.handOn();
    else this.pool.sides.giveBack(database);
  }
}
