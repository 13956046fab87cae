// `Statement`, the public prepared statement. Before each execution it checks that its plan is still valid, and fetches
// a new one from the statement cache if not. It then hands the generated code to the executor. A command that has no
// plan, such as DDL, goes to `commands/` instead.
//
// `execute` is the hot path of small statements, so it avoids allocation.

/* eslint-disable @typescript-eslint/no-explicit-any */
import type { ParsedStatement } from '../../grammar/index.js';
import type { Inputs } from '../../runtime/execution/activation.js';
import type { RoutineDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, isDataError, SqlState } from '../../runtime/types/errors.js';
import { requireAccess, running } from '../../runtime/execution/routines/invocation.js';
import type { Store } from '../../runtime/storage/store.js';
import { typeToSql, type SqlType } from '../../runtime/types/index.js';
import type {
  AnyRow,
  ColumnInfo,
  CursorOptions,
  Dependency,
  ParameterInfo,
  RunResult,
  StatementStats,
  Warning,
} from './types.js';
import { argumentsOf, changedParameter } from '../prepare/arguments.js';
import { columnOfCommand, runCommand } from '../commands/index.js';
import {
  CHECK_ALWAYS,
  type CompiledStatement,
  type Runner,
  type RowFormat,
  type StatementInfo,
} from '../prepare/compiled-statement.js';
import type { Cursor } from './cursor.js';
import { errorForCaller } from '../execution/engine-errors.js';
import type { Executor } from '../execution/executor.js';
import { NOTHING } from '../execution/internal-queries.js';
import { dependenciesOf, explain } from '../commands/explain.js';
import { openCursor } from './open-cursor.js';
import { RowIterator } from '../execution/row-iterator.js';
import type { Prepared } from '../prepare/statement-cache.js';
import { warnOfUnknownOptions } from './unknown-options.js';
import { refuseMethods, STATEMENT_METHODS } from './sqlite-methods.js';
import { detailsOf } from '../system/type-details.js';
import { planForValues } from '../prepare/variants.js';

/**
 * After an execution that needed a variant, this many have their arguments checked first. A check costs far less than
 * a failed attempt, but a statement whose values nearly always fit should not pay for it.
 */
const CHECKS_AFTER_VARIANT = 100;

/**
 * A prepared statement, from `Database.prepare`. It stays usable when the schema changes, by recompiling itself when it
 * next runs.
 *
 * Parameters are written `?`, `$1`, `:name`, `@name` or `$name`. Pass their values as separate arguments, as one array
 * or, for named parameters, as one object.
 *
 * @example
 * const byId = db.prepare<{ name: string }>('SELECT name FROM users WHERE id = ?');
 * byId.get(1); // { name: 'Ada' }
 */
export class Statement<Row = AnyRow> {
  /** The SQL text that was prepared. */
  readonly source: string;
  /** The warnings from the last execution, such as that an aggregate left out a NULL. */
  warnings: readonly Warning[] = NOTHING;
  /** The result sets that the procedure returned, if this is a CALL that has run. */
  resultSets: readonly AnyRow[][] = NOTHING;
  private readonly executor: Executor;
  /** The plan of a query, write or CALL. Any other statement has a `command` instead. */
  private compiled: CompiledStatement | undefined = undefined;
  private readonly command: ParsedStatement | undefined;
  /** The values of the literals that auto-parameterization took out of the text. */
  private inputs: Inputs = NOTHING;
  private rowFormat: RowFormat = 'object';
  /** The generated code for `get` and for `all`, cached until the plan or the row format changes. */
  private firstRowRunner: Runner | undefined = undefined;
  private allRowsRunner: Runner | undefined = undefined;
  /** The values that `bind` has fixed. */
  private bound: readonly unknown[] | undefined = undefined;
  private executions = 0;
  private compilations = 1;
  private invalidatedBy: string | null = null;
  /** The parameter types of its first plan. Set only after a recompilation, to explain a value that no longer fits. */
  private formerTypes: readonly (SqlType | undefined)[] | undefined = undefined;
  /** How many rows its last execution changed. */
  private changes = 0;

