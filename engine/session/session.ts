import type { CursorTarget, Environment } from '../../runtime/catalog/dependencies.js';
import { DEFAULT_SCHEMA } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Store } from '../../runtime/storage/store.js';
import type { CompileContext } from '../prepare/compiled-statement.js';
import type { Instance } from './instance.js';
import { Transaction, type Mark } from './transaction.js';

/** What the connection needs of an open cursor. */
export interface OpenCursor extends CursorTarget {
  readonly holds: boolean;
  /** How far the open transaction had got when it was opened. */
  opened: Mark;
  currentRow(): number;
  close(): void;
}

export interface Savepoint extends Mark {
  /** Absent for that of a nested `transaction()`. */
  readonly name?: string;
  readonly isUnique?: boolean;
  /** How many statements were running when it was set. */
  readonly depth: number;
}

/** The state of one connection. */
export class Session {
  readonly instance: Instance;
  readonly transaction: Transaction;
  readonly savepoints: Savepoint[] = [];
  isOpen = true;
  private cached: Environment;

  constructor(instance: Instance, user: string) {
    this.instance = instance;
    this.transaction = new Transaction(instance);
    this.cached = {
      catalog: instance.store.catalog,
      temporary: this.transaction.temporary.catalog,
      registered: instance.registered,
      cursors: new Map(),
      schema: DEFAULT_SCHEMA,
      user,
      role: null,
      externals: instance.settings.externals,
    };
    instance.connections++;
  }

  get user(): string {
    return this.cached.user;
  }

  get cursors(): ReadonlyMap<string, OpenCursor> {
    return this.cached.cursors as ReadonlyMap<string, OpenCursor>;
  }

  requireOpen(): void {
    if (!this.isOpen) fail(SqlState.CONNECTION_CLOSED, 'The connection is closed');
  }

  /** The same object for as long as nothing in it changes. */
  environmentOf({ catalog }: Store): Environment {
    const { cached } = this;
    const temporary = this.transaction.temporary.catalog;
    const { registered } = this.instance;
    if (cached.catalog === catalog && cached.temporary === temporary && cached.registered === registered) return cached;
    return (this.cached = { ...cached, catalog, temporary, registered });
  }

  targetOf(store: Store): CompileContext {
    const { disabledPasses } = this.instance.settings;
    return { environment: this.environmentOf(store), store, temporary: this.transaction.temporary, disabledPasses };
  }

  set(settings: Partial<Pick<Environment, 'schema' | 'role' | 'user'>>): void {
    this.cached = { ...this.cached, ...settings };
  }

  setCursor(name: string, cursor: OpenCursor | undefined): void {
    const cursors = new Map(this.cached.cursors);
    if (cursor) cursors.set(name, cursor);
    else cursors.delete(name);
    this.cached = { ...this.cached, cursors };
  }
}
