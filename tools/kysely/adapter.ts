import { DialectAdapterBase } from 'kysely';
import { sharedTurns, type FifoMutex } from './fifo-mutex.js';

const migrationTurnsOf = sharedTurns();

export class BowlerAdapter extends DialectAdapterBase {
  /** Only one process can have a database open for writing, so the lock needs no table. */
  private readonly migrations: FifoMutex;

  constructor(database: object) {
    super();
    this.migrations = migrationTurnsOf(database);
  }

  override get supportsTransactionalDdl(): boolean {
    return true;
  }

  override get supportsReturning(): boolean {
    return true;
  }

  acquireMigrationLock(): Promise<void> {
    return this.migrations.take();
  }

  async releaseMigrationLock(): Promise<void> {
    this.migrations.handOn();
  }
}
