// The work that a write leaves for the end of its statement. Generated code queues it through the host while it changes
// rows, and the executor then calls `drain`, which does it in this order:
//
//   1. referential actions (CASCADE, SET NULL, SET DEFAULT), which may queue more work
//   2. the constraint checks that could not be decided row by row
//   3. AFTER triggers
//
// BEFORE triggers are fired from here too, but at once.

import type { Inputs } from '../../runtime/execution/activation.js';
import type { StoredSql, TriggerDescriptor } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { byTrigger, type Change } from '../../runtime/execution/routines/triggers.js';
import type { Store } from '../../runtime/storage/store.js';
import type { Exact, Value } from '../../runtime/types/index.js';
import { referencedViolation } from '../../runtime/execution/violations.js';
import type { Reference, WriteEffects } from '../../runtime/execution/write-effects.js';
import type { CompileRequest } from '../prepare/compiled-statement.js';
import type { Session } from '../session/session.js';
import { batchesOf, OverwrittenValues, stillReferring, type Cascade } from './cascades.js';
import type { ConstraintTiming } from './deferred.js';
import { cascadeOf, triggerPart } from './internal-queries.js';
import type { Firing } from './procedure-context.js';
import { rowsWithKey, treeOf, type PendingConstraintCheck } from './constraint-checks.js';

interface AfterTriggers extends Change {
  readonly kind: 'after';
}

type Entry = PendingConstraintCheck | Cascade | AfterTriggers;

/** What the queue needs of the executor, which documents the fields. */
export interface StatementRunner {
  readonly statementText: string;
  identityValLocal: Exact | null;
  generatedIdentity: Exact | null;
  accountWork(work: number): void;
  accountQueued(bytes: number): void;
  /**
   * Runs a cascade or a part of a trigger, compiling it first unless it is cached under `key`. With `isInline` it joins
   * the current statement, which drains whatever it queues. Otherwise it is a nested statement. A query returns the
   * values of its first column.
   */
  runStored(key: object, request: () => CompileRequest, inputs: Inputs, isInline: boolean): unknown;
}

const MAX_TRIGGER_DEPTH = 16;
/** For the statement timeout, running one cascade or trigger counts as scanning this many rows. */
const RUN_WORK = 64;
/** Estimates for the memory limit: of an entry, of each value in its keys, and of each row that a cascade will change. */
const ENTRY_BYTES = 104;
const VALUE_BYTES = 8;
const CASCADED_ROW_BYTES = 72;

/**
 * The statement cache's key for each foreign key's ON UPDATE action. ON DELETE uses the constraint's descriptor itself.
 */
const updateKeys = new WeakMap<object, object>();

/** One connection's queue. It is a stack of segments, one for each running statement. */
export class AfterStatementQueue {
  /** The innermost trigger that is firing. */
  firing: Firing | undefined;
  private readonly executor: StatementRunner;
  private readonly session: Session;
  private readonly constraints: ConstraintTiming;
  /** The entries of a nested statement come after those of the statements around it. */
  private readonly pending: Entry[] = [];
  /**
   * While a statement's cascades run, the BEFORE statement triggers that they have fired, so that each fires only once.
   */
  private fired: Set<TriggerDescriptor> | undefined;
  private triggerDepth = 0;

  constructor(executor: StatementRunner, session: Session, constraints: ConstraintTiming) {
    this.executor = executor;
    this.session = session;
    this.constraints = constraints;
  }

  get length(): number {
    return this.pending.length;
  }

  add(entry: Entry): void {
    this.executor.accountQueued(bytesOf(entry));
    this.pending.push(entry);
  }

  /** Drops the entries of a statement that failed. `from` is the queue's length when that statement began. */
  discard(from: number): void {
    for (const entry of this.pending.splice(from)) this.executor.accountQueued(-bytesOf(entry));
  }

  /**
   * Handles a parent key that child rows refer to, and that is about to be deleted (`newKey` is `null`) or changed.
   * RESTRICT fails at once, a referential action is queued, and the key is checked again when the statement ends.
   */
  referenced(reference: Reference, key: Value[], newKey: Value[] | null): void {
    const { constraint, child, parent, parentIndexSlot } = reference;
    const store = this.storeOf(reference);
    const rule = newKey ? constraint.onUpdate : constraint.onDelete;
    if (rule === 'RESTRICT') {
      // A deferred unique constraint lets two parent rows share a key for a while. Removing one of them orphans
      // nothing.
      if (rowsWithKey(treeOf(store, parent, parentIndexSlot), key, 2).length < 2)
        referencedViolation(reference, key, SqlState.FOREIGN_KEY_VIOLATION);
    } else if (rule !== 'NO ACTION') {
      const rowIds = rowsWithKey(treeOf(store, child, constraint.indexSlot), key);
      this.add({ kind: 'cascade', reference, rowIds, key, newKey });
    }
    this.add({ kind: 'referenced', reference, key });
  }

