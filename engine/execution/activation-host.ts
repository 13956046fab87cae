// The object that generated code calls back, as `host`: for the clock, sequences, cursors, warnings and system views,
// and to report the triggers, cascades and constraint checks that a write causes.
//
// `Executor` extends this class rather than holding an instance of it, so that each callback is one method call on the
// object that generated code already has.

import { FIRST_TEMPORARY_ID, type Environment } from '../../runtime/catalog/dependencies.js';
import type { CheckDescriptor, IndexDescriptor, RoutineDescriptor } from '../../runtime/catalog/descriptors.js';
import type { Host, Inputs } from '../../runtime/execution/activation.js';
import { DrawnValues } from '../../runtime/execution/drawn-values.js';
import { ResourceGovernor } from '../../runtime/execution/resource-governor.js';
import type { Reference, WriteEffects } from '../../runtime/execution/write-effects.js';
import { Counters, type CounterRule } from '../../runtime/storage/counters.js';
import type { Store } from '../../runtime/storage/store.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { timestampFromMillis, type Exact, type Value, toExact } from '../../runtime/types/index.js';
import type { Session } from '../session/session.js';
import type { CachedStatement, StorageSource, SystemSource } from '../system/source.js';
import type { AfterStatementQueue } from './after-statement-queue.js';
import { callProcedure } from './procedure-context.js';
import type { AnyRow, Warning } from './public-types.js';

/** One connection's implementation of `Host`. That interface documents the methods that generated code calls. */
export abstract class ActivationHost extends ResourceGovernor implements Host, SystemSource {
  readonly session: Session;
  readonly temporary: Store;
  abstract readonly afterStatement: AfterStatementQueue;
  /** The identity counters of this connection's temporary tables. */
  readonly temporaryCounters = new Counters();
  readonly drawn = new DrawnValues();
  droppedNull = false;
  /** The warnings raised since `takeWarnings` was last called. It is `null` for none, which saves an allocation. */
  warnings: Warning[] | null = null;
  /** The result sets that the last CALL returned. */
  resultSets: AnyRow[][] = [];
  /** The value of IDENTITY_VAL_LOCAL(). */
  identityValLocal: Exact | null = null;
  /** The last identity value that the running write has generated. */
  generatedIdentity: Exact | null = null;
  /** The value of CURRENT_TIMESTAMP, once the running statement has asked for it. */
  private statementTime: Exact | null = null;
  private readonly database: object;

  /** `database` is the public `Database` of this connection, which a procedure receives as `context.db`. */
  constructor(session: Session, database: object) {
    super(session.instance.settings.limits);
    this.session = session;
    this.database = database;
    this.temporary = session.transaction.temporary;
  }

  override reset(): void {
    super.reset();
    this.statementTime = null;
  }

  /** Records a warning for the running statement. */
  warn(sqlState: string, message: string): void {
    this.warnings ??= [];
    this.warnings.push({ sqlState, message });
  }

  /** Returns the recorded warnings and forgets them. */
  takeWarnings(): Warning[] {
    if (this.droppedNull) this.warn(SqlState.NULL_ELIMINATED_IN_AGGREGATE, 'An aggregate left out NULL values');
    const warnings = this.warnings ?? [];
    this.droppedNull = false;
    this.warnings = null;
    return warnings;
  }

  /** Returns the connection's own counters for the id of a temporary object, and the database's for any other. */
  countersOf(id: number): Counters {
    return id >= FIRST_TEMPORARY_ID ? this.temporaryCounters : this.counters;
  }

  // What expressions and routines call.

  now(): Exact {
    this.statementTime ??= timestampFromMillis(Date.now());
    return this.statementTime;
  }

  transactionStart(): Exact {
    const { isExplicit, begunAt } = this.session.transaction;
    return isExplicit ? timestampFromMillis(begunAt) : this.now();
  }

  lastIdentity(): Exact | null {
    return this.identityValLocal;
  }

  nextValue(rule: CounterRule): Exact {
    if (this.session.instance.isReadonly)
      fail(SqlState.READ_ONLY, `The database is open as readonly, so nothing can be drawn from ${rule.label}`);
    return this.drawn.note(rule.id, this.countersOf(rule.id).draw(rule));
  }

  setValue(rule: CounterRule, value: Exact | null, isCalled: boolean | null): Exact | null {
    if (value === null || isCalled === null) return null;
    const { id, label, increment, min, max } = rule;
    if (this.session.instance.isReadonly)
      fail(SqlState.READ_ONLY, `The database is open as readonly, so ${label} cannot be set`);
    if (value < min || value > max)
      fail(SqlState.VALUE_OUT_OF_RANGE, `${label} cannot be set to ${value}: its values lie from ${min} to ${max}`);
    this.countersOf(id).set(id, isCalled ? value : toExact(BigInt(value) - BigInt(increment)));
    if (isCalled) this.drawn.set(id, value);
    return value;
  }

  nextIdentity(rule: CounterRule): Exact {
    const value = this.countersOf(rule.id).draw(rule);
    this.generatedIdentity = value;
    return this.drawn.note(rule.id, value);
  }

  currentRow(cursor: string): number {
    return this.session.cursors.get(cursor)!.currentRow();
  }

  callProcedure(routine: RoutineDescriptor, run: (context: unknown) => unknown): void {
    this.resultSets = callProcedure(this.session, this.database, this.afterStatement.firing, routine, run);
  }

  // What a write reports.

  duplicate(index: IndexDescriptor, key: Value[]): void {
    this.afterStatement.add({ kind: 'duplicate', index, key });
  }

  orphan(reference: Reference, key: Value[]): void {
    this.afterStatement.add({ kind: 'orphan', reference, key });
  }

  unchecked(check: CheckDescriptor): void {
    this.afterStatement.add({ kind: 'unchecked', check });
  }

  referenced(reference: Reference, key: Value[], newKey: Value[] | null): void {
    this.afterStatement.referenced(reference, key, newKey);
  }

  fireBefore(effects: WriteEffects, images: Inputs[], forEach?: 'ROW' | 'STATEMENT'): void {
    this.afterStatement.fireBefore(effects, images, forEach);
  }

  queueAfter(effects: WriteEffects, images: Inputs[]): void {
    this.afterStatement.add({ kind: 'after', effects, images });
  }

  // What the system views read. See `SystemSource`.

  get store(): Store {
    return this.session.transaction.peek();
  }

  get environment(): Environment {
    return this.session.environmentOf(this.store);
  }

  get counters(): Counters {
    return this.session.instance.counters;
  }

  get storage(): StorageSource {
    return this.session.instance;
  }

  cachedStatements(): CachedStatement[] {
    return this.session.instance.settings.cache.list(this.session.compileContext(this.store));
  }
}
