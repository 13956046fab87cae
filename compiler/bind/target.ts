import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import {
  describe,
  type ColumnDescriptor,
  type StoredSql,
  type TableDescriptor,
  type WriteEvent,
} from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { ruleOf } from '../../runtime/storage/counters.js';
import { typeToSql, type SqlType } from '../../runtime/types/index.js';
import { constant, NO_ARGS } from '../plan/expressions.js';
import type { Computed, Expression, Output, Scan, Slotted, WriteAction } from '../plan/nodes.js';
import type { Context } from './context.js';
import { bindCondition, tryConvert } from './conversions.js';
import { effectsOf } from './effects.js';
import { columnNamed, spell } from './names.js';
import { ownerOf } from './privileges.js';
import { Scope, type Field, type Range } from './scope.js';
import { bindItems } from './select.js';
import { inStoredText, scanOf, storedExpression, useRelation } from './tables.js';

/** The values that a write gives to columns, by slot. */
export type Assigned = Map<number, Expression>;

export function assign(
  value: Expression,
  column: Pick<ColumnDescriptor, 'label' | 'type'>,
  context: Context,
  at?: number,
): Expression {
  return (
    tryConvert(value, column.type, 'assign', context) ??
    fail(
      SqlState.TYPE_NOT_ASSIGNABLE,
      `Column ${column.label} is a ${typeToSql(column.type)}, and cannot hold a ${typeToSql(value.type)}`,
      at,
    )
  );
}

/** The table that a statement writes to. */
export class Target {
  readonly table: TableDescriptor;
  readonly scan: Scan;
  /** The row as it is before the write. */
  readonly fields: readonly Field[];
  private readonly context: Context;

  constructor(table: TableDescriptor, range: Range, context: Context, overrides?: Tree.Overrides) {
    this.table = table;
    this.context = context;
    ({ plan: this.scan, fields: this.fields } = scanOf(table, range, context, overrides));
  }

  static named(node: Tree.TableName, context: Context): Target {
    const { relation, range } = useRelation(node, context);
    if (relation.kind === 'view')
      fail(SqlState.VIEW_NOT_UPDATABLE, `The ${describe(relation)} cannot be written to`, node.at);
    return new Target(relation, range, context, node.overrides);
  }

  /** A column that the statement names in order to write it. */
  column({ table, name }: Tree.TargetColumn): ColumnDescriptor {
    if (
      table &&
      new Scope(this.context, this.fields).fieldsOf(table).length === 0 &&
      table.name.key !== this.table.name
    ) {
      fail(SqlState.QUALIFIER_NOT_TARGET_TABLE, `${spell(table)} is not the table that is written to`, table.at);
    }
    const column = columnNamed(this.table, name);
    this.context.recording?.use(this.table.id, column.slot);
    this.context.recording?.edit({ at: (table ?? name).at, end: name.end }, quoteName(column.name));
    return column;
  }

  columns(names: readonly Tree.TargetColumn[], sqlState: SqlState): ColumnDescriptor[] {
    const seen = new Set<ColumnDescriptor>();
    for (const name of names) {
      const column = this.column(name);
      if (seen.has(column)) fail(sqlState, `Column ${column.label} is written twice`, name.name.at);
      seen.add(column);
    }
    return [...seen];
  }

  /** Throws unless the column may be given a value of the statement's own. */
  requireWritable(column: ColumnDescriptor, at: number): void {
    if (column.generated)
      fail(
        SqlState.GENERATED_COLUMN_ASSIGNED,
        `Column ${column.label} is generated, so it can only be given DEFAULT`,
        at,
      );
    if (column.identity?.always)
      fail(
        SqlState.IDENTITY_COLUMN_ASSIGNED,
        `Column ${column.label} is always an identity, so it can only be given DEFAULT`,
        at,
      );
  }

  bindValue(node: Tree.Expression, column: ColumnDescriptor, scope: Scope): Expression {
    if (node.kind === 'Default') return this.defaultOf(column);
    this.requireWritable(column, node.at);
    return this.context.hide(assign(scope.bind(node, column.type), column, this.context, node.at));
  }

