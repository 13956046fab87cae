// A session of the `bowler` command: one open database, on which it runs scripts a statement at a time and prints their
// results, warnings and timings. The subcommands and the shell's worker thread each create one.
import { Database, SqlState, type DatabaseOptions, type Statement } from '../../engine/node.js';
import { registerReadCsv, type ReadCsv } from '../csv/read-csv.js';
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
  readonly db: Database;
  readonly display: Display;
  readonly progress = new Progress();
  timer = false;
  isOver = false;
  private readonly readCsv: ReadCsv;
  /** How many scripts are running, one inside another through `.read`. */
  private depth = 0;

  constructor(readonly options: SessionOptions) {
    const { path, readonly, interrupt, display } = options;
    this.db = new Database(path, { readonly, interrupt });
    this.display = { format: 'table', raw: false, maxRows: Infinity, ...display };
    this.readCsv = registerReadCsv(this.db, { warn, onProgress: this.onProgress });
  }

  readonly onProgress = (done: number, total: number): void => {
    this.checkInterrupt();
    this.progress.update(done, total);
  };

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
        try {
          await this.runItem(item);
        } catch (error) {
          this.progress.clear();
          throw (await import('./excerpt.js')).withLocation(error, item, name);
        }
        // Once the reader has closed the pipe, the rest of the script matters only if it can change a file.
        if (this.isOver || (stdout.isClosed && this.options.path === undefined)) return;
      }
    } finally {
      this.depth--;
    }
  }

  private async runItem({ text }: ScriptItem): Promise<void> {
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
    for (const row of statement.raw().iterate()) {
      if (stdout.isClosed) return;
      if (++count % 1024 === 0) this.checkInterrupt();
      yield row;
    }
    this.progress.clear();
  }

  close(): void {
    const wasOpen = this.db.inTransaction;
    this.db.close();
    if (wasOpen && this.options.path !== undefined) warn('The open transaction was rolled back.');
  }
}
