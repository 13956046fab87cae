// Emits the code that changes one row of a table: the column writes, the undo log entries, index maintenance and the
// foreign key lookups. action.ts calls it once a row has been computed and checked.
//
// Invariant: between a row's first change and its last, nothing throws or runs SQL, so the undo log never holds half a
// row. A duplicate or missing key is therefore only reported to the host, which checks it again after the statement.
// Reading a block from the file can fail, so in a table that has one, the row's blocks are all prepared beforehand.
import type * as ES from 'estree';
import { columnAt, type IndexDescriptor, partsExemptIfNull } from '../../runtime/catalog/descriptors.js';
import { ROW_MASK } from '../../runtime/storage/layout.js';
import { representationOf } from '../../runtime/types/index.js';
import type { Reference, WriteEffects } from '../../runtime/execution/write-effects.js';
import { noNull, orNull, variable, type Operand, anyNull } from '../operand.js';
import { loadIndexKey } from '../index-key.js';
import { columnsAt } from '../stored-rows.js';
import { all, any, binary, when, NULL } from '../syntax.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** The new values of a row's columns, by slot. Each is a variable or a literal, so it can be emitted more than once. */
export type RowValues = ReadonlyMap<number, Operand>;

/** Emits one insert, update or delete of a row. Use a new writer for each. */
export class RowWriter {
  private readonly builder: ClassBuilder;
  private readonly effects: WriteEffects;
  private readonly store: Js;
  private readonly table: Name;
  private readonly columns: Name;
  private readonly row: Name;
  /**
   * The statements that read old values. They are collected while the changes are generated, and emitted before them.
   */
  private readonly reads: ES.Statement[] = [];
  private readonly oldValues = new Map<number, Operand>();
  private readonly values: RowValues;
  /** The slots of the indexes that a `BulkWrite` may have suspended. */
  private readonly suspendable: readonly number[];

  constructor(builder: ClassBuilder, effects: WriteEffects, values: RowValues, suspendable: readonly number[]) {
    this.suspendable = suspendable;
    this.builder = builder;
    this.effects = effects;
    this.values = values;
    this.store = builder.storeOf(effects.table);
    [this.table, this.columns, this.row] = ['target', 'columns', 'row'].map((hint) => builder.local(hint));
  }

  /** Emits an insert, which declares `rowId` as the new row's id. */
  insert(rowId: Name): Code {
    const { table, columns, store, effects } = this;
    const { slot } = effects.table;
    const next = this.builder.local('nextId');
    const preparation = js`
      const ${next} = ${table}.prepareInsert();
      ${this.eachIndex((index) => js`${this.withNewKey(index)}.prepare(${next});`)};`;
    return js`
      const ${table} = ${store}.writable(${slot});
      ${effects.indexes.map((index) => this.widen(index))};
      ${this.ifPaged(preparation)};
      const ${rowId} = ${table}.allocate();
      ${this.locate(rowId)};
      ${[...this.values.keys()].map((column) => this.set(expr`${columns}[${column}]`, column))};
      ${store}.log.inserted(${slot}, ${rowId});
      ${this.eachIndex((index) => this.addToIndex(index, rowId))};
      ${effects.parents.map((reference) => this.checkParent(reference))};
      ${store}.finishInsert();`;
  }

  /** Emits an update. An index or foreign key is touched only if one of its columns really gets another value. */
  update(rowId: Js): Code {
    const { table, store, effects } = this;
    const { slot } = effects.table;
    const segment = this.builder.local('segment');
    const updated = [...this.values.keys()];
    const preparation = [
      ...updated.flatMap((column) => js`${table}.prepareWrite(${rowId}, ${column});`),
      ...this.eachIndex((index) =>
        this.ifChanged(
          index.columns,
          js`
            ${this.withOldKey(index)}.prepare(${rowId});
            ${this.withNewKey(index)}.prepare(${rowId});`,
        ),
      ),
    ];
    const changes = [
      ...effects.children.map((reference) => this.ifChanged(reference.parentColumns, this.checkChildren(reference))),
      ...effects.indexes.map((index) => this.widen(index)),
      this.ifPaged(preparation),
      js`
        const ${segment} = ${table}.writableSegment(${rowId});
        ${table}.changes++;`,
      ...updated.map(
        (column) => js`
          ${store}.log.updated(${slot}, ${rowId}, ${column}, ${orNull(this.oldValue(column))});
          ${this.set(expr`${segment}.writable(${column})`, column)};`,
      ),
      // Removing an entry may drop its leaf, and the new key could then belong to one that wasn't prepared.
      this.eachIndex((index) =>
        this.ifChanged(
          index.columns,
          js`${this.addToIndex(index, rowId)}; ${this.withOldKey(index)}.remove(${rowId});`,
        ),
      ),
      ...effects.parents.map((reference) => this.ifChanged(reference.constraint.columns, this.checkParent(reference))),
    ];
    return js`
      const ${table} = ${store}.writable(${slot});
      ${this.locate(rowId)};
      ${this.reads};
      ${changes};
      ${store}.finishUpdate();`;
  }

