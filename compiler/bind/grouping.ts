// Binds GROUP BY, with ROLLUP, CUBE, GROUPING SETS and GROUPING, and builds the Aggregate operator. select.ts first
// binds the select list against the ungrouped rows. It is then rewritten to read the group keys, and a column that is
// left over is the error "must be in GROUP BY".
//
// Several grouping sets take one Aggregate: each input row is joined with the numbers of the sets, the number is one
// more key, and a key that isn't in the row's set is NULL. The planner usually finds a cheaper way: see
// planner/grouping-sets.ts.

import type * as Tree from '../../grammar/index.js';
import type { ConstraintDescriptor } from '../../runtime/catalog/descriptors.js';
import { keys as catalogKeys } from '../../runtime/catalog/keys.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { BOOLEAN, INTEGER } from '../../runtime/types/index.js';
import { caseWhen, compare, constant, fingerprint, or, retyped, TRUE, type ColumnSource } from '../plan/expressions.js';
import type { AggregateCall, Column, Expression, GroupKey, Plan } from '../plan/nodes.js';
import { givesAnyOf, overlaps, referencesOf, type ColumnSet } from '../plan/properties.js';
import { replaceNodes } from '../plan/traverse.js';
import { requireOrderable, settled } from './conversions.js';
import type { Selected } from './fields.js';
import { asKey } from './padding.js';
import type { Scope } from './scope.js';
import { outputPosition } from './selections.js';

const MAX_GROUPING_SETS = 256;

/** Whether two expressions are structurally equal. */
export const isSameValue = (a: Expression, b: Expression): boolean => fingerprint(a) === fingerprint(b);

/**
 * Returns a function that rewrites an expression to be evaluated above a grouping of `plan`. It replaces each
 * subexpression whose fingerprint is in `columns`, and calls `refuse` for any column of `plan` that remains.
 */
export function rewriteOver(
  plan: Plan,
  columns: ReadonlyMap<string, Expression>,
  refuse: (column: Column) => never,
): (node: Expression) => Expression {
  return (node) =>
    replaceNodes(node, (inner) => {
      const column = columns.get(fingerprint(inner));
      if (column) return retyped(column, inner.type);
      return inner.kind === 'Column' && givesAnyOf(plan, referencesOf(inner)) ? refuse(inner) : undefined;
    });
}

/** Tells whether an item of GROUP BY is a ROLLUP or a CUBE, which the parser takes for function calls. */
function rollupKindOf(item: Tree.GroupItem): 'ROLLUP' | 'CUBE' | undefined {
  const name = item.kind === 'Call' && !item.name.schema ? item.name.name.key : undefined;
  return name === 'ROLLUP' || name === 'CUBE' ? name : undefined;
}

/** Whether an item of GROUP BY may stand for several grouping sets. */
export const hasSeveralSets = (item: Tree.GroupItem): boolean =>
  item.kind === 'GroupingSets' || rollupKindOf(item) !== undefined;

function requireFewSets(count: number, at: number): void {
  if (count > MAX_GROUPING_SETS)
    fail(SqlState.STATEMENT_TOO_COMPLEX, `A query can have ${MAX_GROUPING_SETS} grouping sets at most`, at);
}

/** Lists the grouping sets that one item of GROUP BY stands for. `keysOf` binds the keys of an expression or row. */
function setsOf(item: Tree.GroupItem, keysOf: (node: Tree.Expression) => number[]): number[][] {
  if (item.kind === 'GroupingSets') {
    const sets = item.items.flatMap((inner) => setsOf(inner, keysOf));
    requireFewSets(sets.length, item.at);
    return sets;
  }
  const form = rollupKindOf(item);
  if (item.kind !== 'Call' || !form) return [keysOf(item)];
  // ROLLUP(a, b) gives the sets (a, b), (a) and (). CUBE(a, b) gives (b) as well.
  let sets: number[][] = [[]];
  for (const keys of item.args.map(keysOf)) {
    sets = [...(form === 'CUBE' ? sets : [sets[0]]).map((set) => [...set, ...keys]), ...sets];
    requireFewSets(sets.length, item.at);
  }
  return sets;
}

/**
 * Returns a column as FROM gives it, if the columns in `grouped` include its table's primary key. The statement then
 * depends on that constraint. A deferrable key doesn't count, since it may have duplicates for a while.
 */
