/* eslint-disable @typescript-eslint/no-explicit-any */
import { locate, splitScript } from '../../grammar/index.js';
import { OWNER } from '../../runtime/catalog/descriptors.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import type {
  AggregateOptions,
  AnyRow,
  DatabaseOptions,
  ExplainOptions,
  Explanation,
  FunctionOptions,
  ProcedureOptions,
  TableOptions,
  TriggerContext,
} from './types.js';
import { check } from '../commands/check.js';
import { end, identifierOf } from '../commands/transaction-control.js';
import { requireUserName } from '../commands/ddl/grants.js';
import { errorForCaller } from '../execution/engine-errors.js';
import { Executor } from '../execution/executor.js';
import { explain } from '../commands/explain.js';
import { emptyContents } from '../../runtime/persistence/contents.js';
import {
  deserialize,
  openDatabaseFile,
  serialize,
  writeBackup,
  type Contents,
  type FileSystem,
} from '../../runtime/persistence/index.js';
import { Instance } from '../session/instance.js';
import { platform, settingsOf } from './options.js';
import { registerAggregate, registerFunction, registerProcedure, registerTable } from './registration.js';
import { Session } from '../session/session.js';
import { Statement } from './statement.js';
import { describeSchema, type SchemaDescription } from '../system/schema.js';
import { transactional, type Transactional } from './transactional.js';

/** The first argument of a procedure. It is dead once that returns. */
export interface ProcedureContext {
  /** The caller's connection, in the caller's transaction. */
  readonly db: Database;
  readonly trigger: TriggerContext | undefined;
}

const IN_MEMORY = ':memory:';

function fileSystem(): FileSystem {
  return (
    platform.fileSystem ??
    fail(SqlState.FEATURE_NOT_SUPPORTED, 'There are no files here. Keep the bytes from serialize(), and open those')
  );
}

function open(source: string | Uint8Array | undefined, options: DatabaseOptions): Instance {
  const settings = settingsOf(options);
  const { readonly = false, fileMustExist = false, durability = 'full' } = options;
  if (source instanceof Uint8Array) return new Instance(deserialize(source), settings, readonly);
  if (source !== undefined && source !== null && typeof source !== 'string')
    throw new TypeError("A database's source must be a path or a Uint8Array");
  if (!source || source === IN_MEMORY) return new Instance(emptyContents(), settings, readonly);
  return new Instance(
    openDatabaseFile(fileSystem(), source, { readonly, fileMustExist, durability }),
    settings,
    readonly,
  );
}

/**
 * A connection to a database: one in memory, one in a file, or one from the bytes of `serialize()`.
 *
 * @example
 * const db = new Database('app.db');
 * db.exec('CREATE TABLE users (id INT PRIMARY KEY, name TEXT NOT NULL)');
 * db.prepare('INSERT INTO users VALUES (?, ?)').run(1, 'Ada');
 */
export class Database {
  /** The file's path, or `:memory:`. */
  readonly name: string;
  private readonly session: Session;
  private readonly executor: Executor;

  constructor(source?: string | Uint8Array, options?: DatabaseOptions);
  /** @internal */
  constructor(source: { readonly instance: Instance; readonly user: string; readonly name: string });
  constructor(
    source?: string | Uint8Array | { readonly instance: Instance; readonly user: string; readonly name: string },
    options: DatabaseOptions = {},
  ) {
    if (typeof source === 'object' && source !== null && 'instance' in source && source.instance instanceof Instance) {
      this.name = source.name;
      this.session = new Session(source.instance, source.user);
    } else {
      this.name = (typeof source === 'string' && source) || IN_MEMORY;
      this.session = new Session(open(source as string | Uint8Array | undefined, options), OWNER);
    }
    this.executor = new Executor(this.session, this);
  }

  get open(): boolean {
    return this.session.isOpen;
  }

  get memory(): boolean {
    return this.session.instance.file === undefined;
  }

  get readonly(): boolean {
    return this.session.instance.isReadonly;
  }

  get inTransaction(): boolean {
    return this.session.transaction.isExplicit;
  }

  /** Runs statements in turn. An error has its place in the script as its `position`. */
  exec(script: string): this {
    if (typeof script !== 'string') throw new TypeError('A script must be a string');
    this.session.requireOpen();
    for (const { sql, at } of splitScript(script)) {
      try {
        new Statement(this.executor, sql).run();
      } catch (error) {
        throw error instanceof SqlError ? locate(error, script, at) : error;
      }
    }
    return this;
  }

  /** Compiles one statement now, so its errors are thrown here. */
  prepare<Row = AnyRow>(sql: string): Statement<Row> {
    if (typeof sql !== 'string') throw new TypeError('A statement must be a string');
    return new Statement(this.executor, sql);
  }

