import type * as ES from 'estree';
import { columnAt, type IndexDescriptor } from '../../runtime/catalog/descriptors.js';
import { ROW_MASK, SEGMENT_BITS } from '../../runtime/storage/layout.js';
import { representationOf } from '../../runtime/types/index.js';
import type { Reference, WriteEffects } from '../../runtime/execution/write-effects.js';
import { noNull, orNull, variable, type Operand } from '../operand.js';
import { keyed } from '../operators/scan.js';
import { all, any, binary, when } from '../syntax.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** The values of a row's columns, by slot. Each can be read again. */
export type RowValues = ReadonlyMap<number, Operand>;

/**
 * The code that changes one row and keeps its indexes up. From its first change to its last nothing in it can
 * throw or run SQL, so the undo log never meets half a row.
 */
export class RowWriter {
  private readonly builder: ClassBuilder;
  private readonly effects: WriteEffects;
  private readonly store: Js;
  private readonly table: Name;
  private readonly columns: Name;
  private readonly row: Name;
  private readonly reads: ES.Statement[] = [];
  private readonly oldValues = new Map<number, Operand>();
  private readonly values: RowValues;

  constructor(builder: ClassBuilder, effects: WriteEffects, values: RowValues) {
    this.builder = builder;
    this.effects = effects;
    this.values = values;
    this.store = builder.storeOf(effects.table);
    [this.table, this.columns, this.row] = ['target', 'columns', 'row'].map((hint) => builder.local(hint));
  }

  insert(rowId: Name): Code {
    const { table, columns, store, effects } = this;
    const { slot } = effects.table;
    return js`
      const ${table} = ${store}.writable(${slot}), ${rowId} = ${table}.allocate();
      ${this.locate(rowId)};
      ${[...this.values.keys()].map((column) => this.set(expr`${columns}[${column}]`, column))};
      ${store}.log.inserted(${slot}, ${rowId});
      ${effects.indexes.map((index) => this.enter(index, rowId))};
      ${effects.parents.map((reference) => this.checkParent(reference))};`;
  }

  update(rowId: Js): Code {
    const { table, store, effects } = this;
    const { slot } = effects.table;
    const segment = this.builder.local('segment');
    const ifChanged = (slots: readonly number[], code: Code): Code =>
      when(
        any(
          slots.map(
            (column) => this.values.get(column) && binary('!==', orNull(this.old(column)), orNull(this.next(column))),
          ),
        ),
        code,
      );
    const changes = [
      ...effects.children.map((reference) => ifChanged(reference.parentColumns, this.checkChildren(reference))),
      js`const ${segment} = ${table}.writableSegment(${rowId}); ${table}.changes++;`,
      ...[...this.values.keys()].map(
        (column) =>
          js`${store}.log.updated(${slot}, ${rowId}, ${column}, ${orNull(this.old(column))}); ${this.set(expr`${segment}.writable(${column})`, column)};`,
      ),
      ...effects.indexes.map((index) =>
        ifChanged(index.columns, [...this.remove(index, rowId), ...this.enter(index, rowId)]),
      ),
      ...effects.parents.map((reference) => ifChanged(reference.constraint.columns, this.checkParent(reference))),
    ];
    return js`const ${table} = ${store}.writable(${slot}); ${this.locate(rowId)}; ${this.reads}; ${changes};`;
  }

  delete(rowId: Js): Code {
    const { table, store, effects } = this;
    const { slot } = effects.table;
    const changes = [
      ...effects.children.map((reference) => this.checkChildren(reference)),
      ...effects.indexes.map((index) => this.remove(index, rowId)),
    ];
    return js`
      const ${table} = ${store}.writable(${slot});
      ${this.reads.length > 0 ? [this.locate(rowId), this.reads] : []};
      ${changes};
      ${table}.markDeleted(${rowId});
      ${store}.log.deleted(${slot}, ${rowId});`;
  }