function dependentColumn({ id }: Column, grouped: ColumnSet, { fields, context }: Scope): Expression | undefined {
  const field = fields.find(({ value, origin }) => origin && value.kind === 'Column' && value.id === id);
  if (field?.origin?.relation.kind !== 'table' || field.origin.isImage) return undefined;
  const key = context.binding.recorder
    .of<ConstraintDescriptor>(catalogKeys.constraints, field.origin.relation.id)
    .find(({ type, deferrable }) => type === 'PRIMARY KEY' && !deferrable);
  const isGrouped = (slot: number): boolean =>
    fields.some(
      ({ range, innerRange, origin, value }) =>
        range === field.range &&
        innerRange === field.innerRange &&
        origin?.slot === slot &&
        value.kind === 'Column' &&
        grouped.has(value.id),
    );
  if (!key?.columns.every(isGrouped)) return undefined;
  context.recording?.use(key.id);
  return field.value;
}

/** Repeats the grand total, which is the group for which `isTotal` holds, for a query that has the empty set `count` times. */
function repeatTotal(groups: Plan, isTotal: Expression, count: number, columns: ColumnSource): Plan {
  const copy = columns.column('copy', INTEGER, false);
  const rows = Array.from({ length: count }, (_, number) => [constant(number, INTEGER)]);
  const condition = or([isTotal, compare('=', copy, constant(0, INTEGER))]);
  return { kind: 'Join', type: 'inner', left: groups, right: { kind: 'Values', columns: [copy], rows }, condition };
}

interface Groups {
  readonly plan: Plan;
  /** Rewrites an expression to read the Aggregate's columns. */
  readonly rewrite: (node: Expression) => Expression;
  /** The columns that replace some constant outputs, by the outputs' positions. */
  readonly constants: ReadonlyMap<number, Column>;
}

/** The GROUP BY of one SELECT. */
export class GroupBy {
  /** The keys that are aliases from the select list, each with the position of its output. */
  readonly aliases = new Map<Tree.ColumnName, number>();
  readonly keys: Expression[] = [];
  /** The outputs that are constants and that GROUP BY names, each with the position of its key. */
  private readonly constantOutputs = new Map<number, number>();
  /** The positions of the keys that `addDependentKeys` has added. */
  private readonly dependents = new Set<number>();
  /** For each grouping set, the positions of its keys in `keys`. A plain GROUP BY has one set. */
  private sets: number[][] = [[]];
  /** The calls of GROUPING, each with a placeholder column that `apply` replaces. */
  private readonly groupingCalls: {
    readonly column: Column;
    readonly args: readonly Expression[];
    readonly at: number;
  }[] = [];
  private readonly scope: Scope;

  constructor(scope: Scope) {
    this.scope = scope;
  }

  get hasGroupingCalls(): boolean {
    return this.groupingCalls.length > 0;
  }

  /** Binds the items of GROUP BY. `computedLater` has the aggregates and window functions, which no key may use. */
  bindKeys(select: Tree.Select, outputs: readonly Selected[], computedLater: readonly Column[]): void {
    const late = new Set(
      [...computedLater, ...this.groupingCalls.map((test) => test.column)].map((column) => column.id),
    );
    const keysOf = (node: Tree.Expression): number[] =>
      node.kind === 'Row' ? node.items.flatMap(keysOf) : [this.addKey(node, outputs, late)];
    for (const item of select.groupBy) {
      const choices = setsOf(item, keysOf);
      requireFewSets(choices.length * this.sets.length, item.at);
      this.sets = this.sets.flatMap((set) => choices.map((choice) => [...set, ...choice]));
    }
    if (select.distinctSets)
      this.sets = [...new Map(this.sets.map((set) => [[...new Set(set)].sort().join(), set])).values()];
  }

  /**
   * Adds a key for each ungrouped column in `values` whose table's primary key is in every grouping set. Such a column
   * has one value in each group (a functional dependency), so the groups stay the same.
   */
  addDependentKeys(values: readonly Expression[]): void {
    const common = this.keys.filter((_, position) => this.sets.every((set) => set.includes(position)));
    const grouped = new Set(common.flatMap((key) => (key.kind === 'Column' ? key.id : [])));
    if (grouped.size === 0) return;
    const known = new Set(this.keys.map(fingerprint));
    const visit = (node: Expression): Expression | undefined => {
      if (known.has(fingerprint(node))) return node;
      const column = node.kind === 'Column' && dependentColumn(node, grouped, this.scope);
      if (!column) return undefined;
      known.add(fingerprint(node));
      const position = this.keys.push(column) - 1;
      this.dependents.add(position);
      for (const set of this.sets) set.push(position);
      return node;
    };
    for (const value of values) replaceNodes(value, visit);
  }

  /**
   * Binds `GROUPING(a, b)`. Its value has one bit for each argument, which is set if the row's grouping set lacks it.
   */
  bindGroupingCall(node: Tree.Call): Expression {
    const column = this.scope.context.columns.column('grouping', INTEGER, false);
    this.groupingCalls.push({ column, args: node.args.map((arg) => this.scope.bind(arg)), at: node.at });
    return column;
  }

