// The target table of a write, and the binding that INSERT, UPDATE, DELETE and MERGE have in common: assignments,
// defaults, identity and generated columns, CHECK constraints and RETURNING. The result is a WriteAction, which says
// what happens to one row. Used by insert.ts and writes.ts, and by DDL that rewrites a table's rows.

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import {
  describe,
  type ColumnDescriptor,
  type StoredSql,
  type TableDescriptor,
  type WriteEvent,
  inputSlotsOf,
  type IndexColumn,
} from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { ruleOf } from '../../runtime/storage/counters.js';
import { typeToSql, type SqlType } from '../../runtime/types/index.js';
import { constant, NO_ARGS, caseWhen } from '../plan/expressions.js';
import type { Computed, Expression, Output, Scan, Slotted, WriteAction } from '../plan/nodes.js';
import { bindSubscriptAssignment } from './arrays.js';
import type { Context } from './context.js';
import { asResults, bindCondition, tryConvert } from './conversions.js';
import { effectsOf } from './effects.js';
import type { Field, RangeVariable } from './fields.js';
import { columnNamed, asWritten } from './names.js';
import { forColumn } from './padding.js';
import { isVisibleTo, ownerOf } from './privileges.js';
import type { Scope } from './scope.js';
import { bindItems } from './select.js';
import { inStoredText, storedExpression } from './stored-text.js';
import { scanOf, useRelation } from './tables.js';
import { CALLS_USER_CODE, MAY_FAIL, OVERFLOWS, traitsOf } from '../plan/properties.js';
import { withArticle } from '../../runtime/types/wording.js';
import { bindIndexColumn } from './indexed-expressions.js';
import { inUtc } from './instants.js';

/** The values that a write gives to columns, by slot. */
export type Assigned = Map<number, Expression>;