  /** @example db.sql`SELECT name FROM users WHERE id = ${id}`.get() */
  sql<Row = AnyRow>(parts: TemplateStringsArray, ...values: unknown[]): Statement<Row> {
    if (!Array.isArray(parts)) throw new TypeError('sql is a tag for a template, as in db.sql`SELECT 1`');
    return this.prepare<Row>(parts.join('?')).bind(values);
  }

  /**
   * A function that runs `fn` in a transaction, or in a savepoint when one is open, and rolls back if it throws.
   *
   * @example
   * db.transaction((names: string[]) => names.forEach((name) => insert.run(name)))(['Ada', 'Bo']);
   */
  transaction<Fn extends (...args: any[]) => unknown>(fn: Fn): Transactional<Fn> {
    return transactional(this.executor, fn);
  }

  /** Another connection to the same data. The program vouches for the user's name. */
  connect({ user = OWNER }: { readonly user?: string } = {}): Database {
    this.requireOwner('connect');
    if (typeof user !== 'string' || identifierOf(user) === '') throw new TypeError("A user's name must be a string");
    const name = identifierOf(user);
    requireUserName(this.executor.store.catalog, name);
    return new Database({ instance: this.session.instance, user: name, name: this.name });
  }

  /** An independent in-memory copy of the committed state. It copies no rows. */
  fork(): Database {
    this.requireOwner('fork');
    return new Database({ instance: this.session.instance.fork(), user: OWNER, name: IN_MEMORY });
  }

  /** The committed state, as the bytes of a database file. */
  serialize(): Uint8Array {
    this.requireOwner('serialize');
    return serialize(this.committed());
  }

  /** Writes the committed state to a file, which is whole or as it was. */
  backup(path: string): void {
    this.requireOwner('back up');
    if (typeof path !== 'string' || path === '') throw new TypeError('A backup needs a path');
    writeBackup(fileSystem(), path, this.committed());
  }

  /** @example db.function('is_even', { returns: 'BOOLEAN', params: ['INTEGER'], deterministic: true }, (n) => n % 2 === 0) */
  function(name: string, options: FunctionOptions, fn: (...args: any[]) => unknown): this {
    this.requireOwner('register a function');
    registerFunction(this.executor, name, options, fn);
    return this;
  }

  /** @example db.aggregate('product', { returns: 'DOUBLE', start: 1, step: (total, n) => total * n }) */
  aggregate<State>(name: string, options: AggregateOptions<State>): this {
    this.requireOwner('register an aggregate');
    registerAggregate(this.executor, name, options);
    return this;
  }

  /** @example db.table('words', { columns: { word: 'TEXT' }, rows: (text) => text.split(' ').map((word) => ({ word })) }) */
  table(name: string, options: TableOptions): this {
    this.requireOwner('register a table function');
    registerTable(this.executor, name, options);
    return this;
  }

  /** @example db.procedure('forget', { params: ['INTEGER'] }, ({ db }, id) => db.sql`DELETE FROM users WHERE id = ${id}`.run()) */
  procedure(name: string, options: ProcedureOptions, fn: (context: ProcedureContext, ...args: any[]) => unknown): this {
    this.requireOwner('register a procedure');
    registerProcedure(this.executor, name, options, fn);
    return this;
  }

  /** Each stage of a statement's compilation, as plain data. */
  explain(sql: string, { analyze = false, params = [] }: ExplainOptions = {}): Explanation {
    if (typeof sql !== 'string') throw new TypeError('A statement must be a string');
    this.session.requireOpen();
    try {
      return explain(this.executor, sql, analyze, [params]);
    } catch (error) {
      throw errorForCaller(error, sql);
    } finally {
      this.executor.takeWarnings();
    }
  }

  /** Every object, in an order in which they can be created, with the SQL that does. */
  schema(): SchemaDescription {
    this.requireOwner('describe the schema');
    this.session.transaction.read();
    return describeSchema(this.executor);
  }

  /** Verifies every index and constraint, and returns what is wrong. */
  check(): string[] {
    this.requireOwner('check the database');
    return this.executor.atomically(() => check(this.executor));
  }

  /** Rolls back what is open. The file is closed with the database's last connection. */
  close(): void {
    const { session } = this;
    if (!session.isOpen) return;
    end(this.executor, false);
    session.isOpen = false;
    if (--session.instance.connections === 0) session.instance.file?.close(session.instance);
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private committed(): Contents {
    const { instance } = this.session;
    return { store: instance.committed(), counters: instance.counters };
  }

  private requireOwner(deed: string): void {
    this.session.requireOpen();
    if (this.session.user !== OWNER)
      fail(SqlState.NOT_DATABASE_OWNER, `Only the owner can ${deed}, not user ${this.session.user}`);
  }
}