  /** Builds the Aggregate over `input`. */
  apply(input: Plan, aggregates: readonly AggregateCall[]): Groups {
    const { columns } = this.scope.context;
    const total = this.sets.findIndex((members) => members.length === 0);
    const sets = this.sets.filter((members, number) => members.length > 0 || number === total);
    const set = columns.column('grouping_set', INTEGER, false);
    const inSets = (numbers: number[]): Expression => ({
      kind: 'InSet',
      args: [set],
      type: BOOLEAN,
      nullable: false,
      values: numbers,
    });
    const keys = this.keys.map(asKey).map((key, position): GroupKey => {
      const within = sets.flatMap((members, number) => (members.includes(position) ? number : []));
      const value =
        within.length === sets.length ? key : caseWhen([inSets(within), key, constant(null, key.type)], key.type);
      return {
        column:
          key.kind === 'Column'
            ? columns.column(key.name, key.type, value.nullable, key.qualifier)
            : columns.columnFor(value, 'key'),
        value,
      };
    });
    const replacements = new Map<string, Expression>();
    this.keys.forEach((key, position) => {
      if (key.kind !== 'Constant') replacements.set(fingerprint(key), keys[position].column);
    });
    let plan: Plan = { kind: 'Aggregate', input, keys, aggregates };
    const number = columns.column('grouping_set', INTEGER, false);
    if (sets.length > 1) {
      // The join repeats each row once for every set. The empty set has a group even if there are no rows.
      const right: Plan = { kind: 'Values', columns: [set], rows: sets.map((_, index) => [constant(index, INTEGER)]) };
      plan = {
        kind: 'Aggregate',
        input: { kind: 'Join', type: 'inner', left: input, right },
        keys: [{ column: number, value: set }, ...keys],
        aggregates,
        emptyGroup: total < 0 ? undefined : [total, ...keys.map(() => null)],
      };
    }
    if (sets.length < this.sets.length) {
      const isTotal = sets.length > 1 ? compare('=', number, constant(total, INTEGER)) : TRUE;
      plan = repeatTotal(plan, isTotal, this.sets.length - sets.length + 1, columns);
    }
    // A call of GROUPING is a constant for each set, so it becomes a CASE on the set's number.
    for (const { column, args, at } of this.groupingCalls) {
      const positions = args.map((arg) => this.keys.findIndex((key) => isSameValue(key, arg)));
      if (positions.length === 0 || positions.some((position) => position < 0 || this.dependents.has(position)))
        fail(SqlState.COLUMN_NOT_GROUPED, 'The arguments of GROUPING must be in GROUP BY', at);
      const bits = sets.map((members) =>
        constant(
          positions.reduce((sum, key) => sum * 2 + (members.includes(key) ? 0 : 1), 0),
          INTEGER,
        ),
      );
      const branches = bits
        .slice(1)
        .flatMap((value, index) => [compare('=', number, constant(index + 1, INTEGER)), value]);
      replacements.set(fingerprint(column), branches.length > 0 ? caseWhen([...branches, bits[0]], INTEGER) : bits[0]);
    }
    const rewrite = rewriteOver(input, replacements, ({ name, at }) =>
      fail(
        keys.length > 0 ? SqlState.COLUMN_NOT_GROUPED : SqlState.COLUMN_NOT_AGGREGATED,
        `Column ${name} must be in GROUP BY or inside an aggregate`,
        at,
      ),
    );
    // Such an output is NULL in the sets that lack its key. An equal constant elsewhere is not.
    const nulled = [...this.constantOutputs].filter(([, key]) => keys[key].value.kind !== 'Constant');
    return { plan, rewrite, constants: new Map(nulled.map(([output, key]) => [output, keys[key].column])) };
  }

  /**
   * Adds a key unless it is there already, and returns its position. A name means a column of FROM if there is one, and
   * otherwise an alias from the select list.
   */
  private addKey(node: Tree.Expression, outputs: readonly Selected[], late: ColumnSet): number {
    const { scope } = this;
    const isColumn = node.kind === 'ColumnName' && scope.isolated(scope.fields).findField(node) !== undefined;
    const position = isColumn ? undefined : outputPosition(node, outputs, 'GROUP BY', isSameValue);
    if (position !== undefined && node.kind === 'ColumnName') this.aliases.set(node, position);
    const key = requireOrderable(
      settled(position === undefined ? scope.bind(node) : outputs[position].value, scope.context),
      node.at,
    );
    if (overlaps(referencesOf(key), late))
      fail(SqlState.AGGREGATE_IN_GROUP_BY, 'GROUP BY cannot have an aggregate or a window function', node.at);
    const known = this.keys.findIndex((other) => isSameValue(other, key));
    const index = known >= 0 ? known : this.keys.push(key) - 1;
    if (position !== undefined && key.kind === 'Constant') this.constantOutputs.set(position, index);
    return index;
  }
}
