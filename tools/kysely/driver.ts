// Kysely's Driver for Bowler: opens and closes the database, and forwards transaction control to a BowlerConnection.
import type { DatabaseConnection, Driver, TransactionSettings } from 'kysely';
import type { Database } from '../../engine/index.js';
import { quote } from './compiler.js';
import { BowlerConnection, type Pool } from './connection.js';
import { ReaderPool } from './reader-pool.js';
import { mutexRegistry } from './fifo-mutex.js';

export interface BowlerDialectConfig {
  /** The database, or a function that opens it for the first query. Kysely's `destroy` closes it. */
  readonly database: Database | (() => Database | Promise<Database>);
  /** The milliseconds that a write waits for any one transaction before it fails with 40XL1. The default is 30,000. */
  readonly lockTimeout?: number;
}

const mutexOf = mutexRegistry();
const asBowler = (connection: DatabaseConnection): BowlerConnection => connection as BowlerConnection;

export class BowlerDriver implements Driver {
  private readonly config: BowlerDialectConfig;
  private pool: Pool | undefined;

  constructor(config: BowlerDialectConfig) {
    this.config = config;
  }

  async init(): Promise<void> {
    const { database, lockTimeout = 30_000 } = this.config;
    const main = typeof database === 'function' ? await database() : database;
    this.pool = { main, mutex: mutexOf(main), readers: new ReaderPool(main), lockTimeout };
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    return new BowlerConnection(this.pool!);
  }

  /** Rolls back a transaction that raw SQL left open, which would otherwise block every other writer. */
  releaseConnection(connection: DatabaseConnection): Promise<void> {
    return asBowler(connection).rollback();
  }

  beginTransaction(connection: DatabaseConnection, settings: TransactionSettings): Promise<void> {
    return asBowler(connection).begin(settings);
  }

  commitTransaction(connection: DatabaseConnection): Promise<void> {
    return asBowler(connection).control('COMMIT');
  }

  rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    return asBowler(connection).rollback();
  }

  savepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return asBowler(connection).control(`SAVEPOINT ${quote(name)}`);
  }

  rollbackToSavepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return asBowler(connection).control(`ROLLBACK TO SAVEPOINT ${quote(name)}`);
  }

  releaseSavepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return asBowler(connection).control(`RELEASE SAVEPOINT ${quote(name)}`);
  }

  /** Closes the database after the queued work. A transaction that outlasts `lockTimeout` is rolled back. */
  async destroy(): Promise<void> {
    if (!this.pool) return;
    const { main, mutex, readers, lockTimeout } = this.pool;
    const isAcquired = await mutex.acquire(lockTimeout).then(
      () => true,
      () => false,
    );
    try {
      readers.close();
      main.close();
    } finally {
      if (isAcquired) mutex.release();
    }
  }
}
