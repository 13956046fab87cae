// `Database`, the class that users start from. It is one connection, and a thin front for the rest of the engine: it
// validates arguments, checks that the user may do what is asked, and delegates.

/* eslint-disable @typescript-eslint/no-explicit-any */
import { locate, splitScript } from '../../grammar/index.js';
import { OWNER } from '../../runtime/catalog/descriptors.js';
import { keys } from '../../runtime/catalog/keys.js';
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
import { checkpoint } from '../commands/checkpoint.js';
import { checkIntegrity } from '../commands/check.js';
import { endTransaction, identifierOf } from '../commands/transaction-control.js';
import { requireUserName } from '../commands/ddl/grants.js';
import type { TextFileDriver } from '../commands/text-tables/driver.js';
import { textTablesOf } from '../commands/text-tables/hooks.js';
import { errorForCaller } from '../execution/engine-errors.js';
import { Executor } from '../execution/executor.js';
import { explain } from '../commands/explain.js';
import { BlockPool } from '../../runtime/storage/block.js';
import {
  deserialize,
  emptyContents,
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
import { fragmentOf } from './fragment.js';
import { Statement } from './statement.js';
import { describeSchema, type SchemaDescription } from '../system/schema.js';
import { transactional, type Transactional } from './transactional.js';
import { warn, warnOfUnknownOptions } from './unknown-options.js';
import { DATABASE_METHODS, refuseMethods } from './sqlite-methods.js';

/** The first argument of a procedure. Reading a member after the procedure has returned is an error. */
export interface ProcedureContext {
  /** The caller's connection. Statements run on it are part of the caller's transaction. */
  readonly db: Database;
  /** The trigger that called the procedure, or `undefined` if none did. */
  readonly trigger: TriggerContext | undefined;
}

const IN_MEMORY = ':memory:';

function fileSystem(): FileSystem {
  return (
    platform.fileSystem ??
    fail(SqlState.FEATURE_NOT_SUPPORTED, 'There are no files here. Keep the bytes from serialize(), and open those')
  );
}

/** Unlike `instanceof`, this knows a `Buffer` under Jest with jsdom, whose `Uint8Array` is of another realm. */
const isBytes = (value: unknown): value is Uint8Array =>
  Object.prototype.toString.call(value) === '[object Uint8Array]';

function open(source: string | Uint8Array | undefined, options: DatabaseOptions): Instance {
  const settings = settingsOf(options, typeof source === 'string' && source !== '' && source !== IN_MEMORY);
  const { cacheSize } = settings;
  const { readonly = false, fileMustExist = false, durability = 'full' } = options;
  if (isBytes(source)) return new Instance(deserialize(source, cacheSize), settings, readonly);
  if (source !== undefined && source !== null && typeof source !== 'string')
    throw new TypeError("A database's source must be a path or a Uint8Array");
  if (!source || source === IN_MEMORY) return new Instance(emptyContents(new BlockPool(cacheSize)), settings, readonly);
  return new Instance(
    openDatabaseFile(fileSystem(), source, { readonly, fileMustExist, durability, cacheSize }),
    settings,
    readonly,
  );
}

/**
 * A connection to a database, which is in memory or in a file. Every method is synchronous. SQL failures throw an
 * `SqlError`, whose `sqlState` identifies the cause.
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

  /**
   * Opens a database.
   *
   * @param source The path of a file, which is created if it is missing, or the bytes from `serialize()`. With no
   * source, or `':memory:'`, the database is empty and in memory. A browser can't open a path.
   * @param options See {@link DatabaseOptions}.
   */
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
    const { instance } = this.session;
    if (instance.store.catalog.list(keys.textTables).length > 0) textTablesOf(instance);
  }

  /** Whether the connection is open, which it is until `close()`. */
  get open(): boolean {
    return this.session.isOpen;
  }

  /** Whether the database is only in memory, with no file. */
  get memory(): boolean {
    return this.session.instance.file === undefined;
  }

  /** Whether the database was opened with the `readonly` option. */
  get readonly(): boolean {
    return this.session.instance.isReadonly;
  }

  /** Whether BEGIN or `transaction()` has opened a transaction that has not ended yet. */
  get inTransaction(): boolean {
    return this.session.transaction.isExplicit;
  }

  /**
   * Runs a script of statements separated by semicolons, and discards any rows. It stops at the first error, whose
   * `position` gives the line and column in the script. The statements before that one stay in effect.
   *
   * @example db.exec('CREATE TABLE tags (name TEXT); CREATE INDEX by_name ON tags (name)');
   */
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

  /**
   * Compiles one statement, to be run any number of times. Errors in syntax, names and types are thrown here, except
   * that DDL is only parsed until it runs.
   *
   * @typeParam Row The type of the result rows. It is not checked against the SQL.
   * @example db.prepare<{ name: string }>('SELECT name FROM users WHERE id = ?').get(1);
   */
  prepare<Row = AnyRow>(sql: string): Statement<Row> {
    if (typeof sql !== 'string') throw new TypeError('A statement must be a string');
    return new Statement(this.executor, sql);
  }

  /**
   * Prepares a statement from a template literal. Each interpolated value is bound as a parameter, and never becomes
   * part of the SQL text. Only a fragment, from the exported `sql` tag, adds its text, and its own values are bound too.
   *
   * @example db.sql`SELECT name FROM users WHERE id = ${id}`.get()
   */
  sql<Row = AnyRow>(parts: TemplateStringsArray, ...values: unknown[]): Statement<Row> {
    if (!Array.isArray(parts)) throw new TypeError('sql is a tag for a template, as in db.sql`SELECT 1`');
    const fragment = fragmentOf(parts, values);
    return this.prepare<Row>(fragment.text).bind(fragment.values);
  }

  /**
   * Wraps `fn` in a function that runs it in a transaction, which commits if `fn` returns and rolls back if it throws.
   * Inside an open transaction it uses a savepoint instead. Arguments, `this` and the result are passed through. `fn`
   * must be synchronous: returning a promise is a `TypeError`.
   *
   * @example
   * db.transaction((names: string[]) => names.forEach((name) => insert.run(name)))(['Ada', 'Bo']);
   */
  transaction<Fn extends (...args: any[]) => unknown>(fn: Fn): Transactional<Fn> {
    return transactional(this.executor, fn);
  }

  /**
   * Opens another connection to the same data, with its own transaction, current schema and temporary tables. It acts
   * as `user`, by default the database's owner. No password is checked: the program vouches for the name. Only the
   * owner may call this.
   */
  connect(options: { readonly user?: string } = {}): Database {
    this.requireOwner('connect');
    if (typeof options === 'string')
      warn("db.connect() ignores a bare name, and connects as the owner. Write db.connect({ user: 'name' }).");
    warnOfUnknownOptions('db.connect()', options, { names: ['user'] });
    const { user = OWNER } = options;
    if (typeof user !== 'string' || identifierOf(user) === '') throw new TypeError("A user's name must be a string");
    const name = identifierOf(user);
    requireUserName(this.executor.store.catalog, name);
    return new Database({ instance: this.session.instance, user: name, name: this.name });
  }

  /**
   * Returns an independent database with the committed state of this one, and no file of its own. No rows are copied
   * until one of the two changes them. Close a fork before its parent, or a parent with a file must copy the data that
   * the fork still needs. Only the owner may call this.
   */
  fork(): Database {
    this.requireOwner('fork');
    this.session.instance.textTables?.refresh(this.executor);
    return new Database({ instance: this.session.instance.fork(), user: OWNER, name: IN_MEMORY });
  }

  /**
   * Gives the text tables their access to files. `registerTextTables` of `bowlerdb/csv` calls this.
   *
   * @internal
   */
  useTextFiles(createDriver: (files: FileSystem) => TextFileDriver): void {
    this.requireOwner('register text tables');
    textTablesOf(this.session.instance).register(this.executor, createDriver(fileSystem()));
  }

  /**
   * Returns the committed state as the bytes of a database file, which `new Database(bytes)` opens. Only the owner may
   * call this.
   */
  serialize(): Uint8Array {
    this.requireOwner('serialize');
    return serialize(this.committed());
  }

  /**
   * Writes the committed state to a database file at `path`. A file that is already there is replaced atomically. Unlike
   * copying the file, this is safe while the database is in use. Only the owner may call this.
   */
  backup(path: string): void {
    this.requireOwner('back up');
    if (typeof path !== 'string' || path === '') throw new TypeError('A backup needs a path');
    writeBackup(fileSystem(), path, this.committed(), this.session.instance.pager?.path);
  }

  /**
   * Writes the blocks that commits have changed to the file, and empties the log. Bowler does this by itself
   * every so often and on closing, so it is needed only to choose the moment. It throws if the checkpoint fails, and
   * does nothing for a database without a file. An open transaction stays open. Only the owner may call this.
   */
  checkpoint(): void {
    this.session.requireOpen();
    checkpoint(this.executor);
  }

  /**
   * Registers a scalar function that SQL can call, replacing any registered under that name. Every connection sees it,
   * but it is not stored in the file. Only the owner may call this.
   *
   * @example
   * db.function('is_even', { returns: 'BOOLEAN', params: ['INTEGER'], deterministic: true }, (n) => n % 2 === 0);
   */
  function(name: string, options: FunctionOptions, fn: (...args: any[]) => unknown): this {
    this.requireOwner('register a function');
    registerFunction(this.executor, name, options, fn);
    return this;
  }

  /**
   * Registers an aggregate function, for use with GROUP BY or OVER. Every connection sees it, but it is not stored in
   * the file. Only the owner may call this.
   *
   * @example db.aggregate('product', { returns: 'DOUBLE', start: 1, step: (total, n) => total * n })
   */
  aggregate<State>(name: string, options: AggregateOptions<State>): this {
    this.requireOwner('register an aggregate');
    registerAggregate(this.executor, name, options);
    return this;
  }

  /**
   * Registers a table function, which a query calls in its FROM clause. Every connection sees it, but it is not stored
   * in the file. Only the owner may call this.
   *
   * @example
   * db.table('words', { columns: { word: 'TEXT' }, rows: (text) => text.split(' ').map((word) => ({ word })) });
   */
  table(name: string, options: TableOptions): this {
    this.requireOwner('register a table function');
    registerTable(this.executor, name, options);
    return this;
  }

  /**
   * Registers a procedure for CALL. `fn` receives a {@link ProcedureContext} and then the arguments. It may return
   * result sets: a `Statement`, an array of rows, or an array of those. Every connection sees the procedure, but it is
   * not stored in the file. Only the owner may call this.
   *
   * @example
   * db.procedure('forget', { params: ['INTEGER'] }, ({ db }, id) => {
   *   db.sql`DELETE FROM users WHERE id = ${id}`.run();
   * });
   */
  procedure(name: string, options: ProcedureOptions, fn: (context: ProcedureContext, ...args: any[]) => unknown): this {
    this.requireOwner('register a procedure');
    registerProcedure(this.executor, name, options, fn);
    return this;
  }

  /**
   * Compiles a query, write or CALL, and returns each stage as plain data: the tree, the plans and the generated code.
   * The statement is run only with `analyze`.
   *
   * @example console.log(db.explain('SELECT * FROM users WHERE id = ?').text);
   */
  explain(sql: string, options: ExplainOptions = {}): Explanation {
    warnOfUnknownOptions('db.explain()', options, { names: ['analyze', 'params'] });
    const { analyze = false, params = [] } = options;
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

  /**
   * Describes every object in the database as plain data, with the SQL that creates it, in an order in which that SQL
   * can be run. Only the owner may call this.
   */
  schema(): SchemaDescription {
    this.requireOwner('describe the schema');
    this.session.instance.textTables?.refresh(this.executor);
    this.session.transaction.read();
    return describeSchema(this.executor);
  }

  /**
   * Verifies every index and constraint against the rows, and that text tables can use their files. Returns a sentence
   * for each problem, so an empty array means that all is well. Only the owner may call this.
   */
  check(): string[] {
    this.requireOwner('check the database');
    const { textTables } = this.session.instance;
    textTables?.refresh(this.executor);
    const problems = this.executor.atomically(() => checkIntegrity(this.executor));
    return problems.concat(textTables?.describeProblems() ?? []);
  }

  /**
   * Closes the connection, rolling back its open transaction and closing its cursors. The file is closed with the
   * database's last connection. If its final checkpoint fails, this throws, but the connection is closed and no commit is
   * lost. Closing again does nothing.
   */
  close(): void {
    const { session } = this;
    if (!session.isOpen) return;
    endTransaction(this.executor, false);
    session.isOpen = false;
    session.transaction.close();
    if (--session.instance.connections === 0) session.instance.close();
  }

  /** Closes the connection at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.close();
  }

  private committed(): Contents {
    const { instance } = this.session;
    instance.textTables?.refresh(this.executor);
    return { store: instance.committed(), counters: instance.counters };
  }

  private requireOwner(action: string): void {
    this.session.requireOpen();
    this.session.requireOwner(action);
  }
}

refuseMethods(Database.prototype, DATABASE_METHODS);
