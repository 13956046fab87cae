import { Database, SqlState, type DatabaseOptions, type Statement } from '../../engine/node.js';
import { registerReadCsv, type ReadCsv } from '../csv/read-csv.js';
import { Failure, interruption } from './errors.js';
import { printRows, type Display } from './formats/index.js';
import { counted, stderr, stdout, warn } from './output.js';
import { Progress } from './progress.js';
import { isDotCommand, piecesOf, type Piece, type Script } from './script.js';

export interface SessionOptions extends Pick<DatabaseOptions, 'readonly' | 'interrupt'> {
  readonly path: string | undefined;
  readonly display?: Partial<Display>;
  /** Runs queries without printing their rows. */
  readonly quiet?: boolean;
  /** A person is typing, who wants to hear what each statement changed. */
  readonly interactive?: boolean;
}

const DEEPEST_SCRIPT = 32;
/** That no row was changed, and that an aggregate skipped NULLs, as every one does. */
const ROUTINE_WARNINGS: readonly string[] = [SqlState.NO_DATA, SqlState.NULL_ELIMINATED_IN_AGGREGATE];

/** An open database, and the settings with which its statements are run and printed. */
export class Session {
  readonly db: Database;
  readonly display: Display;
  readonly progress = new Progress();
  timer = false;
  /** Set by `.quit`. */
  isOver = false;
  private readonly readCsv: ReadCsv;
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

  /** For the work between statements, which the engine cannot stop. */
  checkInterrupt(): void {
    const { interrupt } = this.options;
    if (interrupt && Atomics.load(interrupt, 0) !== 0) throw interruption();
  }

  /** Stops at the first error. */
  async run({ name, texts }: Script): Promise<void> {
    if (this.depth === DEEPEST_SCRIPT) throw new Failure(`Scripts read each other more than ${DEEPEST_SCRIPT} deep.`);
    this.depth++;
    try {
      for (const piece of piecesOf(texts)) {
        try {
          await this.runPiece(piece);
        } catch (error) {
          this.progress.clear();
          throw (await import('./excerpt.js')).placed(error, piece, name);
        }
        // With nobody reading, only changes to a file are still worth making.
        if (this.isOver || (stdout.isClosed && this.options.path === undefined)) return;
      }
    } finally {
      this.depth--;
    }
  }

  private async runPiece({ text }: Piece): Promise<void> {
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
      if (!ROUTINE_WARNINGS.includes(sqlState)) warn(`${message} (${sqlState})`);
    }
    if (this.timer) stderr.line(stderr.paint('dim', `Time: ${(performance.now() - start).toFixed(3)} ms`));
  }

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
