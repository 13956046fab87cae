// What the system views and `db.schema()` need to know about a connection. The executor implements it.

import type { Environment } from '../../runtime/catalog/dependencies.js';
import type { DatabaseFile, FilePager } from '../../runtime/persistence/index.js';
import type { Counters } from '../../runtime/storage/counters.js';
import type { Store } from '../../runtime/storage/store.js';

/** One compiled statement in the cache. */
export interface CachedStatement {
  /** The text that was compiled. Statements that differ from it only in their literals may share it. */
  readonly sql: string;
  readonly schema: string;
  readonly user: string;
  /** Whether it could run now, for the connection that asks. */
  readonly valid: boolean;
  readonly executions: number;
  readonly compiledAt: number;
}

/** What SYS.STORAGE reads of a database. */
export interface StorageSource {
  readonly store: Store;
  readonly file: DatabaseFile | undefined;
  readonly pager: FilePager | undefined;
}

/** The database as one connection sees it now, for the system views and the schema's description. */
export interface SystemSource {
  readonly environment: Environment;
  readonly store: Store;
  /** The connection's temporary tables. */
  readonly temporary: Store;
  readonly counters: Counters;
  readonly storage: StorageSource;
  cachedStatements(): CachedStatement[];
}
