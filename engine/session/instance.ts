// One open database: the data, the file and the write lock that all of its connections share. `new Database()` and
// `fork()` each create an instance, and `connect()` adds a `Session` to an existing one.

import type { Limits } from '../../runtime/execution/resource-governor.js';
import { Catalog } from '../../runtime/catalog/catalog.js';
import { FIRST_REGISTERED_ID, type Externals } from '../../runtime/catalog/dependencies.js';
import type { CacheSize } from '../../runtime/storage/cache-size.js';
import { Counters } from '../../runtime/storage/counters.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Contents, DatabaseFile, FilePager } from '../../runtime/persistence/index.js';
import type { CompiledStatement } from '../prepare/compiled-statement.js';
import type { StatementCache } from '../prepare/statement-cache.js';

/** The configuration and the statement cache, which a database shares with its forks. */
export interface Settings {
  readonly cache: StatementCache;
  readonly externals: Externals;
  readonly limits: Limits;
  readonly cacheSize: CacheSize;
  readonly disabledPasses: readonly string[];
}

/**
 * Where text tables join in the life of statements and transactions. `commands/text-tables/hooks.ts` implements it.
 * The `executor` is the connection's `Executor`, whose type this folder cannot import.
 */
export interface TextTableHooks {
  /** Outside a transaction, reloads the tables whose files have changed. */
  refresh(executor: object): void;
  /** Throws if a statement uses a table whose file can't be read, or writes to one whose file can't be written. */
  requireUsable(executor: object, statement: CompiledStatement): void;
  /** Returns a sentence for each table whose file can't be read or written. */
  describeProblems(): string[];
  /** Makes the tables whose files can't be read fail in a fork too, which would otherwise answer with outdated rows. */
  passProblemsTo(fork: Instance): void;
  /** Commits the open transaction to the files, and to the database by calling `commitStore`. */
  commit(commitStore: () => void): void;
}

/** Closes the forks and read-only databases that were dropped without `close()`, which would hold on to file space. */
let abandoned: FinalizationRegistry<() => void> | undefined;

/**
 * Returns a function that releases an instance's use of a file. The function must not refer to the instance, which
 * could then never be collected.
 */
function closerOf(store: Store, file: DatabaseFile | undefined, pager: FilePager): () => void {
  if (file) return () => file.close();
  store.retain();
  pager.addUser();
  return () => {
    store.release();
    pager.removeUser();
  };
}

/** The state that the connections of one database share. */
export class Instance {
  /** The newest state, with the writer's uncommitted changes. */
  readonly store: Store;
  /** The current values of sequences and identity columns. A rollback doesn't restore them. */
  readonly counters: Counters;
  readonly settings: Settings;
  readonly file: DatabaseFile | undefined;
  /** Reads the blocks of the database's file or, for a fork, of the file that it was forked from. */
  readonly pager: FilePager | undefined;
  readonly isReadonly: boolean;
  isFork = false;
  /** Set while text tables are read again, which even a readonly database does. It commits that only in memory. */
  isReloading = false;
  /** The catalog of the routines that the program has registered with `db.function()` and the like. */
  registered = Catalog.empty.change([], [], FIRST_REGISTERED_ID);
  /** The transaction that holds the write lock, if any. */
  writer: object | null = null;
  /** Counts the commits that changed anything. A transaction compares it to tell whether its snapshot is stale. */
  version = 0;
  /** How many connections are open. The last to close also closes the file. */
  connections = 0;
  /** Called at each commit, while the undo log still lists the changes. Updatable cursors use it to see deletions. */
  readonly observers = new Set<(store: Store) => void>();
  /** Null unless the database has text tables, or a directory for them. */
  textTables: TextTableHooks | null = null;
  /**
   * While there is a writer, a copy of the store without its changes. It is made when another connection first reads.
   */
  private lastCommitted: Store | null = null;

  private readonly closeFile: (() => void) | undefined;

  constructor(
    { store, counters, file, pager }: Contents & { file?: DatabaseFile; pager?: FilePager },
    settings: Settings,
    isReadonly: boolean,
  ) {
    this.store = store;
    this.counters = counters;
    this.file = file;
    this.pager = pager;
    this.settings = settings;
    this.isReadonly = isReadonly;
    this.closeFile = pager && closerOf(store, file, pager);
    if (!this.closeFile || (file && !isReadonly)) return;
    abandoned ??= new FinalizationRegistry((close) => close());
    abandoned.register(this, this.closeFile, this);
  }

  /** Returns the committed state. Without a writer that is the live store, so pin it to keep it across a write. */
  committed(): Store {
    if (this.writer === null) return this.store.settle();
    this.lastCommitted ??= this.store.committed();
    return this.lastCommitted;
  }

  /** Makes the writer's changes durable. If that fails, they are still there to be rolled back. */
  commit(): void {
    if (this.store.settle().log.length > 0) {
      if (this.textTables === null) this.commitStore();
      else this.commitWith(this.textTables);
    }
    this.release();
  }

  /** Releases the write lock. */
  release(): void {
    this.writer = null;
    if (this.lastCommitted !== null) this.dropLastCommitted();
  }

  /** Lets go of the file, once the last connection has closed. */
  close(): void {
    if (!this.closeFile) return;
    abandoned?.unregister(this);
    this.closeFile();
  }

  /** Returns a copy-on-write copy of the committed state. */
  fork(): Instance {
    const store = this.committed().fork(this.store.pool.fork());
    const contents = { store, counters: new Counters(this.counters.last), pager: this.pager };
    const fork = new Instance(contents, this.settings, false);
    fork.registered = this.registered;
    fork.isFork = true;
    this.textTables?.passProblemsTo(fork);
    return fork;
  }

  private commitStore(): void {
    const { store, file } = this;
    if (this.observers.size > 0) for (const observe of this.observers) observe(store);
    if (this.lastCommitted !== null) this.dropLastCommitted();
    if (file && !this.isReadonly) file.commit(store, this.counters);
    else store.commit();
    this.version++;
  }

  /** This is a separate method because `commit` would otherwise allocate for the closure on every call. */
  private commitWith(textTables: TextTableHooks): void {
    textTables.commit(() => this.commitStore());
  }

  private dropLastCommitted(): void {
    this.lastCommitted!.release();
    this.lastCommitted = null;
  }
}
