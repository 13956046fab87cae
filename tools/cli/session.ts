// A session of the `bowler` command: one open database, on which it runs scripts a statement at a time and prints their
// results, warnings and timings. The subcommands and the shell's worker thread each create one.
import { existsSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { Database, SqlState, type DatabaseOptions, type Statement } from '../../engine/node.js';
import { registerReadCsv, type ReadCsv } from '../csv/read-csv.js';
import { registerTextTables } from '../csv/text-tables/register.js';
import { isDumpPreamble, isSqliteFile } from '../sqlite/detect.js';
import { Failure, interruption } from './errors.js';
import { printRows, type Display } from './formats/index.js';
import { counted, stderr, stdout, warn } from './output.js';
import { Progress } from './progress.js';
import { isDotCommand, itemsOf, type ScriptItem, type Script } from './script.js';
import type { SessionContext } from './session-context.js';

export interface SessionOptions extends Pick<DatabaseOptions, 'readonly' | 'interrupt'> {
  readonly path: string | undefined;
  readonly display?: Partial<Display>;
  /** Runs queries without printing their rows. */
  readonly quiet?: boolean;
  /** Set in the shell, where the number of changed rows is printed after each typed statement. */
  readonly interactive?: boolean;
}

const MAX_SCRIPT_DEPTH = 32;
/** Warnings too common to print: that no row was changed, and that an aggregate skipped NULLs. */
const IGNORED_WARNINGS: readonly string[] = [SqlState.NO_DATA, SqlState.NULL_ELIMINATED_IN_AGGREGATE];

/** An open database, and the settings with which its statements are run and printed. */
export class Session implements SessionContext {
  db: Database;
  /** The file that is open, which `.open` changes. A database in memory has none. */
  path: string | undefined;
  isReadonly: boolean;
  readonly display: Display;
  readonly progress = new Progress();
  timer = false;
  isOver = false;
  private readCsv: ReadCsv;
  /** How many scripts are running, one inside another through `.read`. */
  private depth = 0;

  /** If a database is `lent`, the session works on it, and cannot open another. */
  constructor(
    readonly options: SessionOptions,
    private readonly lent?: Database,
  ) {
    const { path, readonly, interrupt, display } = options;
    this.db = lent ?? openDatabase(path, { readonly, interrupt });
    this.path = path;
    this.isReadonly = !!readonly;
    this.display = { format: 'table', raw: false, maxRows: Infinity, ...display };
    this.readCsv = registerReadCsv(this.db, { warn, onProgress: this.onProgress });
    if (!lent) this.allowTextTables();
  }

  readonly onProgress = (done: number, total: number): void => {
    this.checkInterrupt();
    this.progress.update(done, total);
  };

  open(path: string | undefined, wantsReadonly: boolean): void {
    if (this.lent) throw new Failure('.open cannot be used here, where no file may change.');
    if (this.db.inTransaction) throw new Failure('A transaction is open. Enter COMMIT or ROLLBACK first.');
    // A command that was started with `--readonly` stays so.
    const readonly = path !== undefined && (wantsReadonly || !!this.options.readonly);
    // This session holds the file's lock, so it could not open the file a second time, and has no need to.
    if (!readonly && !this.isReadonly && isSameFile(path, this.path)) return;
    const db = openDatabase(path, { readonly, interrupt: this.options.interrupt });
    const previous = this.db;
    const losesTables = this.path === undefined && previous.schema().objects.some(({ kind }) => kind === 'table');
    this.db = db;
    this.path = path;
    this.isReadonly = readonly;
    this.readCsv = registerReadCsv(db, { warn, onProgress: this.onProgress });
    previous.close();
    this.allowTextTables();
    if (losesTables) warn('The database that was in memory is gone.');
  }

  /** Lets text tables reach the database's own folder or, for one in memory, the working directory. */
  private allowTextTables(): void {
    registerTextTables(this.db, { directory: dirname(this.path ?? '.'), warn, onProgress: this.onProgress });
  }

  checkInterrupt(): void {
    const { interrupt } = this.options;
    if (interrupt && Atomics.load(interrupt, 0) !== 0) throw interruption();
  }

  async run({ name, texts }: Script): Promise<void> {
    if (this.depth === MAX_SCRIPT_DEPTH)
      throw new Failure(`Scripts read each other more than ${MAX_SCRIPT_DEPTH} deep.`);
    this.depth++;
    try {
      for (const item of itemsOf(texts)) {
        if (name && isDumpPreamble(item.text)) throw sqliteDumpFailure(name);
        await this.runItem(item, name);
        // Once the reader has closed the pipe, the rest of the script matters only if it can change a file.
        if (this.isOver || (stdout.isClosed && this.path === undefined)) return;
      }
    } finally {
      this.depth--;
    }
  }

  /** Runs one statement or dot command. An error says where it is in the script of that name. */
  async runItem(item: ScriptItem, scriptName?: string): Promise<void> {
    try {
      await this.execute(item.text);
    } catch (error) {
      this.progress.clear();
      throw (await import('./excerpt.js')).withLocation(error, item, scriptName);
    }
  }

  private async execute(text: string): Promise<void> {
    this.checkInterrupt();
    if (isDotCommand(text)) {
      await (await import('./dot-commands.js')).runDotCommand(this, text);
      return stdout.flush();
    }
    this.readCsv.refresh();
    const start = performance.now();
    const statement = this.db.prepare<unknown[]>(text);
    if (statement.reader && !this.options.quiet) {
      await printRows(statement.columns(), this.rowsOf(statement), this.display, text);
      stdout.flush();
    } else {
      const { changes } = statement.run();
      const isTyped = this.options.interactive && this.depth === 1;
      if (isTyped && /^(insert|update|delete|merge|with)\b/i.test(text)) {
        stderr.line(stderr.paint('dim', `${counted(changes, 'row')} changed`));
      }
    }
    this.progress.clear();
    for (const { sqlState, message } of statement.warnings) {
      if (!IGNORED_WARNINGS.includes(sqlState)) warn(`${message} (${sqlState})`);
    }
    if (this.timer) stderr.line(stderr.paint('dim', `Time: ${(performance.now() - start).toFixed(3)} ms`));
  }

  /** Streams a query's rows, until Ctrl-C is pressed or the reader closes the pipe. */
  private *rowsOf(statement: Statement<unknown[]>): Generator<unknown[]> {
    let count = 0;
    for (const row of statement.verbatim().iterate()) {
      if (stdout.isClosed) return;
      if (++count % 1024 === 0) this.checkInterrupt();
      yield row;
    }
    this.progress.clear();
  }

  close(): void {
    const wasOpen = this.db.inTransaction;
    this.db.close();
    if (wasOpen && this.path !== undefined) warn('The open transaction was rolled back.');
  }
}

function openDatabase(path: string | undefined, options: DatabaseOptions): Database {
  try {
    return new Database(path, options);
  } catch (error) {
    if (path === undefined || !isSqliteFile(path)) throw error;
    throw new Failure(`${path} is a SQLite database. To copy it into a Bowler database: bowler import NEW.db ${path}`);
  }
}

function sqliteDumpFailure(name: string): Failure {
  const operand = name === 'standard input' ? '-' : name;
  return new Failure(`The script in ${name} is a SQLite dump. To load it: bowler import FILE ${operand}`);
}

function isSameFile(a: string | undefined, b: string | undefined): boolean {
  return !!a && !!b && existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
}