/** Converts a value for storing in a column (store assignment), or throws if the types don't allow it. */
export function assign(
  value: Expression,
  column: Pick<ColumnDescriptor, 'label' | 'type'>,
  context: Context,
  at?: number,
): Expression {
  const advice = column.type.name === 'BOOLEAN' && value.type.name === 'INTEGER' ? '. Write TRUE or FALSE' : '';
  return (
    tryConvert(forColumn(value, column.type), column.type, 'assign', context) ??
    fail(
      SqlState.TYPE_NOT_ASSIGNABLE,
      `Column ${column.label} is ${withArticle(typeToSql(column.type))}, and cannot hold ${withArticle(typeToSql(value.type))}${advice}`,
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
  /** Used only to make isolated scopes: the names in it are never looked up. */
  private readonly scope: Scope;

  constructor(table: TableDescriptor, range: RangeVariable, scope: Scope, overrides?: Tree.Overrides) {
    const { plan, fields } = scanOf(table, range, scope, overrides);
    this.table = table;
    this.scan = plan;
    this.fields = fields;
    this.context = scope.context;
    this.scope = scope;
  }

  /** Resolves the table that a statement names as its target. A view is an error. */
  static named(node: Tree.TableName, scope: Scope): Target {
    const { relation, range } = useRelation(node, scope.context);
    if (relation.kind === 'view')
      fail(SqlState.VIEW_NOT_UPDATABLE, `The ${describe(relation)} cannot be written to`, node.at);
    return new Target(relation, range, scope, node.overrides);
  }

  /** Resolves a column named in a SET clause or column list. It may be qualified with the table's name or alias. */
  column({ table, name }: Tree.TargetColumn): ColumnDescriptor {
    if (table && this.scope.isolated(this.fields).fieldsOf(table).length === 0 && table.name.key !== this.table.name) {
      fail(SqlState.QUALIFIER_NOT_TARGET_TABLE, `${asWritten(table)} is not the table that is written to`, table.at);
    }
    const column = columnNamed(this.table, name, ({ slot }) =>
      isVisibleTo(this.context.binding.recorder, this.context.actor, this.table, slot),
    );
    this.context.recording?.use(this.table.id, column.slot);
    this.context.recording?.edit({ at: (table ?? name).at, end: name.end }, quoteName(column.name));
    return column;
  }

  /** Resolves a list of columns, and throws `sqlState` if one occurs twice. */
  columns(names: readonly Tree.TargetColumn[], sqlState: SqlState): ColumnDescriptor[] {
    const seen = new Set<ColumnDescriptor>();
    for (const name of names) {
      const column = this.column(name);
      if (seen.has(column)) fail(sqlState, `Column ${column.label} is written twice`, name.name.at);
      seen.add(column);
    }
    return [...seen];
  }

  /** Throws if a column accepts only DEFAULT: it is generated, or is GENERATED ALWAYS AS IDENTITY. */
  requireWritable(column: ColumnDescriptor, at: number, overriding?: Tree.Overriding): void {
    if (column.generated)
      fail(
        SqlState.GENERATED_COLUMN_ASSIGNED,
        `Column ${column.label} is generated, so it can only be given DEFAULT`,
        at,
      );
    if (column.identity?.always && !overriding)
      fail(
        SqlState.IDENTITY_COLUMN_ASSIGNED,
        `Column ${column.label} is always an identity, so it can only be given DEFAULT`,
        at,
      );
  }

  /** Binds the value for one column, which may be DEFAULT. */
  bindValue(node: Tree.Expression, column: ColumnDescriptor, scope: Scope, overriding?: Tree.Overriding): Expression {
    if (node.kind === 'Default') return this.defaultOf(column);
    this.requireWritable(column, node.at, overriding);
    return this.context.parameterize(assign(scope.bind(node, column.type), column, this.context, node.at));
  }

  /** Binds a SET clause, checking the UPDATE privilege on each column. */
  bindAssignments(set: readonly Tree.Assignment[], scope: Scope): Assigned {
    const assigned = new Map<number, Expression>();
    const wholes = new Set<ColumnDescriptor>();
    for (const assignment of set) {
      const { name, subscripts, value } = assignment;
      const column = this.column(assignment);
      const earlier = assigned.get(column.slot);
      // Only parts of a column may be set in turn, as in `SET a[1] = 1, a[2] = 2`.
      if (earlier && (!subscripts || wholes.has(column)))
        fail(SqlState.DUPLICATE_SET_COLUMN, `Column ${column.label} is written twice`, name.at);
      this.context.require(this.table, 'UPDATE', column, name.at);
      if (!subscripts) {
        wholes.add(column);
        assigned.set(column.slot, this.bindValue(value, column, scope));
        continue;
      }
      this.requireWritable(column, value.at);
      const current = earlier ?? this.scan.columns.find(({ slot }) => slot === column.slot)!.column;
      assigned.set(column.slot, bindSubscriptAssignment(current, assignment, scope));
    }
    return assigned;
  }

  /** A column's default, its next identity value, or NULL. For a generated column, `newValues` ignores the result. */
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

  /**
   * Completes the assigned values. An INSERT gets every column, with defaults. An UPDATE gets the assigned columns, and
   * the generated and hidden columns that depend on them.
   */
  newValues(event: WriteEvent, assigned: Assigned): (Computed & Slotted)[] {
    const { table, context } = this;
    const values: (Computed & Slotted)[] = [];
    const add = ({ label, type, slot }: ColumnDescriptor, value: Expression): void =>
      void values.push({ column: context.columns.column(label, type, value.nullable), slot, value });
    for (const column of table.columns) {
      if (!column.generated && (assigned.has(column.slot) || event === 'INSERT'))
        add(column, assigned.get(column.slot) ?? this.defaultOf(column));
    }
    // Generated columns come last, as they are computed from the other new values.
    const row = table.columns.some((column) => column.generated) ? this.rowAfter(values) : [];
    for (const column of table.columns) {
      const inputs = column.generated?.uses.find((use) => use.id === table.id)?.columns ?? [];
      if (!column.generated || !(event === 'INSERT' || [column.slot, ...inputs].some((slot) => assigned.has(slot))))
        continue;
      add(
        column,
        inUtc(() =>
          this.bindStored(column.generated!, row, (tree, scope) =>
            assign(scope.bind(tree, column.type), column, scope.context),
          ),
        ),
      );
    }
    // An index may be on an expression of generated columns.
    const whole = table.indexColumns ? this.rowAfter(values) : [];
    const isWritten = (slot: number): boolean => values.some((value) => value.slot === slot);
    for (const column of table.indexColumns ?? []) {
      if (event === 'INSERT' || inputSlotsOf(table, column).some(isWritten))
        add(column, this.indexValue(column, whole));
    }
    return values;
  }

  /** The value of an index's hidden column for `row`. */
  indexValue(column: IndexColumn, row: readonly Field[]): Expression {
    const { value, where } = bindIndexColumn(this.table, column, row, this.scope);
    const guarded = where ? caseWhen([where, value, constant(null, column.type)], column.type) : value;
    this.context.binding.useDefinitionOf(
      this.table,
      (traitsOf(guarded) & (MAY_FAIL | OVERFLOWS | CALLS_USER_CODE)) !== 0,
    );
    return guarded;
  }

  /**
   * Builds the action that writes `values`, with its constraints, triggers and RETURNING list. It applies to the rows
   * for which `when` is true. `scope` has the other tables that RETURNING may refer to.
   */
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
      returning ? asResults(bindItems(returning, scope.sibling([...row, ...others]), {}), this.context) : [];
    return { effects, when, values, checks, returning: this.context.binding.withoutAutoParameters(bindReturning) };
  }

  /** A column's value before the write. */
  oldValue(slot: number): Expression {
    return this.fields.find((field) => field.origin!.slot === slot)!.value;
  }

  /** The row as it is after `values` are written. */
  rowAfter(values: readonly Slotted[]): Field[] {
    const changed = new Map(values.map(({ slot, column }) => [slot, column]));
    return this.fields.map((field) => ({ ...field, value: changed.get(field.origin!.slot) ?? field.value }));
  }

  /**
   * Binds one of the table's defaults, generated columns or checks over `row`, with the rights of the table's owner.
   */
  bindStored(
    stored: StoredSql,
    row: readonly Field[],
    bind: (tree: Tree.Expression, scope: Scope) => Expression,
  ): Expression {
    const context = this.context.within(stored, this.table.schema, ownerOf(this.table));
    const bound = inStoredText(undefined, () => bind(storedExpression(stored), this.scope.isolated(row, context)));
    context.binding.useDefinitionOf(this.table, (traitsOf(bound) & (MAY_FAIL | OVERFLOWS | CALLS_USER_CODE)) !== 0);
    return bound;
  }
}

export const typesOf = (columns: readonly ColumnDescriptor[]): SqlType[] => columns.map((column) => column.type);