  private locate(rowId: Js): Code {
    return js`const ${this.columns} = ${this.table}.segments[${rowId} >> ${SEGMENT_BITS}].columns, ${this.row} = ${rowId} & ${ROW_MASK};`;
  }

  private old(slot: number): Operand {
    if (!this.oldValues.has(slot)) {
      const { label, notNull } = columnAt(this.effects.table, slot);
      const name = this.builder.local(`old ${label}`);
      this.reads.push(...js`const ${name} = ${this.columns}[${slot}].get(${this.row});`);
      this.oldValues.set(slot, variable(name, !notNull));
    }
    return this.oldValues.get(slot)!;
  }

  private next(slot: number): Operand {
    return this.values.get(slot) ?? this.old(slot);
  }

  private set(vector: Js, slot: number): Code {
    const isString = representationOf(columnAt(this.effects.table, slot).type) === 'string';
    return js`${vector}.set(${this.row}, ${orNull(this.next(slot))}, ${isString ? expr`${this.table}.dictionaries[${slot}]` : []});`;
  }

  private remove({ slot, columns }: IndexDescriptor, rowId: Js): Code {
    return js`${keyed(
      expr`${this.table}.writableIndex(${slot})`,
      columns.map((column) => orNull(this.old(column))),
    )}.remove(${rowId});`;
  }

  private enter({ slot, columns }: IndexDescriptor, rowId: Js): Code {
    const { builder, table, effects } = this;
    const key = columns.map((column) => orNull(this.next(column)));
    const wide = key.filter((_, at) => representationOf(columnAt(effects.table, columns[at]).type) === 'exact');
    const widen =
      wide.length > 0
        ? js`if (${any(wide.map((value) => expr`typeof ${value} === 'bigint'`))}) ${table}.widenIndex(${slot});`
        : [];
    const uniques = effects.uniques.filter((index) => index.slot === slot);
    const insert = expr`${keyed(expr`${table}.writableIndex(${slot})`, key)}.insert(${rowId}, ${uniques.length > 0})`;
    const report = uniques.flatMap(
      (index) => js`host.duplicate(${builder.constant(index, `${index.label} index`)}, [${key}]);`,
    );
    return js`${widen}; ${uniques.length > 0 ? when(insert, report) : insert};`;
  }

  private checkParent(reference: Reference): Code {
    const { constraint, parent, parentIndexSlot } = reference;
    const key = constraint.columns.map((slot) => this.next(slot));
    const values = key.map(orNull);
    const found = expr`${keyed(expr`${this.store}.tables[${parent.slot}].indexes[${parentIndexSlot}]`, values)}.find()`;
    return when(
      all([noNull(key), expr`${found} < 0`]),
      js`host.orphan(${this.builder.constant(reference, constraint.label)}, [${values}]);`,
    );
  }

  private checkChildren(reference: Reference): Code {
    const { parentColumns } = reference;
    const key = parentColumns.map((slot) => this.old(slot));
    const isDeleted = this.effects.event === 'DELETE';
    return reportIfReferenced(
      this.builder,
      reference,
      key,
      isDeleted ? null : parentColumns.map((slot) => this.next(slot)),
    );
  }
}

/** Tells the host of a parent's key that is about to go, or to become `newKey`, if any child row has it. */
export function reportIfReferenced(
  builder: ClassBuilder,
  reference: Reference,
  key: readonly Operand[],
  newKey: readonly Operand[] | null,
): Code {
  const { constraint, child } = reference;
  const values = key.map(orNull);
  const tree = expr`${builder.storeOf(child)}.tables[${child.slot}].indexes[${constraint.indexSlot}]`;
  return when(
    all([noNull(key), expr`${keyed(tree, values)}.find() >= 0`]),
    js`host.referenced(${builder.constant(reference, constraint.label)}, [${values}], ${newKey && expr`[${newKey.map(orNull)}]`});`,
  );
}
