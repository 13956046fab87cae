// Immediate and deferred constraints. `ConstraintTiming` receives each statement's pending checks, verifies the
// immediate ones, and keeps the deferred ones until COMMIT or SET CONSTRAINTS … IMMEDIATE. Each executor has one.

import { FIRST_TEMPORARY_ID } from '../../runtime/catalog/dependencies.js';
import type { ConstraintDescriptor } from '../../runtime/catalog/descriptors.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Transaction } from '../session/transaction.js';
import {
  constraintIn,
  constraintIdOf,
  verify,
  type CheckRunner,
  type Occasion,
  type PendingConstraintCheck,
} from './constraint-checks.js';

/** The constraint modes and the deferred checks of a connection's current transaction. */
export class ConstraintTiming {
  /** Whether there is anything to verify or clear when the transaction ends. Most commits test only this. */
  isActive = false;
  private readonly transaction: Transaction;
  private readonly runCheck: CheckRunner;
  /**
   * The deferred checks. One that has passed is still kept, as ROLLBACK TO a savepoint can bring its violation back.
   */
  private waiting: PendingConstraintCheck[] = [];
  /** The ids of the CHECK constraints in `waiting`. Each scans its whole table, so it is queued only once. */
  private readonly waitingCheckIds = new Set<number>();
  /** The modes that SET CONSTRAINTS has given to single constraints, by id. They override `allDeferred`. */
  private readonly deferred = new Map<number, boolean>();
  /** The mode that SET CONSTRAINTS ALL has given, if any. */
  private allDeferred: boolean | undefined;

  constructor(transaction: Transaction, runCheck: CheckRunner) {
    this.transaction = transaction;
    this.runCheck = runCheck;
  }

  /** Verifies a statement's checks of immediate constraints, and keeps the others for later. */
  apply(checks: readonly PendingConstraintCheck[]): void {
    for (const check of checks) {
      const id = constraintIdOf(check);
      const constraint = constraintIn(this.storeOf(id).catalog, id);
      if (!constraint || !this.isDeferred(constraint)) {
        this.verify(check, 'statement');
        continue;
      }
      if (check.kind === 'unchecked') {
        if (this.waitingCheckIds.has(id)) continue;
        this.waitingCheckIds.add(id);
      }
      this.waiting.push(check);
      this.isActive = true;
    }
  }

  /** Runs SET CONSTRAINTS, where no `ids` means ALL. Making a constraint immediate verifies its deferred checks. */
  set(ids: readonly number[] | undefined, deferred: boolean): void {
    if (!deferred)
      for (const check of this.waiting)
        if (!ids || ids.includes(constraintIdOf(check))) this.verify(check, 'setImmediate');
    this.isActive = true;
    for (const id of ids ?? []) this.deferred.set(id, deferred);
    if (ids) return;
    this.deferred.clear();
    this.allDeferred = deferred;
  }

  /** Verifies every deferred check, just before a commit. */
  applyDeferred(): void {
    for (const check of this.waiting) this.verify(check, 'commit');
  }

  clear(): void {
    this.waiting = [];
    this.waitingCheckIds.clear();
    this.deferred.clear();
    this.allDeferred = undefined;
    this.isActive = false;
  }

  private isDeferred({ id, deferrable, initiallyDeferred }: ConstraintDescriptor): boolean {
    return deferrable && (this.deferred.get(id) ?? this.allDeferred ?? initiallyDeferred);
  }

  private storeOf(id: number): Store {
    return id >= FIRST_TEMPORARY_ID ? this.transaction.temporary : this.transaction.peek();
  }

  private verify(check: PendingConstraintCheck, occasion: Occasion): void {
    verify(check, this.storeOf(constraintIdOf(check)), occasion, this.runCheck);
  }
}
