import type { Limits } from '../../runtime/execution/resource-governor.js';
import { Catalog } from '../../runtime/catalog/catalog.js';
import { FIRST_REGISTERED_ID, type Externals } from '../../runtime/catalog/dependencies.js';
import { Counters } from '../../runtime/storage/counters.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Contents, DatabaseFile } from '../../runtime/persistence/index.js';
import type { StatementCache } from '../prepare/statement-cache.js';

/** What a database hands on to its forks. */
export interface Settings {
  readonly cache: StatementCache;
  readonly externals: Externals;
  readonly limits: Limits;
  readonly disabledPasses: readonly string[];
}

/** One database: what all of its connections share. */
export class Instance {
  /** The newest state, with the writer's uncommitted changes. */
  readonly store: Store;
  readonly counters: Counters;
  readonly settings: Settings;
  readonly file: DatabaseFile | undefined;
  readonly isReadonly: boolean;
  registered = Catalog.empty.change([], [], FIRST_REGISTERED_ID);
  /** The one transaction that may write. */
  writer: object | null = null;
  /** Counts the commits that changed anything. */
  version = 0;
  connections = 0;
  /** These are shown each commit while its undo log still says what it changed. */
  readonly observers = new Set<(store: Store) => void>();
  private lastCommitted: Store | null = null;

  constructor({ store, counters, file }: Contents & { file?: DatabaseFile }, settings: Settings, isReadonly: boolean) {
    this.store = store;
    this.counters = counters;
    this.file = file;
    this.settings = settings;
    this.isReadonly = isReadonly;
  }

  /** The committed state, to be read at once. */
  committed(): Store {
    return this.writer === null ? this.store : (this.lastCommitted ??= this.store.committed());
  }

  /** Makes the writer's changes durable. If that fails, they are still there to be rolled back. */
  commit(): void {
    const { store } = this;
    if (store.log.length > 0) {
      this.file?.commit(store, this.counters);
      if (this.observers.size > 0) for (const observe of this.observers) observe(store);
      store.commit();
      this.version++;
    }
    this.release();
  }

  release(): void {
    this.writer = this.lastCommitted = null;
  }

  fork(): Instance {
    const contents = { store: this.committed().fork(), counters: new Counters(this.counters.last) };
    const fork = new Instance(contents, this.settings, false);
    fork.registered = this.registered;
    return fork;
  }
}
