// Binds GROUP BY, with ROLLUP, CUBE and GROUPING, and builds the Aggregate operator. select.ts first binds the select
// list against the ungrouped rows. It is then rewritten to read the group keys, and a column that is left over is the
// error "must be in GROUP BY".
//
// Several grouping sets take one Aggregate: each input row is joined with the numbers of the sets, the number is one
// more key, and a key that isn't in the row's set is NULL. The planner usually finds a cheaper way: see
// planner/grouping-sets.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { BOOLEAN, INTEGER } from '../../runtime/types/index.js';
import { caseWhen, compare, constant, fingerprint, retyped } from '../plan/expressions.js';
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
export function rollupKindOf(item: Tree.Expression): 'ROLLUP' | 'CUBE' | undefined {
  const name = item.kind === 'Call' && !item.name.schema ? item.name.name.key : undefined;
  return name === 'ROLLUP' || name === 'CUBE' ? name : undefined;
}

/** The GROUP BY of one SELECT. */
export class GroupBy {
  /** The keys that are aliases from the select list, each with the position of its output. */
  readonly aliases = new Map<Tree.ColumnName, number>();
  private readonly keys: Expression[] = [];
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
  bindKeys(items: readonly Tree.Expression[], outputs: readonly Selected[], computedLater: readonly Column[]): void {
    const late = new Set(
      [...computedLater, ...this.groupingCalls.map((test) => test.column)].map((column) => column.id),
    );
    const keysOf = (node: Tree.Expression): number[] =>
      (node.kind === 'Row' ? node.items : [node]).map((item) => this.addKey(item, outputs, late));
    for (const item of items) {
      const form = rollupKindOf(item);
      let choices: number[][] = [[]];
      if (item.kind !== 'Call' || !form) choices = [keysOf(item)];
      else {
        // ROLLUP(a, b) gives the sets (a, b), (a) and (). CUBE(a, b) gives (b) as well.
        for (const keys of item.args.map(keysOf)) {
          choices = [...(form === 'CUBE' ? choices : [choices[0]]).map((set) => [...set, ...keys]), ...choices];
          if (choices.length * this.sets.length > MAX_GROUPING_SETS)
            fail(
              SqlState.STATEMENT_TOO_COMPLEX,
              `A query can have ${MAX_GROUPING_SETS} grouping sets at most`,
              item.at,
            );
        }
      }
      this.sets = this.sets.flatMap((set) => choices.map((choice) => [...set, ...choice]));
    }
  }

  /**
   * Binds `GROUPING(a, b)`. Its value has one bit for each argument, which is set if the row's grouping set lacks it.
   */
  bindGroupingCall(node: Tree.Call): Expression {
    const column = this.scope.context.columns.column('grouping', INTEGER, false);
    this.groupingCalls.push({ column, args: node.args.map((arg) => this.scope.bind(arg)), at: node.at });
    return column;
  }

  /** Builds the Aggregate over `input`, and a function that rewrites an expression to read the Aggregate's columns. */
  apply(input: Plan, aggregates: readonly AggregateCall[]): { plan: Plan; rewrite: (node: Expression) => Expression } {
    const { columns } = this.scope.context;
    const { sets } = this;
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
      const total = sets.findIndex((members) => members.length === 0);
      plan = {
        kind: 'Aggregate',
        input: { kind: 'Join', type: 'inner', left: input, right },
        keys: [{ column: number, value: set }, ...keys],
        aggregates,
        emptyGroup: total < 0 ? undefined : [total, ...keys.map(() => null)],
      };
    }
    // A call of GROUPING is a constant for each set, so it becomes a CASE on the set's number.
    for (const { column, args, at } of this.groupingCalls) {
      const positions = args.map((arg) => this.keys.findIndex((key) => isSameValue(key, arg)));
      if (positions.includes(-1) || positions.length === 0)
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
    return { plan, rewrite };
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
    return known >= 0 ? known : this.keys.push(key) - 1;
  }
}
