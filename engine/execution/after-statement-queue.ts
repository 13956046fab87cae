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
import { batchesOf, Overwritten, stillReferring, type Cascade } from './cascades.js';
import type { ConstraintTiming } from './deferred.js';
import { cascadeOf, triggerPart } from './internal-queries.js';
import type { Firing } from './procedure-context.js';
import { rowsWithKey, treeOf, type PendingConstraintCheck } from './constraint-checks.js';

interface AfterTriggers extends Change {
  readonly kind: 'after';
}

/** What the aftermath needs of the executor. */
export interface Statements {
  readonly text: string;
  identity: Exact | null;
  drawn: Exact | null;
  spend(work: number): void;
  /** `isPart` runs it as a part of the current statement, rather than as one within it. A query gives its first column. */
  runStored(key: object, source: () => CompileRequest, inputs: Inputs, isPart: boolean): unknown;
}

const MOST_NESTED_TRIGGERS = 16;
/** An Activation's run counts as this many rows, for the time limit. */
const RUN_WORK = 64;

/** A key in the statement cache for each cascade of a foreign key. Deleting has the descriptor itself. */
const updateKeys = new WeakMap<object, object>();

/** What a write leaves to be done: its cascades, then its constraints, then its AFTER triggers. */
export class AfterStatementQueue {
  /** The innermost trigger that is firing. */
  firing: Firing | undefined;
  private readonly statements: Statements;
  private readonly session: Session;
  private readonly constraints: ConstraintTiming;
  /** A statement's entries follow those of the statements around it. */
  private readonly pending: (PendingConstraintCheck | Cascade | AfterTriggers)[] = [];
  /** The BEFORE statement triggers that the statement whose cascades are running has fired. */
  private fired: Set<TriggerDescriptor> | undefined;
  private nesting = 0;

  constructor(statements: Statements, session: Session, constraints: ConstraintTiming) {
    this.statements = statements;
    this.session = session;
    this.constraints = constraints;
  }

  get length(): number {
    return this.pending.length;
  }

  add(entry: PendingConstraintCheck | AfterTriggers): void {
    this.pending.push(entry);
  }

  discard(from: number): void {
    this.pending.length = from;
  }

  referenced(reference: Reference, key: Value[], newKey: Value[] | null): void {
    const { constraint, child, parent, parentIndexSlot } = reference;
    const store = this.storeOf(reference);
    const rule = newKey ? constraint.onUpdate : constraint.onDelete;
    if (rule === 'RESTRICT') {
      // While a deferred key is there twice, one of its rows may go.
      if (rowsWithKey(treeOf(store, parent, parentIndexSlot), key, 2).length < 2)
        referencedViolation(reference, key, SqlState.FOREIGN_KEY_VIOLATION);
    } else if (rule !== 'NO ACTION') {
      const rowIds = rowsWithKey(treeOf(store, child, constraint.indexSlot), key);
      this.pending.push({ kind: 'cascade', reference, rowIds, key, newKey });
    }
    this.pending.push({ kind: 'referenced', reference, key });
  }

  fireBefore(effects: WriteEffects, images: Inputs[], forEach?: 'ROW' | 'STATEMENT'): void {
    for (const trigger of effects.before) {
      if (forEach && trigger.forEach !== forEach) continue;
      if (trigger.forEach === 'STATEMENT' && this.fired && this.fired.size === this.fired.add(trigger).size) continue;
      this.fire(trigger, effects, images);
    }
  }

  /**
   * Works off a statement's entries. Cascades go in rounds rather than by recursion, so a chain of any depth fits the
   * stack. `identity` is the value that its AFTER triggers are to see as the last one.
   */
  drain(from: number, mainMark: number, temporaryMark: number, identity: Exact | null): void {
    const suspects: PendingConstraintCheck[] = [];
    const afters: Change[] = [];
    let overwritten: Overwritten | undefined;
    const outer = this.fired;
    try {
      while (this.pending.length > from) {
        const cascades: Cascade[] = [];
        const isFirstRound = overwritten === undefined;
        for (const entry of this.pending.splice(from)) {
          if (entry.kind === 'cascade')
            cascades.push(isFirstRound ? stillReferring(entry, this.storeOf(entry.reference)) : entry);
          else if (entry.kind === 'after') afters.push(entry);
          else suspects.push(entry);
        }
        for (const batch of cascades.length > 0 ? batchesOf(cascades) : []) {
          const { reference, event } = batch;
          if (!overwritten) this.fired = new Set();
          overwritten ??= new Overwritten(
            this.storeOf(reference),
            reference.child.temporary ? temporaryMark : mainMark,
          );
          this.statements.spend(RUN_WORK);
          this.statements.runStored(
            keyOf(reference, event),
            () => cascadeOf(reference, event),
            [overwritten.rowsOf(batch)],
            true,
          );
        }
      }
    } finally {
      this.fired = outer;
    }
    if (suspects.length > 0) this.constraints.apply(suspects);
    const before = this.statements.identity;
    this.statements.identity = identity ?? before;
    try {
      for (const { effects, images } of byTrigger(afters, 'after'))
        for (const trigger of effects.after) this.fire(trigger, effects, images);
    } finally {
      this.statements.identity = before;
    }
  }

  private storeOf({ child }: Reference): Store {
    const { transaction } = this.session;
    return child.temporary ? transaction.temporary : transaction.read();
  }

  private fire(trigger: TriggerDescriptor, effects: WriteEffects, images: readonly Inputs[]): void {
    const { statements, firing, fired } = this;
    const { identity, drawn, text: statement } = statements;
    const run = (part: StoredSql, inputs: Inputs): unknown =>
      statements.runStored(part, () => triggerPart(trigger, part), inputs, false);
    const fireFor = (rows: readonly Inputs[], inputs: Inputs): void => {
      statements.spend(RUN_WORK);
      this.firing = { trigger, effects, images: rows, statement };
      if (trigger.when && (run(trigger.when, inputs) as unknown[])[0] !== true) return;
      if (this.nesting > MOST_NESTED_TRIGGERS)
        fail(
          SqlState.NESTING_TOO_DEEP,
          `Trigger ${trigger.label} would fire more than ${MOST_NESTED_TRIGGERS} levels deep`,
        );
      for (const action of trigger.actions) run(action, inputs);
    };
    const hasTable = trigger.referencing.some(({ form }) => form === 'TABLE');
    this.nesting++;
    this.fired = undefined;
    try {
      if (trigger.forEach === 'STATEMENT') fireFor(images, [images]);
      else for (const image of images) fireFor([image], hasTable ? image.with(0, images) : image);
    } finally {
      this.nesting--;
      this.firing = firing;
      this.fired = fired;
      statements.identity = identity;
      statements.drawn = drawn;
    }
  }
}

function keyOf({ constraint }: Reference, event: 'DELETE' | 'UPDATE'): object {
  if (event === 'DELETE') return constraint;
  if (!updateKeys.has(constraint)) updateKeys.set(constraint, {});
  return updateKeys.get(constraint)!;
}