  /**
   * Fires a write's BEFORE triggers, or only those of one granularity. Each of `images` has one row's old and new
   * values.
   */
  fireBefore(effects: WriteEffects, images: Inputs[], forEach?: 'ROW' | 'STATEMENT'): void {
    for (const trigger of effects.before) {
      if (forEach && trigger.forEach !== forEach) continue;
      if (trigger.forEach === 'STATEMENT' && this.fired) {
        if (this.fired.has(trigger)) continue;
        this.fired.add(trigger);
      }
      this.fire(trigger, effects, images);
    }
  }

  /**
   * Does the work that a statement has queued, which starts at index `from`. Cascades run in rounds rather than by
   * recursion, so a chain of any depth fits the stack. The marks are the lengths of the undo logs when the statement
   * began. `identity`, unless `null`, is the value that IDENTITY_VAL_LOCAL() has in the AFTER triggers.
   */
  drain(from: number, mainMark: number, temporaryMark: number, identity: Exact | null): void {
    const checks: PendingConstraintCheck[] = [];
    const afterTriggers: Change[] = [];
    let overwritten: OverwrittenValues | undefined;
    let drainedBytes = 0;
    const outer = this.fired;
    try {
      while (this.pending.length > from) {
        const cascades: Cascade[] = [];
        const isFirstRound = overwritten === undefined;
        for (const entry of this.pending.splice(from)) {
          drainedBytes += bytesOf(entry);
          if (entry.kind === 'cascade')
            cascades.push(isFirstRound ? stillReferring(entry, this.storeOf(entry.reference)) : entry);
          else if (entry.kind === 'after') afterTriggers.push(entry);
          else checks.push(entry);
        }
        for (const batch of cascades.length > 0 ? batchesOf(cascades) : []) {
          const { reference, event } = batch;
          if (!overwritten) this.fired = new Set();
          overwritten ??= new OverwrittenValues(
            this.storeOf(reference),
            reference.child.temporary ? temporaryMark : mainMark,
          );
          this.executor.accountWork(RUN_WORK);
          this.executor.runStored(
            cacheKeyOf(reference, event),
            () => cascadeOf(reference, event),
            [overwritten.rowsOf(batch)],
            true,
          );
        }
      }
    } finally {
      this.fired = outer;
      this.executor.accountQueued(-drainedBytes);
    }
    if (checks.length > 0) this.constraints.apply(checks);
    const before = this.executor.identityValLocal;
    this.executor.identityValLocal = identity ?? before;
    try {
      for (const { effects, images } of byTrigger(afterTriggers, 'after'))
        for (const trigger of effects.after) this.fire(trigger, effects, images);
    } finally {
      this.executor.identityValLocal = before;
    }
  }

  private storeOf({ child }: Reference): Store {
    const { transaction } = this.session;
    return child.temporary ? transaction.temporary : transaction.read();
  }

  /** Fires one trigger: once for a statement trigger, and once for each of `images` for a row trigger. */
  private fire(trigger: TriggerDescriptor, effects: WriteEffects, images: readonly Inputs[]): void {
    const { executor, firing, fired } = this;
    const { identityValLocal, generatedIdentity, statementText: statement } = executor;
    const run = (part: StoredSql, inputs: Inputs): unknown =>
      executor.runStored(part, () => triggerPart(trigger, part), inputs, false);
    const fireFor = (rows: readonly Inputs[], inputs: Inputs): void => {
      executor.accountWork(RUN_WORK);
      this.firing = { trigger, effects, images: rows, statement };
      if (trigger.when && (run(trigger.when, inputs) as unknown[])[0] !== true) return;
      if (this.triggerDepth > MAX_TRIGGER_DEPTH)
        fail(
          SqlState.NESTING_TOO_DEEP,
          `Trigger ${trigger.label} would fire more than ${MAX_TRIGGER_DEPTH} levels deep`,
        );
      for (const action of trigger.actions) run(action, inputs);
    };
    // Input 0 is the transition table (OLD TABLE or NEW TABLE), which a row trigger gets only if it names one.
    const hasTable = trigger.referencing.some(({ form }) => form === 'TABLE');
    this.triggerDepth++;
    this.fired = undefined;
    try {
      if (trigger.forEach === 'STATEMENT') fireFor(images, [images]);
      else for (const image of images) fireFor([image], hasTable ? image.with(0, images) : image);
    } finally {
      this.triggerDepth--;
      this.firing = firing;
      this.fired = fired;
      executor.identityValLocal = identityValLocal;
      executor.generatedIdentity = generatedIdentity;
    }
  }
}

/** Estimates the memory that an entry holds. The write itself counts the row images of its triggers. */
function bytesOf(entry: Entry): number {
  if (entry.kind === 'after' || entry.kind === 'unchecked') return ENTRY_BYTES;
  let bytes = ENTRY_BYTES;
  for (const value of entry.key) bytes += VALUE_BYTES + (typeof value === 'string' ? value.length : 0);
  return entry.kind === 'cascade' ? bytes + entry.rowIds.length * CASCADED_ROW_BYTES : bytes;
}

function cacheKeyOf({ constraint }: Reference, event: 'DELETE' | 'UPDATE'): object {
  if (event === 'DELETE') return constraint;
  if (!updateKeys.has(constraint)) updateKeys.set(constraint, {});
  return updateKeys.get(constraint)!;
}
