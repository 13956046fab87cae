// The state of one connection: its transaction, savepoints, open cursors, user, role, schema and time zone. It packs what
// a compilation depends on into an immutable `Environment`, which is replaced whenever any of it changes. A compiled
// statement can therefore tell with one comparison that it is still valid.

import { renewTypes } from '../../runtime/catalog/declared-types.js';
import type { CursorTarget, Environment } from '../../runtime/catalog/dependencies.js';
import { DEFAULT_SCHEMA, OWNER } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { UTC, type TimeZone } from '../../runtime/types/time-zones.js';
import type { Store } from '../../runtime/storage/store.js';
import type { CompileContext } from '../prepare/compiled-statement.js';
import type { Instance } from './instance.js';
import { Transaction, type Mark } from './transaction.js';

/** What the connection needs of an open cursor. */
export interface OpenCursor extends CursorTarget {
  /** Whether the cursor stays open after a commit. */
  readonly holds: boolean;
  /** The position in the undo logs when the cursor was opened. */
  opened: Mark;
  /** Returns the id of the row that the cursor is on, for WHERE CURRENT OF. */
  currentRow(): number;
  close(): void;
}

/** A position in the transaction that ROLLBACK TO can return to. */
export interface Savepoint extends Mark {
  /** Absent for the savepoint that a nested `db.transaction()` sets. */
  readonly name?: string;
  /** Whether it was declared UNIQUE, which forbids another savepoint of the same name. */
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
  private environment: Environment;
  /** The catalogs from which the environment's own were made, by renewing their enums. */
  private sources: Pick<Environment, 'temporary' | 'registered'> | undefined;

  constructor(instance: Instance, user: string) {
    this.instance = instance;
    this.transaction = new Transaction(instance);
    this.environment = {
      catalog: instance.store.catalog,
      temporary: this.transaction.temporary.catalog,
      registered: instance.registered,
      cursors: new Map(),
      schema: DEFAULT_SCHEMA,
      user,
      role: null,
      timeZone: UTC,
      externals: instance.settings.externals,
    };
    instance.connections++;
  }

  get user(): string {
    return this.environment.user;
  }

  get timeZone(): TimeZone {
    return this.environment.timeZone;
  }

  get cursors(): ReadonlyMap<string, OpenCursor> {
    return this.environment.cursors as ReadonlyMap<string, OpenCursor>;
  }

  requireOpen(): void {
    if (!this.isOpen) fail(SqlState.CONNECTION_CLOSED, 'The connection is closed');
  }

  /** `action` completes the message "Only the owner can …". */
  requireOwner(action: string): void {
    if (this.user !== OWNER) fail(SqlState.NOT_DATABASE_OWNER, `Only the owner can ${action}, not user ${this.user}`);
  }

  /** Returns the environment for a store's catalog. It is the same object for as long as nothing in it changes. */
  environmentOf({ catalog }: Store): Environment {
    const { environment, sources } = this;
    const temporary = this.transaction.temporary.catalog;
    const { registered } = this.instance;
    if (environment.catalog === catalog && sources?.temporary === temporary && sources.registered === registered)
      return environment;
    this.sources = { temporary, registered };
    this.environment = {
      ...environment,
      catalog,
      temporary: renewTypes(temporary, catalog),
      registered: renewTypes(registered, catalog),
    };
    return this.environment;
  }

  /** Returns what the compiler needs to compile a statement for this connection against `store`. */
  compileContext(store: Store): CompileContext {
    const { disabledPasses } = this.instance.settings;
    return { environment: this.environmentOf(store), store, temporary: this.transaction.temporary, disabledPasses };
  }

  set(settings: Partial<Pick<Environment, 'schema' | 'role' | 'user' | 'timeZone'>>): void {
    this.environment = { ...this.environment, ...settings };
  }

  /** Registers an open cursor under its name, or removes the name if `cursor` is `undefined`. */
  setCursor(name: string, cursor: OpenCursor | undefined): void {
    const cursors = new Map(this.environment.cursors);
    if (cursor) cursors.set(name, cursor);
    else cursors.delete(name);
    this.environment = { ...this.environment, cursors };
  }
}
