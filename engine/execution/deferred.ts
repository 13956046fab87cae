import { FIRST_TEMPORARY_ID } from '../../runtime/catalog/dependencies.js';
import type { ConstraintDescriptor } from '../../runtime/catalog/descriptors.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Transaction } from '../session/transaction.js';
import {
  constraintIn,
  ruleOf,
  verify,
  type CheckRunner,
  type Occasion,
  type PendingConstraintCheck,
} from './constraint-checks.js';

/** Applies the constraints of one transaction, each at the end of its statement or, if it is deferred, at the commit. */
export class ConstraintTiming {
  /** Whether there is anything to apply or forget at the end of the transaction. */
  isActive = false;
  private readonly transaction: Transaction;
  private readonly runCheck: CheckRunner;
  /** They stay until the end, as rolling back to a savepoint can bring a mended violation back. */
  private waiting: PendingConstraintCheck[] = [];
  private readonly checks = new Set<number>();
  private readonly deferred = new Map<number, boolean>();
  private allDeferred: boolean | undefined;

  constructor(transaction: Transaction, runCheck: CheckRunner) {
    this.transaction = transaction;
    this.runCheck = runCheck;
  }

  /** For the end of a statement. */
  apply(suspects: readonly PendingConstraintCheck[]): void {
    for (const suspect of suspects) {
      const id = ruleOf(suspect);
      const constraint = constraintIn(this.storeOf(id).catalog, id);
      if (!constraint || !this.isDeferred(constraint)) this.verify(suspect, 'statement');
      else if (suspect.kind !== 'unchecked' || this.checks.size < this.checks.add(id).size) {
        this.waiting.push(suspect);
        this.isActive = true;
      }
    }
  }

  /** SET CONSTRAINTS, for all of them if there are no ids. */
  set(ids: readonly number[] | undefined, deferred: boolean): void {
    if (!deferred)
      for (const suspect of this.waiting)
        if (!ids || ids.includes(ruleOf(suspect))) this.verify(suspect, 'setImmediate');
    this.isActive = true;
    for (const id of ids ?? []) this.deferred.set(id, deferred);
    if (ids) return;
    this.deferred.clear();
    this.allDeferred = deferred;
  }

  applyDeferred(): void {
    for (const suspect of this.waiting) this.verify(suspect, 'commit');
  }

  clear(): void {
    this.waiting = [];
    this.checks.clear();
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

  private verify(suspect: PendingConstraintCheck, occasion: Occasion): void {
    verify(suspect, this.storeOf(ruleOf(suspect)), occasion, this.runCheck);
  }
}