  /** @internal */
  constructor(executor: Executor, sql: string) {
    const { session } = executor;
    this.executor = executor;
    this.source = sql;
    session.requireOpen();
    try {
      const prepared = session.instance.settings.cache.prepare(sql, session.compileContext(session.transaction.peek()));
      this.command = 'compiled' in prepared ? undefined : prepared;
      if ('compiled' in prepared) this.adopt(prepared);
      else if (prepared.statement.kind === 'Explain') explain(executor, sql, false, NOTHING);
    } catch (error) {
      throw errorForCaller(error, sql);
    }
  }

  /** Whether the statement returns rows, as a query or a write with RETURNING does. */
  get reader(): boolean {
    const { compiled } = this;
    if (!compiled) return columnOfCommand(this.command!.statement) !== undefined;
    if (compiled.outputs.length > 0 || !compiled.info.isCall) return compiled.outputs.length > 0;
    const routines = compiled.providers.flatMap(({ source, answer }) =>
      source === 'cursors' ? [] : (answer as readonly RoutineDescriptor[]),
    );
    return routines.some(({ kind, resultSets }) => kind === 'procedure' && Boolean(resultSets));
  }

  /** How often the statement has been run and compiled. */
  get stats(): StatementStats {
    return { executions: this.executions, compilations: this.compilations, invalidatedBy: this.invalidatedBy };
  }

  /** The change that will make the next execution recompile the statement, or `null` if its plan is still valid. */
  get staleBecause(): string | null {
    const { environment, store, temporary } = this.executor;
    return this.compiled?.invalidationReason(environment, store, temporary) ?? null;
  }

  /** The tables, indexes and other schema objects that the current plan relies on. */
  get dependencies(): Dependency[] {
    return this.compiled ? dependenciesOf(this.compiled) : [];
  }

  /**
   * Runs the statement and discards any rows. Returns how many rows it changed, and the last identity value it
   * generated.
   *
   * @example insert.run('Ada'); // { changes: 1, lastInsertRowid: 1 }
   */
  run(...values: unknown[]): RunResult {
    this.execute(values, false, false);
    return { changes: this.changes, lastInsertRowid: (this.compiled?.isWrite && this.executor.lastInsertId) || 0 };
  }

  /**
   * Runs the statement and returns its first row, or `undefined` if there is none. A query stops at that row, whereas a
   * write always runs to its end.
   *
   * @example byId.get(1); // { name: 'Ada' }
   */
  get(...values: unknown[]): Row | undefined {
    return this.execute(values, true, true) as Row | undefined;
  }

  /**
   * Runs the statement and returns all of its rows.
   *
   * @example db.prepare('SELECT name FROM users WHERE age > :age').all({ age: 30 });
   */
  all(...values: unknown[]): Row[] {
    return this.execute(values, true, false) as Row[];
  }

  /**
   * Runs the statement and returns its rows one at a time. They come from a snapshot, so the loop may write to the
   * database. The snapshot is released when the loop ends, or by the iterator's `return()`. A write or a CALL runs to
   * its end before the first row is returned.
   *
   * @example for (const user of everyone.iterate()) console.log(user.name);
   */
  iterate(...values: unknown[]): IterableIterator<Row> {
    const { executor, compiled: known } = this;
    if (!known || known.targets.length > 0 || known.info.isCall) return this.all(...values).values();
    let args: readonly unknown[] = NOTHING;
    try {
      executor.session.requireOpen();
      if (executor.session.instance.textTables !== null) this.checkTextTables();
      const store = executor.session.transaction.read();
      const compiled = this.validPlan(store);
      if (compiled.targets.length > 0) return this.all(...values).values();
      args = this.start(compiled, values);
      this.warnings = NOTHING;
      const plan = this.planFor(compiled, store, args);
      const inputs = plan === compiled ? this.inputs : NOTHING;
      return new RowIterator(executor, plan, this.rowFormat, store, args, inputs, (warnings) => {
        this.warnings = warnings;
      });
    } catch (error) {
      throw this.failure(error, args);
    }
  }

