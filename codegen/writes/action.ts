// Emits one action of a write: the INSERT, UPDATE or DELETE itself, or one clause of a MERGE or an upsert.
// writes/index.ts puts the steps in order: `prepare` computes and checks a row, `record` keeps it for RETURNING and
// triggers, and either `write` changes the table at once, or `postpone` buffers the change for `applyPending`.
import type * as ES from 'estree';
import type { Write, WriteAction } from '../../compiler/plan/nodes.js';
import { hasAtMostOneRow } from '../../compiler/plan/properties.js';
import { columnAt, inputSlotsOf } from '../../runtime/catalog/descriptors.js';
import { BulkWrite } from '../../runtime/execution/bulk-write.js';
import { PostponedRows } from '../../runtime/execution/operators/postponed-rows.js';
import { refuseInterference } from '../../runtime/execution/routines/triggers.js';
import { checkViolation, nullViolation } from '../../runtime/execution/violations.js';
import { imagePosition } from '../../runtime/execution/write-effects.js';
import { representationOf } from '../../runtime/types/index.js';
import { RowBuffer, type Entry } from '../buffer.js';
import { holds } from '../conditions.js';
import { orNull, unstored, type Operand, type StoredRow } from '../operand.js';
import { rowOf } from '../result.js';
import { storedColumn } from '../stored-columns.js';
import { NULL, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';
import { reportIfReferenced, RowWriter, type RowValues } from './apply.js';

/** Emits the steps of one action, and owns the buffers that they share. */
export class ActionEmitter {
  readonly action: WriteAction;
  private readonly builder: ClassBuilder;
  private readonly node: Write;
  /** The variable that counts the statement's changed rows. */
  private readonly changes: Name;
  /** The list of row images (each changed row's old and new values), if there are triggers to read them. */
  private readonly images: Name | undefined;
  private pending: RowBuffer | undefined;
  /** The `PostponedRows` that moves the pending rows to the file and back. */
  private batches: Name | undefined;
  /** Whether a guard reads the ids of all pending rows at once, so that they must stay in memory. */
  private needsAllRows = false;
  /** While the code inside `inBulk` is generated: its `BulkWrite`, and the slots of the indexes that it may suspend. */
  private bulk: { readonly name: Name; readonly slots: readonly number[] } | undefined;

  constructor(builder: ClassBuilder, node: Write, action: WriteAction, changes: Name) {
    this.builder = builder;
    this.node = node;
    this.action = action;
    this.changes = changes;
    const { before, after } = action.effects;
    this.images = before.length + after.length > 0 ? builder.local('images') : undefined;
  }

  /** Emits the creation of the action's buffers. Call it after the other steps have been generated. */
  declare(): Code {
    const { builder, images } = this;
    const bytesPerImage = 32 + this.action.effects.captures.length * 32;
    const list =
      images &&
      js`
        const ${images} = [];
        ${builder.watch(images, bytesPerImage)};`;
    if (!this.pending) return js`${list};`;
    const pool = expr`${builder.storeOf(this.node.table)}.pool`;
    return js`
      ${list};
      ${this.pending.declare()};
      const ${this.batches} = new ${builder.runtime(PostponedRows)}(host, ${pool}, ${!this.needsAllRows}, [${this.pending.arrays}]);`;
  }

  /** Emits the code that computes the new row and checks NOT NULL, CHECK and RESTRICT, followed by that of `then`. */
  prepare(old: StoredRow | undefined, then: (values: RowValues) => Code): Code {
    const { builder, node, action } = this;
    const code: ES.Statement[] = [];
    const values = new Map<number, Operand>();
    const bindings: [number, Operand][] = [];
    const table = (): Name => builder.constant(node.table, `${node.table.label} table`);
    for (const { column, slot, value } of action.values) {
      const isGenerated = columnAt(node.table, slot).generated !== undefined;
      let operand = builder.copy(
        isGenerated ? builder.withColumns(bindings, () => builder.value(value)) : builder.value(value),
        column.name,
        code,
      );
      if (operand.isNull && columnAt(node.table, slot).notNull) {
        code.push(...when(operand.isNull, js`${builder.runtime(nullViolation)}(${table()}, ${slot});`));
        operand = { code: operand.code, bound: operand.bound };
      }
      values.set(slot, operand);
      bindings.push([column.id, operand]);
    }
    const rest = builder.withColumns(bindings, () => {
      const checks = action.effects.checks.map((check, at) => {
        const descriptor = builder.constant(check, check.label);
        const row = check.columns.map((slot) => this.valueAfter(slot, values, old));
        const report = check.deferrable
          ? js`host.unchecked(${descriptor});`
          : js`${builder.runtime(checkViolation)}(${table()}, ${descriptor}, [${row}]);`;
        return when(holds(builder, action.checks[at], false), report);
      });
      return js`
        ${checks};
        ${this.restrictions(old)};
        ${then(values)};`;
    });
    return [...code, ...rest];
  }

  /** Emits the code that keeps the row's RETURNING values and its image for triggers. */
  record(old: StoredRow | undefined, values: RowValues): Code {
    const { returning } = this.action;
    const image = this.images && js`${this.images}.push(${this.image(old, values, true)});`;
    const returned = returning.length > 0 ? js`rows.push(${rowOf(this.builder, returning)});` : [];
    return js`${returned}; ${image};`;
  }

  /** Emits the change itself. Without a `rowId` it is an insert, and `inserted` generates code that uses the new id. */
  write(rowId: Js | undefined, values: RowValues, inserted?: (rowId: Name) => Code): Code {
    const { effects } = this.action;
    const writer = new RowWriter(this.builder, effects, values, this.bulk?.slots ?? []);
    const count = js`${this.changes}++; ${this.bulk && expr`${this.bulk.name}.afterRow()`};`;
    if (rowId && effects.event === 'DELETE') return js`${writer.delete(rowId)}; ${count};`;
    if (rowId) return js`${this.pending ? writer.updateOneOfMany(rowId) : writer.update(rowId)}; ${count};`;
    const id = this.builder.local('rowId');
    return js`${writer.insert(id)}; ${count}; ${inserted?.(id)};`;
  }

  /**
   * Wraps a loop of writes so that it may rebuild indexes at its end, instead of maintaining them. The loop must run no
   * other SQL, and not read the table. `rows` is the number of its rows, if that is known beforehand.
   */
  inBulk(rows: Js | undefined, loop: () => Code): Code {
    const { builder, node } = this;
    // The planner doesn't know how many rows the engine will pass in.
    if (!(builder.isHot || node.input.kind === 'InputRows') || hasAtMostOneRow(node.input)) return loop();
    const { effects } = this.action;
    // The foreign key checks of a table that refers to itself look rows up as it is written.
    const lookedUp = [
      ...effects.parents.flatMap(({ parent, parentIndexSlot }) => (parent.id === node.table.id ? parentIndexSlot : [])),
      ...effects.children.flatMap(({ child, constraint }) => (child.id === node.table.id ? constraint.indexSlot : [])),
    ];
    const slots = effects.indexes.map(({ slot }) => slot).filter((slot) => !lookedUp.includes(slot));
    if (slots.length === 0) return loop();
    const name = builder.local('bulk');
    this.bulk = { name, slots };
    const code = loop();
    this.bulk = undefined;
    const args = [builder.storeOf(node.table), builder.constant(effects, `${effects.event} effects`), expr`[${slots}]`];
    return js`
      const ${name} = new ${builder.runtime(BulkWrite)}(${args}, ${rows ?? null});
      ${code};
      ${name}.finish(host);`;
  }

  /** Emits the buffering of a change, so that the statement never reads its own writes (the Halloween problem). */
  postpone(rowId: Js | undefined, values: RowValues): Code {
    this.pending ??= new RowBuffer(this.builder, 'new');
    const { pending } = this;
    const operands = [...values.values()];
    const entries = this.action.values.map(({ column }, at): Entry => [column.id, unstored(operands[at]), column.name]);
    this.batches ??= this.builder.local('postponed');
    return js`
      ${pending.push(entries, rowId ? [[pending.array('rowIds'), rowId]] : [])};
      ${this.batches}.added(${this.charactersIn(values) ?? 0});`;
  }

  /** Emits the total length of the strings among a row's new values, or returns undefined if it has none. */
  private charactersIn(values: RowValues): Js | undefined {
    const lengths = [...values].flatMap(([slot, { isNull, code }]) => {
      if (representationOf(columnAt(this.node.table, slot).type) !== 'string') return [];
      return isNull ? expr`${isNull} ? 0 : ${code}.length` : expr`${code}.length`;
    });
    return lengths.length === 0 ? undefined : lengths.reduce((sum, length) => expr`${sum} + ${length}`);
  }

  /** Emits the count of the strings that a statement of many rows writes at once, for `memoryLimit`. */
  accountWritten(values: RowValues): Code {
    const characters = this.charactersIn(values);
    const store = this.builder.storeOf(this.node.table);
    return characters ? js`if (${store}.pool.pager === null) host.accountWritten(${characters});` : [];
  }

  /** Emits the loop that applies the postponed changes. */
  applyPending(): Code {
    const { pending } = this;
    return pending ? this.inBulk(expr`${this.batches}.count`, () => this.applyBatches(pending)) : [];
  }

  private applyBatches(pending: RowBuffer): Code {
    const { builder, node, action } = this;
    const batch = pending.forEach((index) => {
      const code: ES.Statement[] = [];
      const values = new Map(
        action.values.map(({ column, slot }) => [slot, builder.copy(builder.column(column.id)!, column.name, code)]),
      );
      if (action.effects.event === 'INSERT') return js`${code}; ${this.write(undefined, values)};`;
      const rowId = builder.local('rowId');
      // A routine or a BEFORE trigger may have deleted the row meanwhile.
      const isLive = expr`${builder.storeOf(node.table)}.tables[${node.table.slot}].isLive(${rowId})`;
      return js`
        const ${rowId} = ${pending.array('rowIds')}[${index}];
        if (${isLive}) {
          ${code};
          ${this.write(rowId, values)};
        }`;
    });
    return js`
      while (${this.batches}.nextBatch()) {
        ${batch};
      }`;
  }

  /**
   * Emits a guard for an UPDATE during which a trigger or routine may run SQL. That SQL could change a column that the
   * row's CHECK constraints or generated columns have already read. The guard throws if the undo log shows such a
   * change after position `mark`. It covers the row `rowId`, or else all postponed rows.
   */
  refuseInterference(mark: Name, rowId?: Js): Code {
    const { builder } = this;
    const { table } = this.node;
    const { effects, values } = this.action;
    if (effects.event !== 'UPDATE' || !(rowId ?? this.pending)) return [];
    const inputs = values.flatMap(({ slot }) => inputSlotsOf(table, columnAt(table, slot)));
    const read = [...effects.checks.flatMap(({ columns }) => columns), ...inputs];
    const slots = [...new Set(read)].filter((slot) => !values.some((value) => value.slot === slot));
    if (slots.length === 0) return [];
    this.needsAllRows = true;
    const rowIds = rowId ? expr`[${rowId}]` : this.pending!.array('rowIds');
    const descriptor = builder.constant(table, `${table.label} table`);
    const slotList = expr`[${slots.map((slot) => literal(slot))}]`;
    const guard = builder.runtime(refuseInterference);
    return js`${guard}(${builder.storeOf(table)}, ${mark}, ${descriptor}, ${slotList}, ${rowIds});`;
  }

  /** The arguments for `host.fireBefore`, or undefined if the action has no BEFORE triggers. */
  beforeTriggerArguments(): { effects: Name; images: Name } | undefined {
    return this.action.effects.before.length > 0 ? { effects: this.effects(), images: this.images! } : undefined;
  }

  /**
   * Emits the firing of BEFORE triggers for an upsert: either the statement triggers, or the row triggers of one row.
   */
  fireBefore(only: { readonly old: StoredRow | undefined; readonly values: RowValues } | 'STATEMENT'): Code {
    if (this.action.effects.before.length === 0) return [];
    if (only === 'STATEMENT') return js`host.fireBefore(${this.effects()}, [], 'STATEMENT');`;
    return js`host.fireBefore(${this.effects()}, [${this.image(only.old, only.values)}], 'ROW');`;
  }

  queueAfter(): Code {
    return this.action.effects.after.length > 0 ? js`host.queueAfter(${this.effects()}, ${this.images});` : [];
  }

  /**
   * Emits the ON DELETE RESTRICT checks of a table that refers to itself. They run before any row is deleted, because a
   * child row blocks the delete even if the same statement deletes it too.
   */
  private restrictions(old: StoredRow | undefined): Code {
    const { builder } = this;
    const { event, children, table } = this.action.effects;
    return children.flatMap((reference) => {
      const { constraint, child, parentColumns } = reference;
      if (event !== 'DELETE' || constraint.onDelete !== 'RESTRICT' || child.id !== table.id) return [];
      const code: ES.Statement[] = [];
      const key = parentColumns.map((slot) => builder.copy(storedColumn(builder, old!, slot), 'key', code));
      return [...code, ...reportIfReferenced(builder, reference, key, null)];
    });
  }

  private effects(): Name {
    const { effects } = this.action;
    return this.builder.constant(effects, `${effects.event} triggers`);
  }

  private valueAfter(slot: number, values: RowValues, old: StoredRow | undefined): Js {
    return orNull(values.get(slot) ?? storedColumn(this.builder, old!, slot));
  }

  /** Emits a row's image: the array of the old and new values that triggers read. A queued one's strings count. */
  private image(old: StoredRow | undefined, values: RowValues, isQueued = false): Js {
    const { captures, event } = this.action.effects;
    const cells = new Array<Js>(imagePosition(captures.at(-1) ?? -1, 'NEW') + 1).fill(NULL);
    for (const slot of captures) {
      const { type } = columnAt(this.node.table, slot);
      const cell = (operand: Operand): Js => {
        const isKept = isQueued && representationOf(type) === 'string';
        return isKept ? expr`host.accountString(${orNull(operand)})` : orNull(operand);
      };
      if (old) cells[imagePosition(slot, 'OLD')] = cell(storedColumn(this.builder, old, slot));
      if (event !== 'DELETE')
        cells[imagePosition(slot, 'NEW')] = cell(values.get(slot) ?? storedColumn(this.builder, old!, slot));
    }
    return expr`[${cells}]`;
  }
}
