import { Database, functionNames, keywords, type Statement } from '../../../engine/index.js';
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
import { MOST_WATCHED, Watchlist } from './watchlist.js';

/** The grid scrolls through one tall element, and browsers limit its height. */
const MOST_ROWS = 250_000;

/** A query that took fewer milliseconds is run once more, instrumented, without being asked. */
const QUICK = 1000;

type Result = Pick<Protocol.Outcome, 'rows' | 'changes' | 'warnings' | 'milliseconds'>;

function firstRows(statement: Statement, args: unknown[]): Protocol.Rows {
  const rows: unknown[][] = [];
  let isCut = false;
  for (const row of statement.raw().iterate(args)) {
    isCut = rows.length === MOST_ROWS;
    if (isCut) break;
    rows.push(row as unknown[]);
  }
  return { sql: statement.source, columns: statement.columns(), rows, isCut };
}

/** The page's database, and all that the page can ask of it. */
export class Workbench implements Protocol.Methods {
  private readonly report: (progress: Protocol.Progress) => void;
  private db!: Database;
  private journal!: Journal;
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

  watch(statements: readonly Pick<Protocol.Watched, 'sql' | 'title'>[]): Protocol.State {
    for (const { sql, title } of statements) {
      try {
        this.watchlist.add(sql, title);
      } catch {
        // It stays invalid, and the list says why.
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

  check(source: Protocol.Source): Protocol.Checked {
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

  run(request: Protocol.RunRequest): Protocol.Outcome {
    if (request.mode === 'analyze') return this.analyze(request);
    const statements = request.mode === 'all' ? statementsIn(request.text) : currentStatements(request);
    let total: Result = { milliseconds: 0, warnings: [] };
    let { subject } = request;
    let problem: Protocol.Problem | undefined;
    let written: Protocol.Compiled | undefined;
    let mayAnalyze = false;
    let done = 0;
    for (const statement of statements) {
      const { sql } = statement;
      try {
        // A long script is a load, whose statements nobody wants in the graph.
        if (hasPlan(sql) && statements.length - done <= MOST_WATCHED) this.watchlist.add(sql);
        // A write is planned for the rows that it finds, not for those that it leaves.
        if (hasPlan(sql) && !onlyReads(sql) && done === statements.length - 1) written = this.compile(sql);
        const { milliseconds, rows, changes, warnings } = this.execute(sql, request.values);
        total = {
          milliseconds: total.milliseconds + milliseconds,
          rows: rows ?? total.rows,
          changes: changes === undefined ? total.changes : (total.changes ?? 0) + changes,
          warnings: [...new Set([...total.warnings, ...warnings])],
        };
        if (hasPlan(sql)) subject = sql;
        mayAnalyze = hasPlan(sql) && onlyReads(sql) && !rows?.isCut && milliseconds < QUICK;
        done++;
      } catch (error) {
        problem = problemOf(error, statement);
        break;
      }
    }
    this.journal.checkpoint();
    const compiled = written ?? this.compileIfAble(subject, mayAnalyze ? request.values : undefined);
    return { ...total, statements: done, problem, compiled, state: this.state() };
  }

  private analyze(request: Protocol.RunRequest): Protocol.Outcome {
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
      // A COMMIT that fails takes its transaction along.
      if (wasInTransaction && !this.db.inTransaction) this.journal.record({ sql: 'ROLLBACK', values: [] });
      throw error;
    }
    const milliseconds = performance.now() - start;
    if (!onlyReads(sql)) this.journal.record({ sql, values });
    const warnings = statement.warnings.map(({ message }) => message);
    return { rows, changes: hasPlan(sql) ? changes : undefined, milliseconds, warnings };
  }

  /** With the parameters' values, it is analyzed too. */
  private compile(sql: string, values?: readonly string[]): Protocol.Compiled {
    const parameters = this.db.prepare(sql).parameters();
    const explanation = this.db.explain(sql, values && { analyze: true, params: argumentsOf(parameters, values) });
    return { sql, onlyReads: onlyReads(sql), explanation, parameters };
  }

  /** DDL may have taken away what the statement needs. */
  private compileIfAble(sql: string | undefined, values?: readonly string[]): Protocol.Compiled | undefined {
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