  /**
   * Opens a {@link Cursor} over the statement's rows. The parameters' values follow the options.
   *
   * @example const cursor = query.cursor({ scroll: true }); cursor.last(); cursor.previous();
   */
  cursor(options: CursorOptions = {}, ...values: unknown[]): Cursor<Row> {
    this.executor.session.requireOpen();
    warnOfUnknownOptions('cursor()', options, { names: ['name', 'scroll', 'hold', 'maxRows'] });
    if (!this.reader) fail(SqlState.CURSOR_NEEDS_QUERY, 'Only a statement that returns rows can have a cursor');
    try {
      if (this.executor.session.instance.textTables !== null) this.checkTextTables();
      return openCursor(this.executor, options, this.source, this.rowFormat, this.argumentsFor(values, this.info), () =>
        this.iterate(...values),
      );
    } catch (error) {
      throw errorForCaller(error, this.source);
    }
  }

  /**
   * Makes this statement return each row as an array of values. `raw(false)` goes back to objects.
   *
   * @example db.prepare('SELECT id, name FROM users').raw().get(); // [1, 'Ada']
   */
  raw<Values = any[]>(on = true): Statement<Values> {
    return this.setRowFormat('array', on);
  }

  /**
   * Like `raw`, but each JSON value comes as a {@link JsonText} instead of being parsed. So its numbers keep their digits,
   * and JSON's null differs from NULL. A TIMESTAMPTZ comes as its text in the session's zone.
   * `verbatim(false)` goes back to objects.
   *
   * @example db.prepare(`SELECT JSONB '[1.50]'`).verbatim().get()[0].text; // '[1.50]'
   */
  verbatim<Values = any[]>(on = true): Statement<Values> {
    return this.setRowFormat('verbatim', on);
  }

  /**
   * Makes this statement return only the first column of each row. `pluck(false)` goes back to objects.
   *
   * @example db.prepare('SELECT COUNT(*) FROM users').pluck().get(); // 2
   */
  pluck<Value = any>(on = true): Statement<Value> {
    return this.setRowFormat('first', on);
  }

  /** Fixes the values of the parameters for good. Passing values to the statement after that is an error. */
  bind(...values: unknown[]): this {
    this.bound = this.argumentsFor(values, this.info).slice();
    return this;
  }

  /** Describes the result columns under the current schema. The list is empty if the statement returns no rows. */
  columns(): ColumnInfo[] {
    if (this.compiled)
      return this.planToDescribe().outputs.map(({ label, value }) => ({
        name: label,
        type: typeToSql(value.type),
        nullable: value.nullable,
        ...detailsOf(value.type),
        ...(value.type.ignoresBlanks && { ignoresBlanks: true }),
      }));
    const name = columnOfCommand(this.command!.statement);
    return name ? [{ name, type: 'VARCHAR', nullable: false }] : [];
  }

  /** Describes the parameters under the current schema, in order. */
  parameters(): ParameterInfo[] {
    const types = this.compiled ? this.planToDescribe().parameterTypes : [];
    const { parameterCount, parameterNames } = this.info;
    return Array.from({ length: parameterCount }, (_, at) => ({
      name: parameterNames?.[at] ?? null,
      type: types[at] ? typeToSql(types[at]) : 'ANY',
      nullable: true,
      ...(types[at] && detailsOf(types[at])),
    }));
  }

  private get info(): StatementInfo {
    return this.compiled?.info ?? this.command!;
  }

  private setRowFormat<Next>(rowFormat: RowFormat, on: boolean): Statement<Next> {
    if (on || this.rowFormat === rowFormat) this.rowFormat = on ? rowFormat : 'object';
    this.forgetRunners();
    return this as unknown as Statement<Next>;
  }

  private adopt({ compiled, inputs }: Prepared): CompiledStatement {
    this.inputs = inputs;
    this.compiled = compiled;
    this.forgetRunners();
    return compiled;
  }

  private forgetRunners(): void {
    this.firstRowRunner = undefined;
    this.allRowsRunner = undefined;
  }

  /** Returns a valid plan for `columns` and `parameters`, without starting the transaction's snapshot. */
  private planToDescribe(): CompiledStatement {
    try {
      return this.validPlan(this.executor.store);
    } catch (error) {
      throw errorForCaller(error, this.source);
    }
  }

