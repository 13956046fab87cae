// The database behind the inspector's page, and the implementation of every call that the page can make (`Methods` in
// ../protocol.ts). It runs in the Web Worker and touches no DOM, so tests drive it directly.
import { Database, functionNames, keywords, type Statement } from '../../../engine/index.js';
import { withTextForms } from '../../csv/text-forms.js';
import type * as Protocol from '../protocol.js';
import { Journal } from './journal.js';
import {
  argumentsOf,
  currentStatements,
  hasPlan,
  onlyReads,
  problemOf,
  statementAt,
  statementsIn,
} from './statements.js';
import { MAX_WATCHED, Watchlist } from './watchlist.js';

/** The most rows sent to the page. Its grid scrolls through one tall element, whose height browsers limit. */
const MAX_ROWS = 250_000;

/** A query that took less than this is run a second time with instrumentation, to show actual row counts. */
const AUTO_ANALYZE_MS = 1000;

type Result = Pick<Protocol.RunResult, 'rows' | 'changes' | 'warnings' | 'milliseconds'>;

function firstRows(statement: Statement, args: unknown[]): Protocol.Rows {
  const rows: unknown[][] = [];
  let isTruncated = false;
  const columns = statement.columns();
  for (const row of withTextForms(columns, statement.verbatim().iterate(args))) {
    isTruncated = rows.length === MAX_ROWS;
    if (isTruncated) break;
    rows.push(row);
  }
  return { sql: statement.source, columns, rows, isTruncated };
}

export class Workbench implements Protocol.Methods {
  private readonly report: (progress: Protocol.Progress) => void;
  private db!: Database;
  /** Records each change, so that the page can rebuild the database in a new worker after Stop. */
  private journal!: Journal;
  /** The recent statements, which stay prepared so that the Dependencies tab can show what invalidates them. */
  private watchlist!: Watchlist;

  constructor(report: (progress: Protocol.Progress) => void) {
    this.report = report;
  }

  vocabulary(): Protocol.Vocabulary {
    return { keywords, functionNames };
  }

  open({ bytes, journal, watched }: Protocol.Recovery): Protocol.State {
    this.db = new Database(bytes);
    this.journal = new Journal(this.db, this.report);
    this.journal.replay(journal);
    this.watchlist = new Watchlist(this.db, watched);
    return this.state();
  }

  watch(statements: readonly Pick<Protocol.WatchedStatement, 'sql' | 'title'>[]): Protocol.State {
    for (const { sql, title } of statements) {
      try {
        this.watchlist.add(sql, title);
      } catch {
        // The statement stays invalid, and the watchlist reports why.
      }
    }
    return this.state();
  }

  forget(sql: string): Protocol.State {
    this.watchlist.remove(sql);
    return this.state();
  }

  serialize(): Uint8Array {
    return this.db.serialize();
  }

  /** Compiles the statement at the cursor without running it. The page calls this as the user types. */
  check(source: Protocol.EditorText): Protocol.CheckResult {
    const statement = statementAt(source);
    if (!statement) return {};
    try {
      if (hasPlan(statement.sql)) return { statement, compiled: this.compile(statement.sql) };
      this.db.prepare(statement.sql);
      return { statement };
    } catch (error) {
      return { statement, problem: problemOf(error, statement) };
    }
  }

  run(request: Protocol.RunRequest): Protocol.RunResult {
    if (request.mode === 'analyze') return this.analyze(request);
    const statements = request.mode === 'all' ? statementsIn(request.text) : currentStatements(request);
    let total: Result = { milliseconds: 0, warnings: [] };
    // The statement whose plan the tabs will show: the last one that has a plan, or else the one that they show now.
    let { subject } = request;
    let problem: Protocol.Problem | undefined;
    let compiledWrite: Protocol.ExplainedStatement | undefined;
    let mayAnalyze = false;
    let done = 0;
    for (const statement of statements) {
      const { sql } = statement;
      try {
        // Watch only the last statements of a long script, since the watchlist would drop the earlier ones anyway.
        if (hasPlan(sql) && statements.length - done <= MAX_WATCHED) this.watchlist.add(sql);
        // Explain a write before it runs, so that the plan is for the rows it finds and not for those it leaves.
        if (hasPlan(sql) && !onlyReads(sql) && done === statements.length - 1) compiledWrite = this.compile(sql);
        const { milliseconds, rows, changes, warnings } = this.execute(sql, request.values);
        total = {
          milliseconds: total.milliseconds + milliseconds,
          rows: rows ?? total.rows,
          changes: changes === undefined ? total.changes : (total.changes ?? 0) + changes,
          warnings: [...new Set([...total.warnings, ...warnings])],
        };
        if (hasPlan(sql)) subject = sql;
        mayAnalyze = hasPlan(sql) && onlyReads(sql) && !rows?.isTruncated && milliseconds < AUTO_ANALYZE_MS;
        done++;
      } catch (error) {
        problem = problemOf(error, statement);
        break;
      }
    }
    this.journal.checkpoint();
    const compiled = compiledWrite ?? this.compileIfAble(subject, mayAnalyze ? request.values : undefined);
    return { ...total, statements: done, problem, compiled, state: this.state() };
  }

  private analyze(request: Protocol.RunRequest): Protocol.RunResult {
    const statement = currentStatements(request).at(-1);
    const nothing = { statements: 0, milliseconds: 0, warnings: [] };
    if (!statement) return { ...nothing, state: this.state() };
    try {
      const compiled = this.compile(statement.sql, request.values);
      this.watchlist.add(statement.sql);
      const milliseconds = compiled.explanation.timings.execute ?? 0;
      return { ...nothing, statements: 1, milliseconds, compiled, state: this.state() };
    } catch (error) {
      return { ...nothing, problem: problemOf(error, statement), state: this.state() };
    }
  }

  private execute(sql: string, values: readonly string[]): Result {
    const statement = this.db.prepare(sql);
    const args = argumentsOf(statement.parameters(), values);
    const wasInTransaction = this.db.inTransaction;
    const start = performance.now();
    let rows: Protocol.Rows | undefined;
    let changes: number | undefined;
    try {
      if (statement.reader) rows = firstRows(statement, args);
      else changes = statement.run(args).changes;
    } catch (error) {
      // A COMMIT that fails rolls its transaction back, and a replay must do the same.
      if (wasInTransaction && !this.db.inTransaction) this.journal.record({ sql: 'ROLLBACK', values: [] });
      throw error;
    }
    const milliseconds = performance.now() - start;
    if (!onlyReads(sql)) this.journal.record({ sql, values });
    const warnings = statement.warnings.map(({ message }) => message);
    return { rows, changes: hasPlan(sql) ? changes : undefined, milliseconds, warnings };
  }

  /** Explains a statement. If `values` for its parameters are given, it is analyzed too. */
  private compile(sql: string, values?: readonly string[]): Protocol.ExplainedStatement {
    const parameters = this.db.prepare(sql).parameters();
    const explanation = this.db.explain(sql, values && { analyze: true, params: argumentsOf(parameters, values) });
    return { sql, onlyReads: onlyReads(sql), explanation, parameters };
  }

  /** Returns `undefined` if the statement no longer compiles, as when DDL has dropped its table. */
  private compileIfAble(sql: string | undefined, values?: readonly string[]): Protocol.ExplainedStatement | undefined {
    try {
      return sql === undefined ? undefined : this.compile(sql, values);
    } catch {
      return undefined;
    }
  }

  private state(): Protocol.State {
    return { schema: this.db.schema(), inTransaction: this.db.inTransaction, watched: this.watchlist.list() };
  }
}
