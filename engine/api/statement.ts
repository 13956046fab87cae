/* eslint-disable @typescript-eslint/no-explicit-any */
import type { ParsedStatement } from '../../grammar/index.js';
import type { Inputs } from '../../runtime/execution/activation.js';
import type { RoutineDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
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
import type { CompiledStatement, Runner, RowFormat, StatementInfo } from '../prepare/compiled-statement.js';
import type { Cursor } from './cursor.js';
import { errorForCaller } from '../execution/engine-errors.js';
import type { Executor } from '../execution/executor.js';
import { NOTHING } from '../execution/internal-queries.js';
import { dependenciesOf, explain } from '../commands/explain.js';
import { openCursor } from './open-cursor.js';
import { RowIterator } from '../execution/row-iterator.js';
import type { Prepared } from '../prepare/statement-cache.js';

/**
 * A prepared statement. It outlives changes to the schema: it is compiled again when it next runs.
 *
 * Parameters are `?`, `$1` or `:name`, and their values are given as arguments, as one array, or as one object.
 *
 * @example
 * const byId = db.prepare<{ name: string }>('SELECT name FROM users WHERE id = ?');
 * byId.get(1); // { name: 'Ada' }
 */
export class Statement<Row = AnyRow> {
  /** Its text. */
  readonly source: string;
  /** Those of its last execution, such as a NULL that an aggregate left out. */
  warnings: readonly Warning[] = NOTHING;
  /** Those that its last CALL returned. */
  resultSets: readonly AnyRow[][] = NOTHING;
  private readonly executor: Executor;
  /** It has one of these two. */
  private compiled: CompiledStatement | undefined = undefined;
  private readonly command: ParsedStatement | undefined;
  private inputs: Inputs = NOTHING;
  private shape: RowFormat = 'object';
  private getter: Runner | undefined = undefined;
  private lister: Runner | undefined = undefined;
  private bound: readonly unknown[] | undefined = undefined;
  private executions = 0;
  private compilations = 1;
  private invalidatedBy: string | null = null;
  /** The types that its parameters had when it was prepared, once it has been compiled again. */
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

  /** Whether it returns rows. */
  get reader(): boolean {
    const { compiled } = this;
    if (!compiled) return columnOfCommand(this.command!.statement) !== undefined;
    if (compiled.outputs.length > 0 || !compiled.info.isCall) return compiled.outputs.length > 0;
    const routines = compiled.providers.flatMap(({ source, answer }) =>
      source === 'cursors' ? [] : (answer as readonly RoutineDescriptor[]),
    );
    return routines.some(({ kind, resultSets }) => kind === 'procedure' && Boolean(resultSets));
  }

  get stats(): StatementStats {
    return { executions: this.executions, compilations: this.compilations, invalidatedBy: this.invalidatedBy };
  }

  /** Why its next execution will compile it again, or `null` if it won't. */
  get staleBecause(): string | null {
    const { environment, store, temporary } = this.executor;
    return this.compiled?.invalidationReason(environment, store, temporary) ?? null;
  }

  /** What its current plan relies on. */
  get dependencies(): Dependency[] {
    return this.compiled ? dependenciesOf(this.compiled) : [];
  }

  /** @example insert.run('Ada'); // { changes: 1, lastInsertRowid: 1 } */
  run(...values: unknown[]): RunResult {
    this.execute(values, false, false);
    return { changes: this.changes, lastInsertRowid: (this.compiled?.isWrite && this.executor.lastInsertId) || 0 };
  }

  /** The first row, or `undefined`. A query stops there. */
  get(...values: unknown[]): Row | undefined {
    return this.execute(values, true, true) as Row | undefined;
  }

  all(...values: unknown[]): Row[] {
    return this.execute(values, true, false) as Row[];
  }

  /** Rows one at a time, from a snapshot, so the loop may write to the database. */
  iterate(...values: unknown[]): IterableIterator<Row> {
    const { executor, compiled: known } = this;
    if (!known || known.isWrite || known.info.isCall) return this.all(...values).values();
    let args: readonly unknown[] = NOTHING;
    try {
      executor.session.requireOpen();
      const store = executor.session.transaction.read();
      const compiled = this.current(store);
      if (compiled.isWrite) return this.all(...values).values();
      args = this.start(compiled, values);
      this.warnings = NOTHING;
      return new RowIterator(executor, compiled, this.shape, store, args, this.inputs, (warnings) => {
        this.warnings = warnings;
      });
    } catch (error) {
      throw this.failure(error, args);
    }
  }

  /** @example const cursor = query.cursor({ scroll: true }); cursor.last(); cursor.previous(); */
  cursor(options: CursorOptions = {}, ...values: unknown[]): Cursor<Row> {
    this.executor.session.requireOpen();
    if (!this.reader) fail(SqlState.CURSOR_NEEDS_QUERY, 'Only a statement that returns rows can have a cursor');
    try {
      return openCursor(this.executor, options, this.source, this.shape, this.argumentsFor(values, this.traits), () =>
        this.iterate(...values),
      );
    } catch (error) {
      throw errorForCaller(error, this.source);
    }
  }

  /** Gives rows as arrays from now on. */
  raw<Values = any[]>(on = true): Statement<Values> {
    return this.reshape('array', on);
  }

  /** Gives only each row's first value from now on. */
  pluck<Value = any>(on = true): Statement<Value> {
    return this.reshape('first', on);
  }

  /** Fixes the values of its parameters. */
  bind(...values: unknown[]): this {
    this.bound = this.argumentsFor(values, this.traits).slice();
    return this;
  }

  columns(): ColumnInfo[] {
    if (this.compiled)
      return this.described().outputs.map(({ label, value }) => ({
        name: label,
        type: typeToSql(value.type),
        nullable: value.nullable,
      }));
    const name = columnOfCommand(this.command!.statement);
    return name ? [{ name, type: 'VARCHAR', nullable: false }] : [];
  }

  parameters(): ParameterInfo[] {
    const types = this.compiled ? this.described().parameterTypes : [];
    const { parameterCount, parameterNames } = this.traits;
    return Array.from({ length: parameterCount }, (_, at) => ({
      name: parameterNames?.[at] ?? null,
      type: types[at] ? typeToSql(types[at]) : 'ANY',
      nullable: true,
    }));
  }

  private get traits(): StatementInfo {
    return this.compiled?.info ?? this.command!;
  }

  private reshape<Next>(shape: RowFormat, on: boolean): Statement<Next> {
    if (on || this.shape === shape) this.shape = on ? shape : 'object';
    this.getter = this.lister = undefined;
    return this as unknown as Statement<Next>;
  }

  private adopt({ compiled, inputs }: Prepared): CompiledStatement {
    this.inputs = inputs;
    this.getter = this.lister = undefined;
    return (this.compiled = compiled);
  }

  private described(): CompiledStatement {
    try {
      return this.current(this.executor.store);
    } catch (error) {
      throw errorForCaller(error, this.source);
    }
  }

  private current(store: Store): CompiledStatement {
    const { executor } = this;
    const compiled = this.compiled!;
    return compiled.isValidFor(executor.session.environmentOf(store), store, executor.temporary)
      ? compiled
      : this.recompile(compiled, store);
  }

  private recompile(old: CompiledStatement, store: Store): CompiledStatement {
    const { session } = this.executor;
    const target = session.compileContext(store);
    this.invalidatedBy = old.invalidationReason(target.environment, store, target.temporary);
    const compiled = this.adopt(session.instance.settings.cache.prepare(this.source, target) as Prepared);
    this.formerTypes ??= old.parameterTypes;
    this.compilations++;
    return compiled;
  }

  private argumentsFor(values: readonly unknown[], traits: StatementInfo): readonly unknown[] {
    if (this.bound === undefined) return argumentsOf(values, traits);
    return values.length === 0
      ? this.bound
      : fail(SqlState.MISSING_OR_EXTRA_PARAMETER, 'The statement has its values bound already');
  }

  private start(compiled: CompiledStatement, values: readonly unknown[]): readonly unknown[] {
    if (running.restricted !== null) requireAccess(compiled.access);
    const args = this.argumentsFor(values, compiled.info);
    this.executions++;
    compiled.executions++;
    return args;
  }

  private execute(values: readonly unknown[], wantsRows: boolean, wantsFirst: boolean): unknown {
    const { executor } = this;
    const { session } = executor;
    let args: readonly unknown[] = NOTHING;
    let result: unknown;
    session.requireOpen();
    try {
      if (this.compiled === undefined) result = this.executeCommand(values, wantsFirst);
      else {
        const store = this.compiled.needsLock
          ? session.transaction.write(executor.depth > 0)
          : session.transaction.read();
        const compiled = this.current(store);
        args = this.start(compiled, values);
        const runner =
          wantsFirst && !compiled.info.isCall
            ? (this.getter ??= compiled.runner('get', this.shape))
            : (this.lister ??= compiled.runner('all', this.shape));
        result = compiled.isPure
          ? executor.read(runner, store, args, this.inputs)
          : this.executeAtomically(compiled, runner, store, args, wantsRows, wantsFirst);
      }
    } catch (error) {
      executor.abandon();
      executor.takeWarnings();
      this.warnings = NOTHING;
      throw this.failure(error, args);
    }
    this.warnings = executor.droppedNull || executor.warnings !== null ? executor.takeWarnings() : NOTHING;
    return result;
  }

  private executeAtomically(
    compiled: CompiledStatement,
    runner: Runner,
    store: Store,
    args: readonly unknown[],
    wantsRows: boolean,
    wantsFirst: boolean,
  ): unknown {
    const { executor } = this;
    const outerText = executor.statementText;
    const rows = compiled.isWrite && (wantsRows || compiled.outputs.length > 0) ? [] : undefined;
    let result: unknown;
    // Compiling it again may have turned a write to a temporary table into one that needs the lock.
    if (compiled.needsLock) store = executor.session.transaction.write(executor.depth > 0);
    executor.statementText = this.source;
    try {
      result = executor.run(compiled, runner, store, args, this.inputs, rows);
    } finally {
      executor.statementText = outerText;
    }
    if (compiled.isWrite) this.changes = result as number;
    else if (!compiled.info.isCall) return result;
    const list = compiled.isWrite ? rows : this.rowsOfCall(compiled, result as unknown[]);
    return wantsFirst ? list![0] : list;
  }

  /** A CALL gives its OUT parameters as one row or, without any, its first result set. */
  private rowsOfCall({ outputs }: CompiledStatement, row: unknown[]): unknown[] {
    this.resultSets = this.executor.resultSets;
    this.executor.resultSets = [];
    if (outputs.length > 0) return row;
    const [rows = []] = this.resultSets;
    return this.shape === 'object'
      ? rows
      : rows.map((values) => (this.shape === 'first' ? Object.values(values)[0] : Object.values(values)));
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
    const rows = values.map((value) =>
      this.shape === 'object' ? { [columnOfCommand(statement)!]: value } : this.shape === 'array' ? [value] : value,
    );
    this.changes = changes;
    return wantsFirst ? rows[0] : rows;
  }

  private failure(error: unknown, args: readonly unknown[]): unknown {
    const isOfValue = this.formerTypes && error instanceof SqlError && error.sqlState.startsWith('22');
    return (
      (isOfValue && changedParameter(args, this.formerTypes!, this.compiled!.parameterTypes, error)) ||
      errorForCaller(error, this.source)
    );
  }
}