  /**
   * Like `update`, for a loop over many rows. If no key is involved, it calls a method that all statements share, which
   * V8 has usually optimized long before it would this loop.
   */
  updateOneOfMany(rowId: Js): Code {
    const { store, effects } = this;
    if (effects.indexes.length + effects.parents.length + effects.children.length > 0) return this.update(rowId);
    const { slot } = effects.table;
    const writes = [...this.values].map(
      ([column, value]) => js`${store}.updateUnindexed(${slot}, ${rowId}, ${column}, ${orNull(value)});`,
    );
    return js`
      ${writes};
      ${store}.tables[${slot}].changes++;
      ${store}.finishUpdate();`;
  }

  delete(rowId: Js): Code {
    const { table, store, effects } = this;
    const { slot } = effects.table;
    const changes = [
      ...effects.children.map((reference) => this.checkChildren(reference)),
      this.ifPaged(this.eachIndex((index) => js`${this.withOldKey(index)}.prepare(${rowId});`)),
      js`${table}.markDeleted(${rowId});`,
      this.eachIndex((index) => js`${this.withOldKey(index)}.remove(${rowId});`),
    ];
    return js`
      const ${table} = ${store}.writable(${slot});
      ${this.reads.length > 0 ? [this.locate(rowId), this.reads] : []};
      ${changes};
      ${store}.log.deleted(${slot}, ${rowId});
      ${store}.finishDelete();`;
  }

  /** Emits code for each index that the write maintains. It is skipped while its index is suspended. */
  private eachIndex(emit: (index: IndexDescriptor) => Code): Code {
    return this.effects.indexes.flatMap((index) =>
      this.suspendable.includes(index.slot)
        ? when(expr`${this.table}.indexes[${index.slot}] !== null`, emit(index))
        : emit(index),
    );
  }

  private ifPaged(code: Code): Code {
    return this.builder.options.isPaged && code.length > 0 ? code : [];
  }

  /** Emits `code` under the test that one of these columns gets another value. */
  private ifChanged(slots: readonly number[], code: Code): Code {
    const differs = (slot: number): Js | undefined =>
      this.values.get(slot) && binary('!==', orNull(this.oldValue(slot)), orNull(this.newValue(slot)));
    return when(any(slots.map(differs)), code);
  }

  private locate(rowId: Js): Code {
    return js`
      const ${this.columns} = ${columnsAt(this.builder, this.table, rowId)},
        ${this.row} = ${rowId} & ${ROW_MASK};`;
  }

  /** Returns a column's value before the change, and adds its read to `reads` on first use. */
  private oldValue(slot: number): Operand {
    if (!this.oldValues.has(slot)) {
      const { label, notNull } = columnAt(this.effects.table, slot);
      const name = this.builder.local(`old ${label}`);
      this.reads.push(...js`const ${name} = ${this.columns}[${slot}].get(${this.row});`);
      this.oldValues.set(slot, variable(name, !notNull));
    }
    return this.oldValues.get(slot)!;
  }

  private newValue(slot: number): Operand {
    return this.values.get(slot) ?? this.oldValue(slot);
  }

  private set(vector: Js, slot: number): Code {
    const isString = representationOf(columnAt(this.effects.table, slot).type) === 'string';
    const dictionary = isString ? expr`${this.table}.dictionaries[${slot}]` : [];
    return js`${vector}.set(${this.row}, ${orNull(this.newValue(slot))}, ${dictionary});`;
  }

