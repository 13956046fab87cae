import type { Host, Inputs } from '../../runtime/execution/activation.js';
import { ResourceGovernor } from '../../runtime/execution/resource-governor.js';
import { FIRST_TEMPORARY_ID, type Environment } from '../../runtime/catalog/dependencies.js';
import type { CheckDescriptor, IndexDescriptor, RoutineDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { Counters, type CounterRule } from '../../runtime/storage/counters.js';
import type { Store } from '../../runtime/storage/store.js';
import { timestampFromMillis, type Exact, type Value } from '../../runtime/types/index.js';
import type { Reference, WriteEffects } from '../../runtime/execution/write-effects.js';
import type { AnyRow, Warning } from './public-types.js';
import { CompiledStatement, type Runner, type CompileRequest } from '../prepare/compiled-statement.js';
import type { Session } from '../session/session.js';
import type { CachedStatement, SystemSource } from '../system/source.js';
import { AfterStatementQueue, type Statements } from './after-statement-queue.js';
import { ConstraintTiming } from './deferred.js';
import { redact } from './redaction.js';
import { violationsOf } from './internal-queries.js';
import { callProcedure } from './procedure-context.js';

/** Statements within statements, through routines and triggers. */
const MOST_NESTED = 64;
export const NOTHING: readonly never[] = [];

/** Runs a connection's Activations, each atomically, and is the host that they call back. */
export class Executor extends ResourceGovernor implements Host, SystemSource, Statements {
  readonly session: Session;
  readonly temporary: Store;
  readonly constraints: ConstraintTiming;
  readonly aftermath: AfterStatementQueue;
  /** The counters of temporary tables. */
  readonly ownCounters = new Counters();
  droppedNull = false;
  warnings: Warning[] | null = null;
  /** Those of the last CALL. */
  resultSets: AnyRow[][] = [];
  /** How many of the running statements are using tables, which a CALL by itself isn't. */
  busy = 0;
  /** The text of the innermost statement that the caller or a routine gave. */
  text = '';
  identity: Exact | null = null;
  /** The last identity value that the running write has drawn. */
  drawn: Exact | null = null;
  /** What the statement that has just returned drew. */
  lastDrawn: Exact | null = null;
  private time: Exact | null = null;
  private readonly database: object;

  /** `database` is what a procedure gets as `context.db`. */
  constructor(session: Session, database: object) {
    super(session.instance.settings.limits);
    this.session = session;
    this.database = database;
    this.temporary = session.transaction.temporary;
    this.constraints = new ConstraintTiming(session.transaction, (table, check) =>
      this.firstRow(violationsOf(table, check)),
    );
    this.aftermath = new AfterStatementQueue(this, session, this.constraints);
  }

  /** Runs what can have no effect. */
  read(runner: Runner, store: Store, args: readonly unknown[], inputs: Inputs): unknown {
    try {
      return runner(store, args, inputs, this);
    } finally {
      if (this.depth === 0) this.reset();
    }
  }

  /** Runs any statement, with all that it sets off. A write gives the number of its changes. */
  run(
    compiled: CompiledStatement,
    runner: Runner,
    store: Store,
    args: readonly unknown[],
    inputs: Inputs,
    rows?: unknown[],
  ): unknown {
    const { transaction } = this.session;
    const { aftermath, drawn } = this;
    const main = transaction.mainMark;
    const temporary = this.temporary.log.length;
    const pending = aftermath.length;
    const uses = compiled.info.isCall ? 0 : 1;
    let result: unknown;
    this.enter();
    this.busy += uses;
    this.drawn = null;
    try {
      result = runner(store, args, inputs, this, rows);
      const own = this.drawn as Exact | null;
      const { identity } = this;
      if (aftermath.length > pending)
        aftermath.drain(pending, main, temporary, compiled.info.setsIdentity ? own : null);
      if (compiled.isWrite) this.identity = compiled.info.setsIdentity && own !== null && result !== 0 ? own : identity;
      this.lastDrawn = own;
    } catch (error) {
      aftermath.discard(pending);
      this.abort(main, temporary);
      throw redact(error, this.environment, compiled.plan);
    } finally {
      this.busy -= uses;
      this.drawn = drawn;
    }
    this.leave();
    return result;
  }

  /** Does work that is no Activation as one statement. */
  atomically<Result>(work: () => Result): Result {
    const { main, temporary } = this.session.transaction.mark();
    let result: Result;
    this.enter();
    try {
      result = work();
    } catch (error) {
      this.abort(main, temporary);
      throw redact(error, this.environment);
    }
    this.leave();
    return result;
  }

  /** Gives up the lock that was taken for a statement which then never ran. */
  abandon(): void {
    if (this.depth === 0 && !this.session.transaction.isExplicit) this.session.transaction.rollback();
  }

  /** A commit that fails rolls its transaction back. */
  commit(): void {
    const { constraints } = this;
    try {
      if (constraints.isActive) this.applyDeferred();
      this.session.transaction.commit();
    } catch (error) {
      this.rollback();
      throw redact(error, this.environment);
    }
    if (constraints.isActive) constraints.clear();
  }

  rollback(): void {
    this.session.transaction.rollback();
    this.constraints.clear();
  }

  override reset(): void {
    super.reset();
    this.time = null;
  }

  /** The rows of one of the engine's own queries, as it holds them. */
  *rowsOf(source: CompileRequest): Generator<readonly Value[]> {
    const store = this.session.transaction.read();
    const rows = new CompiledStatement(source, this.session.targetOf(store)).runner('iterate', 'held')(
      store,
      NOTHING,
      NOTHING,
      this,
    ) as Generator<Value[]>;
    rows.next();
    yield* rows;
  }

  firstRow(source: CompileRequest): readonly Value[] | undefined {
    for (const row of this.rowsOf(source)) return row;
    return undefined;
  }

  runStored(key: object, source: () => CompileRequest, inputs: Inputs, isPart: boolean): unknown {
    const { session } = this;
    const store = session.transaction.read();
    const compiled = session.instance.settings.cache.compileStored(key, session.targetOf(store), source);
    const runner = compiled.runner('all', 'first');
    return isPart || compiled.isPure
      ? runner(store, NOTHING, inputs, this, [])
      : this.run(compiled, runner, store, NOTHING, inputs, []);
  }

  warn(sqlState: string, message: string): void {
    (this.warnings ??= []).push({ sqlState, message });
  }

  takeWarnings(): Warning[] {
    if (this.droppedNull) this.warn(SqlState.NULL_ELIMINATED_IN_AGGREGATE, 'An aggregate left out NULL values');
    const warnings = this.warnings ?? [];
    this.droppedNull = false;
    this.warnings = null;
    return warnings;
  }

  countersOf(id: number): Counters {
    return id >= FIRST_TEMPORARY_ID ? this.ownCounters : this.counters;
  }

  // The host of generated code.

  now(): Exact {
    return (this.time ??= timestampFromMillis(Date.now()));
  }

  lastIdentity(): Exact | null {
    return this.identity;
  }

  nextValue(rule: CounterRule): Exact {
    if (this.session.instance.isReadonly)
      fail(SqlState.READ_ONLY, `The database is open as readonly, so nothing can be drawn from ${rule.label}`);
    return this.counters.draw(rule);
  }

  nextIdentity(rule: CounterRule): Exact {
    return (this.drawn = this.countersOf(rule.id).draw(rule));
  }

  currentRow(cursor: string): number {
    return this.session.cursors.get(cursor)!.currentRow();
  }

  callProcedure(routine: RoutineDescriptor, run: (context: unknown) => unknown): void {
    this.resultSets = callProcedure(this.session, this.database, this.aftermath.firing, routine, run);
  }

  duplicate(index: IndexDescriptor, key: Value[]): void {
    this.aftermath.add({ kind: 'duplicate', index, key });
  }

  orphan(reference: Reference, key: Value[]): void {
    this.aftermath.add({ kind: 'orphan', reference, key });
  }

  unchecked(check: CheckDescriptor): void {
    this.aftermath.add({ kind: 'unchecked', check });
  }

  referenced(reference: Reference, key: Value[], newKey: Value[] | null): void {
    this.aftermath.referenced(reference, key, newKey);
  }

  fireBefore(effects: WriteEffects, images: Inputs[], forEach?: 'ROW' | 'STATEMENT'): void {
    this.aftermath.fireBefore(effects, images, forEach);
  }

  queueAfter(effects: WriteEffects, images: Inputs[]): void {
    this.aftermath.add({ kind: 'after', effects, images });
  }

  // The source of the system views.

  get store(): Store {
    return this.session.transaction.peek();
  }

  get environment(): Environment {
    return this.session.environmentOf(this.store);
  }

  get counters(): Counters {
    return this.session.instance.counters;
  }

  cachedStatements(): CachedStatement[] {
    return this.session.instance.settings.cache.list(this.session.targetOf(this.store));
  }

  /** As a statement, so that one which a check's function runs can neither commit nor roll back. */
  private applyDeferred(): void {
    this.depth++;
    this.busy++;
    try {
      this.constraints.applyDeferred();
    } finally {
      this.depth--;
      this.busy--;
    }
  }

  private enter(): void {
    if (this.depth === MOST_NESTED)
      fail(SqlState.NESTING_TOO_DEEP, `Routines and triggers can run statements only ${MOST_NESTED} deep`);
    this.depth++;
  }

  private leave(): void {
    if (--this.depth > 0) return this.dropInnerSavepoints();
    this.reset();
    this.dropInnerSavepoints();
    if (!this.session.transaction.isExplicit) this.commit();
  }

  private abort(main: number, temporary: number): void {
    const { transaction } = this.session;
    transaction.undo(main, temporary);
    this.depth--;
    this.dropInnerSavepoints();
    if (this.depth > 0) return;
    this.reset();
    if (!transaction.isExplicit) this.rollback();
  }

  /** A savepoint that a routine has set ends with the statement that called it. */
  private dropInnerSavepoints(): void {
    const { savepoints } = this.session;
    while (savepoints.length > 0 && savepoints[savepoints.length - 1].depth > this.depth) savepoints.pop();
  }
}
