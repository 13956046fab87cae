import type { DatabaseConnection, Driver, TransactionSettings } from 'kysely';
import type { Database } from '../../engine/index.js';
import { quote } from './compiler.js';
import { BowlerConnection, type Pool } from './connection.js';
import { SideConnections } from './side-connections.js';
import { sharedTurns } from './fifo-mutex.js';

export interface BowlerDialectConfig {
  /** The database, or a function that opens it for the first query. Kysely's `destroy` closes it. */
  readonly database: Database | (() => Database | Promise<Database>);
  /** The milliseconds that a write waits for any one transaction before it fails with 40XL1. The default is 30,000. */
  readonly lockTimeout?: number;
}

const turnsOf = sharedTurns();
const own = (connection: DatabaseConnection): BowlerConnection => connection as BowlerConnection;

export class BowlerDriver implements Driver {
  private readonly config: BowlerDialectConfig;
  private pool: Pool | undefined;

  constructor(config: BowlerDialectConfig) {
    this.config = config;
  }

  async init(): Promise<void> {
    const { database, lockTimeout = 30_000 } = this.config;
    const main = typeof database === 'function' ? await database() : database;
    this.pool = { main, turns: turnsOf(main), sides: new SideConnections(main), lockTimeout };
  }

  async acquireConnection(): Promise<DatabaseConnection> {
    return new BowlerConnection(this.pool!);
  }

  /** A transaction that raw SQL left open would keep everybody waiting. */
  releaseConnection(connection: DatabaseConnection): Promise<void> {
    return own(connection).rollback();
  }

  beginTransaction(connection: DatabaseConnection, settings: TransactionSettings): Promise<void> {
    return own(connection).begin(settings);
  }

  commitTransaction(connection: DatabaseConnection): Promise<void> {
    return own(connection).control('COMMIT');
  }

  rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    return own(connection).rollback();
  }

  savepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return own(connection).control(`SAVEPOINT ${quote(name)}`);
  }

  rollbackToSavepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return own(connection).control(`ROLLBACK TO SAVEPOINT ${quote(name)}`);
  }

  releaseSavepoint(connection: DatabaseConnection, name: string): Promise<void> {
    return own(connection).control(`RELEASE SAVEPOINT ${quote(name)}`);
  }

  /** Lets what is queued finish first. A transaction that never ends is rolled back. */
  async destroy(): Promise<void> {
    if (!this.pool) return;
    const { main, turns, sides, lockTimeout } = this.pool;
    const hasTurn = await turns.take(lockTimeout).then(
      () => true,
      () => false,
    );
    try {
      sides.close();
      main.close();
    } finally {
      if (hasTurn) turns.handOn();
    }
  }
}