  bindAssignments(set: readonly Tree.Assignment[], scope: Scope): Assigned {
    const columns = this.columns(set, SqlState.DUPLICATE_SET_COLUMN);
    return new Map(
      columns.map((column, position) => {
        this.context.require(this.table, 'UPDATE', column, set[position].name.at);
        return [column.slot, this.bindValue(set[position].value, column, scope)];
      }),
    );
  }

  /** That of a generated column is never used, as `action` computes it. */
  defaultOf(column: ColumnDescriptor): Expression {
    const { type, identity } = column;
    if (column.default)
      return this.bindStored(column.default, [], (tree, scope) =>
        assign(scope.bind(tree, type), column, scope.context),
      );
    if (!identity) return constant(null, type);
    const argument = ruleOf(identity, `Identity column ${column.label} of ${this.table.label}`);
    return { kind: 'Host', member: 'nextIdentity', args: NO_ARGS, type, nullable: false, argument };
  }

  /** The whole new row of an insert, or what an update changes of it. */
  newValues(event: WriteEvent, assigned: Assigned): (Computed & Slotted)[] {
    const { table, context } = this;
    const values: (Computed & Slotted)[] = [];
    const add = ({ label, type, slot }: ColumnDescriptor, value: Expression): void =>
      void values.push({ column: context.columns.column(label, type, value.nullable), slot, value });
    for (const column of table.columns) {
      if (!column.generated && (assigned.has(column.slot) || event === 'INSERT'))
        add(column, assigned.get(column.slot) ?? this.defaultOf(column));
    }
    const row = table.columns.some((column) => column.generated) ? this.rowAfter(values) : [];
    for (const column of table.columns) {
      const inputs = column.generated?.uses.find((use) => use.id === table.id)?.columns ?? [];
      if (!column.generated || !(event === 'INSERT' || [column.slot, ...inputs].some((slot) => assigned.has(slot))))
        continue;
      add(
        column,
        this.bindStored(column.generated, row, (tree, scope) =>
          assign(scope.bind(tree, column.type), column, scope.context),
        ),
      );
    }
    return values;
  }

  /** `scope` has what RETURNING can see beside the row. */
  action(
    event: WriteEvent,
    values: readonly (Computed & Slotted)[],
    extras: { when?: Expression; returning?: readonly Tree.SelectItem[]; scope: Scope },
  ): WriteAction {
    const { when, returning, scope } = extras;
    const effects = effectsOf(
      this.table,
      event,
      values.map((value) => value.slot),
      this.context,
    );
    const row = effects.checks.length > 0 || returning ? this.rowAfter(values) : [];
    const checks = effects.checks.map((check) =>
      this.bindStored(check.condition, row, (tree, inner) => bindCondition(tree, inner, 'CHECK')),
    );
    const others = scope.fields.filter((field) => field.range !== this.fields[0].range);
    const bindReturning = (): Output[] =>
      returning ? bindItems(returning, new Scope(this.context, [...row, ...others], scope.parent), {}) : [];
    return { effects, when, values, checks, returning: this.context.binding.keepingLiterals(bindReturning) };
  }

  oldValue(slot: number): Expression {
    return this.fields.find((field) => field.origin!.slot === slot)!.value;
  }

  rowAfter(values: readonly Slotted[]): Field[] {
    const changed = new Map(values.map(({ slot, column }) => [slot, column]));
    return this.fields.map((field) => ({ ...field, value: changed.get(field.origin!.slot) ?? field.value }));
  }

  /** The table's own rules apply with its owner's rights. */
  bindStored(
    stored: StoredSql,
    row: readonly Field[],
    bind: (tree: Tree.Expression, scope: Scope) => Expression,
  ): Expression {
    const context = this.context.within(stored, this.table.schema, ownerOf(this.table));
    return inStoredText(undefined, () => bind(storedExpression(stored), new Scope(context, row)));
  }
}

export const typesOf = (columns: readonly ColumnDescriptor[]): SqlType[] => columns.map((column) => column.type);