  /** Emits an index, made writable, with the row's old key loaded. */
  private withOldKey({ slot, columns }: IndexDescriptor): Js {
    const key = columns.map((column) => orNull(this.oldValue(column)));
    return loadIndexKey(expr`${this.table}.writableIndex(${slot})`, key);
  }

  private withNewKey({ slot, columns }: IndexDescriptor): Js {
    const key = columns.map((column) => orNull(this.newValue(column)));
    return loadIndexKey(expr`${this.table}.writableIndex(${slot})`, key);
  }

  /** An index keeps exact numbers as doubles until its first bigint, for which it must be rebuilt. */
  private widen({ slot, columns }: IndexDescriptor): Code {
    const exact = columns.filter(
      (column) => this.values.has(column) && representationOf(columnAt(this.effects.table, column).type) === 'exact',
    );
    if (exact.length === 0) return [];
    const isWide = any(exact.map((column) => expr`typeof ${orNull(this.newValue(column))} === 'bigint'`));
    return js`if (${isWide}) ${this.table}.widenIndex(${slot});`;
  }

  private addToIndex(index: IndexDescriptor, rowId: Js): Code {
    const { builder, effects } = this;
    const key = index.columns.map((column) => orNull(this.newValue(column)));
    const uniques = effects.uniques.filter(({ slot }) => slot === index.slot);
    const insert = expr`${this.withNewKey(index)}.insert(${rowId}, ${uniques.length > 0})`;
    const report = (unique: IndexDescriptor): Code =>
      js`host.duplicate(${builder.constant(unique, `${unique.label} index`)}, [${key}]);`;
    // `insert` takes no key with a NULL for a duplicate. Under NULLS NOT DISTINCT the host looks each such key up, as a
    // search here could read a block between the row's first change and its last.
    const operands = index.columns.map((column) => this.newValue(column));
    const hasNull = anyNull(operands);
    const suspects = uniques.flatMap((unique) =>
      unique.nullsNotDistinct && hasNull
        ? when(all([noNull(partsExemptIfNull(unique, operands)), hasNull]), report(unique))
        : [],
    );
    return js`${uniques.length > 0 ? when(insert, uniques.flatMap(report)) : insert}; ${suspects};`;
  }

  /** Emits the lookup of the row that a foreign key refers to, and a report to the host if it is missing. */
  private checkParent(reference: Reference): Code {
    const { constraint, parent, parentIndexSlot } = reference;
    const key = constraint.columns.map((slot) => this.newValue(slot));
    const values = key.map(orNull);
    const tree = expr`${this.store}.tables[${parent.slot}].indexes[${parentIndexSlot}]`;
    const found = expr`${loadIndexKey(tree, values)}.find()`;
    const report = js`host.orphan(${this.builder.constant(reference, constraint.label)}, [${values}]);`;
    const hasNull = constraint.matchFull && key.length > 1 ? anyNull(key) : undefined;
    const isPartlyNull = hasNull && all([hasNull, any(values.map((value) => binary('!==', value, NULL)))]);
    return js`
      ${when(all([noNull(key), expr`${found} < 0`]), report)};
      ${isPartlyNull ? when(isPartlyNull, report) : []};`;
  }

  /** Emits the lookup of rows that refer to the key that this change removes. */
  private checkChildren(reference: Reference): Code {
    const { parentColumns } = reference;
    const key = parentColumns.map((slot) => this.oldValue(slot));
    const isDeleted = this.effects.event === 'DELETE';
    return reportIfReferenced(
      this.builder,
      reference,
      key,
      isDeleted ? null : parentColumns.map((slot) => this.newValue(slot)),
    );
  }
}

/** Emits a report to the host if any child row refers to `key`, which is about to be deleted or to become `newKey`. */
export function reportIfReferenced(
  builder: ClassBuilder,
  reference: Reference,
  key: readonly Operand[],
  newKey: readonly Operand[] | null,
): Code {
  const { constraint, child } = reference;
  const values = key.map(orNull);
  const newValues = newKey && expr`[${newKey.map(orNull)}]`;
  const tree = expr`${builder.storeOf(child)}.tables[${child.slot}].indexes[${constraint.indexSlot}]`;
  return when(
    all([noNull(key), expr`${loadIndexKey(tree, values)}.find() >= 0`]),
    js`host.referenced(${builder.constant(reference, constraint.label)}, [${values}], ${newValues});`,
  );
}