  /** Returns a plan that is valid for `store`, recompiling if need be. */
  private validPlan(store: Store): CompiledStatement {
    const { executor } = this;
    const compiled = this.compiled!;
    return compiled.isValidFor(executor.session.environmentOf(store), store, executor.temporary)
      ? compiled
      : this.recompile(compiled, store);
  }

  private recompile(old: CompiledStatement, store: Store): CompiledStatement {
    const { session } = this.executor;
    const context = session.compileContext(store);
    this.invalidatedBy = old.invalidationReason(context.environment, store, context.temporary);
    const compiled = this.adopt(session.instance.settings.cache.prepare(this.source, context) as Prepared);
    this.formerTypes ??= old.parameterTypes;
    this.compilations++;
    return compiled;
  }

  /** Returns `compiled` if the arguments fit its parameters' types, and otherwise the variant for their own types. */
  private planFor(compiled: CompiledStatement, store: Store, args: readonly unknown[]): CompiledStatement {
    const { session } = this.executor;
    const plan = planForValues(compiled, args, (types) =>
      session.instance.settings.cache.variant(this.source, types, session.compileContext(store)),
    );
    if (compiled.checksLeft !== CHECK_ALWAYS)
      compiled.checksLeft = plan === compiled ? Math.max(0, compiled.checksLeft - 1) : CHECKS_AFTER_VARIANT;
    return plan;
  }

  private argumentsFor(values: readonly unknown[], info: StatementInfo): readonly unknown[] {
    if (this.bound === undefined) return argumentsOf(values, info);
    return values.length === 0
      ? this.bound
      : fail(SqlState.MISSING_OR_EXTRA_PARAMETER, 'The statement has its values bound already');
  }

  /** Counts an execution, checks that a calling routine may run this statement, and returns the arguments in order. */
  private start(compiled: CompiledStatement, values: readonly unknown[]): readonly unknown[] {
    if (running.restricted !== null) requireAccess(compiled.access);
    const args = this.argumentsFor(values, compiled.info);
    this.executions++;
    compiled.executions++;
    return args;
  }

  /** The common path of `run`, `get` and `all`. */
  private execute(values: readonly unknown[], wantsRows: boolean, wantsFirst: boolean): unknown {
    const { executor } = this;
    const { session } = executor;
    let args: readonly unknown[] = NOTHING;
    let result: unknown;
    let isUnchecked = false;
    session.requireOpen();
    try {
      if (session.instance.textTables !== null) this.checkTextTables();
      if (this.compiled === undefined) result = this.executeCommand(values, wantsFirst);
      else {
        const store = this.compiled.needsLock
          ? session.transaction.write(executor.depth > 0)
          : session.transaction.read();
        const compiled = this.validPlan(store);
        args = this.start(compiled, values);
        isUnchecked = compiled.checksLeft === 0;
        if (isUnchecked) {
          const runner =
            wantsFirst && !compiled.info.isCall
              ? (this.firstRowRunner ??= compiled.runner('get', this.rowFormat))
              : (this.allRowsRunner ??= compiled.runner('all', this.rowFormat));
          result = compiled.isPure
            ? executor.read(runner, store, args, this.inputs)
            : this.executeAtomically(compiled, runner, store, args, this.inputs, wantsRows, wantsFirst);
        } else result = this.executeChecked(compiled, store, args, wantsRows, wantsFirst);
      }
    } catch (error) {
      executor.abandon();
      executor.takeWarnings();
      this.warnings = NOTHING;
      if (!isUnchecked || !this.needsVariant(error, args)) throw this.failure(error, args);
      // The attempt stopped before it did anything, so it doesn't count.
      this.executions--;
      this.compiled!.executions--;
      return this.execute(values, wantsRows, wantsFirst);
    }
    this.warnings = executor.droppedNull || executor.warnings !== null ? executor.takeWarnings() : NOTHING;
    return result;
  }

