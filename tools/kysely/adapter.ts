// Tells Kysely what Bowler supports, and provides the lock that its migrator takes.
import { DialectAdapterBase } from 'kysely';
import { mutexRegistry, type FifoMutex } from './fifo-mutex.js';

const migrationMutexOf = mutexRegistry();

export class BowlerAdapter extends DialectAdapterBase {
  /** Only one process can have a database open for writing, so a mutex in memory does the job of a lock table. */
  private readonly migrations: FifoMutex;

  constructor(database: object) {
    super();
    this.migrations = migrationMutexOf(database);
  }

  override get supportsTransactionalDdl(): boolean {
    return true;
  }

  override get supportsReturning(): boolean {
    return true;
  }

  acquireMigrationLock(): Promise<void> {
    return this.migrations.acquire();
  }

  async releaseMigrationLock(): Promise<void> {
    this.migrations.release();
  }
}