  /** Brings the text tables up to date, and throws if this statement needs a file that can't be read or written. */
  private checkTextTables(): void {
    const { executor } = this;
    const textTables = executor.session.instance.textTables!;
    textTables.refresh(executor);
    if (this.compiled) textTables.requireUsable(executor, this.validPlan(executor.store));
  }

  /** Whether an execution failed on a value that a variant can take. If so, the next execution checks its arguments. */
  private needsVariant(error: unknown, args: readonly unknown[]): boolean {
    if (!isDataError(error)) return false;
    const compiled = this.compiled!;
    try {
      return this.planFor(compiled, this.executor.store, args) !== compiled;
    } catch (cause) {
      throw errorForCaller(cause, this.source);
    }
  }

  /** Runs whichever plan suits the arguments. */
  private executeChecked(
    compiled: CompiledStatement,
    store: Store,
    args: readonly unknown[],
    wantsRows: boolean,
    wantsFirst: boolean,
  ): unknown {
    const plan = this.planFor(compiled, store, args);
    const inputs = plan === compiled ? this.inputs : NOTHING;
    const runner = plan.runner(wantsFirst && !plan.info.isCall ? 'get' : 'all', this.rowFormat);
    return plan.isPure
      ? this.executor.read(runner, store, args, inputs)
      : this.executeAtomically(plan, runner, store, args, inputs, wantsRows, wantsFirst);
  }

  /** Runs a statement that may have side effects, and returns its rows or its first row. */
  private executeAtomically(
    compiled: CompiledStatement,
    runner: Runner,
    store: Store,
    args: readonly unknown[],
    inputs: Inputs,
    wantsRows: boolean,
    wantsFirst: boolean,
  ): unknown {
    const { executor } = this;
    const outerText = executor.statementText;
    const rows = compiled.isWrite && (wantsRows || compiled.outputs.length > 0) ? [] : undefined;
    let result: unknown;
    // After a recompilation, a name that meant a temporary table may mean a permanent one, which needs the lock.
    if (compiled.needsLock) store = executor.session.transaction.write(executor.depth > 0);
    executor.statementText = this.source;
    try {
      result = executor.run(compiled, runner, store, args, inputs, rows);
    } finally {
      executor.statementText = outerText;
    }
    if (compiled.isWrite) this.changes = result as number;
    else if (!compiled.info.isCall) return result;
    const list = compiled.isWrite ? rows : this.rowsOfCall(compiled, result as unknown[]);
    return wantsFirst ? list![0] : list;
  }

  /** Returns a CALL's rows: its OUT parameters as one row or, if it has none, its first result set. */
  private rowsOfCall({ outputs }: CompiledStatement, row: unknown[]): unknown[] {
    this.resultSets = this.executor.resultSets;
    this.executor.resultSets = [];
    if (outputs.length > 0) return row;
    const [rows = []] = this.resultSets;
    if (this.rowFormat === 'object') return rows;
    return rows.map((values) => (this.rowFormat === 'first' ? Object.values(values)[0] : Object.values(values)));
  }

  private executeCommand(given: readonly unknown[], wantsFirst: boolean): unknown {
    const { statement } = this.command!;
    const takesNoValues = statement.kind === 'CreateStatement' || (statement.kind === 'Explain' && !statement.analyze);
    this.executions++;
    const { values, changes } = runCommand(
      this.executor,
      this.source,
      statement,
      takesNoValues ? NOTHING : this.argumentsFor(given, this.command!),
    );
    const rows = values.map((value) => {
      if (this.rowFormat === 'object') return { [columnOfCommand(statement)!]: value };
      return this.rowFormat === 'first' ? value : [value];
    });
    this.changes = changes;
    return wantsFirst ? rows[0] : rows;
  }

  /** Returns the error to throw. A data error (class 22) that a changed parameter type caused is reported as that. */
  private failure(error: unknown, args: readonly unknown[]): unknown {
    return (
      (this.formerTypes &&
        isDataError(error) &&
        changedParameter(args, this.formerTypes, this.compiled!.parameterTypes, error)) ||
      errorForCaller(error, this.source)
    );
  }
}

refuseMethods(Statement.prototype, STATEMENT_METHODS);
