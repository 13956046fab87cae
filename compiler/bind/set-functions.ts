// Binds the set-returning functions of a select list. Each call is replaced by a column, and the rows are joined with the
// function, as if it stood last in FROM:
//
//   SELECT id, UPPER(UNNEST(tags)) FROM t    becomes    SELECT id, UPPER(tag) FROM t, UNNEST(tags) AS tag
//
// As in PostgreSQL, several calls run in lockstep rather than as a cross product, a call in another's arguments runs before
// that one, and they all run after grouping and windows, unless GROUP BY uses them. select.ts makes one object for a SELECT.

import type * as Tree from '../../grammar/index.js';
import { inLockstep } from '../../runtime/execution/operators/row-streams.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { fingerprint, ONE_ROW } from '../plan/expressions.js';
import type { Column, Expression, Plan, TableFunction } from '../plan/nodes.js';
import { overlaps, referencesOf, unionOf, type ColumnSet } from '../plan/properties.js';
import { asWritten } from './names.js';
import type { Scope } from './scope.js';
import { bindFunctionRows } from './table-functions.js';

/** One call, which stands for all that are equal to it. */
interface SetCall {
  readonly key: string;
  readonly column: Column;
  plan: TableFunction;
  /** How deeply other calls are nested in its arguments. */
  readonly level: number;
  readonly at: number;
}

const CONDITIONALS = ['COALESCE', 'VALUE', 'IFNULL'];

const referencesOfAll = (values: readonly Expression[]): Set<number> => unionOf(...values.map(referencesOf));

/** The set-returning functions of one SELECT. */
export class SetFunctions {
  /** The calls that haven't been joined with the rows yet. An inner call comes before the one around it. */
  private pending: SetCall[] = [];
  private readonly nodes = new Set<Tree.Call>();

  constructor(private readonly scope: Scope) {}

  get isEmpty(): boolean {
    return this.pending.length === 0;
  }

  /** The arguments of the calls that are still to be joined. */
  get args(): Expression[] {
    return this.pending.flatMap(({ plan }) => plan.args);
  }

  /** Binds a call, and returns the column that holds its values. */
  bind(node: Tree.Call): Expression {
    const { name, args, at, end } = node;
    const call: Tree.TableFunction = { kind: 'TableFunction', name, args, at, end };
    const { plan } = bindFunctionRows(call, this.scope);
    if (plan.columns.length !== 1)
      fail(
        SqlState.INVALID_TABLE_FUNCTION_CALL,
        `${asWritten(name)} returns ${plan.columns.length} columns, so it must be called in FROM`,
        at,
      );
    this.nodes.add(node);
    const key = [name.schema?.key, plan.name, ...plan.args.map(fingerprint)].join();
    const same = this.pending.find((other) => other.key === key);
    if (same) return same.column;
    const reads = referencesOfAll(plan.args);
    const level = Math.max(0, ...this.pending.map((inner) => (reads.has(inner.column.id) ? inner.level + 1 : 0)));
    const [{ column }] = plan.columns;
    this.pending.push({ key, column, plan, level, at });
    return column;
  }

  /** Throws if a call stands in a CASE or COALESCE in `tree`, whose condition could not keep it from running. */
  refuseConditional(tree: unknown, isInside = false): void {
    if (typeof tree !== 'object' || tree === null) return;
    const node = tree as Tree.Expression;
    if (node.kind === 'Call' && isInside && this.nodes.has(node)) refuse(node.at, 'CASE or COALESCE');
    const isConditional = node.kind === 'Case' || (node.kind === 'Call' && CONDITIONALS.includes(node.name.name.key));
    for (const part of Object.values(node)) this.refuseConditional(part, isInside || isConditional);
  }

  /** Throws if one of `values`, which are in `place`, reads a call that is still to be joined. */
  refuseIn(values: readonly Expression[], place: string): void {
    const [call] = this.neededBy(referencesOfAll(values));
    if (call) refuse(call.at, place);
  }

  /** The columns of the calls whose arguments read one of `columns`, even through other calls. */
  readersOf(columns: readonly Column[]): Column[] {
    const ids = new Set(columns.map(({ id }) => id));
    return this.pending.flatMap(({ column, plan }) => {
      if (!overlaps(referencesOfAll(plan.args), ids)) return [];
      ids.add(column.id);
      return column;
    });
  }

  /** Whether one of `values` reads a call that is still to be joined. */
  isReadBy(values: readonly Expression[]): boolean {
    return this.neededBy(referencesOfAll(values)).length > 0;
  }

  /** Rewrites the arguments of the calls that are still to be joined. */
  rewrite(map: (node: Expression) => Expression): void {
    for (const call of this.pending) call.plan = { ...call.plan, args: call.plan.args.map(map) };
  }

  /** Joins a plan with the calls that `values` read, or else with all that are left. */
  join(input: Plan, values?: readonly Expression[]): Plan {
    if (this.isEmpty) return input;
    const calls = values ? this.neededBy(referencesOfAll(values)) : this.pending;
    this.pending = this.pending.filter((call) => !calls.includes(call));
    const levels = [...new Set(calls.map(({ level }) => level))].sort((a, b) => a - b);
    return levels.reduce<Plan>((left, level) => {
      const right = together(calls.filter((call) => call.level === level));
      return { kind: 'Join', type: 'inner', left, right, expands: true };
    }, input);
  }

  private neededBy(columns: ColumnSet): SetCall[] {
    const ids = new Set(columns);
    for (const { column, plan } of this.pending.toReversed())
      if (ids.has(column.id)) for (const id of referencesOfAll(plan.args)) ids.add(id);
    return this.pending.filter(({ column }) => ids.has(column.id));
  }
}

function refuse(at: number, place: string): never {
  fail(SqlState.FEATURE_NOT_SUPPORTED, `A set-returning function cannot stand in ${place}. Call it in FROM`, at);
}

/** Makes one function of calls that run in lockstep. */
function together(calls: readonly SetCall[]): TableFunction {
  const plans = calls.map(({ plan }) => plan);
  if (plans.length === 1) return plans[0];
  return {
    kind: 'TableFunction',
    name: plans.map(({ name }) => name).join(' with '),
    args: plans.flatMap(({ args }) => args),
    columns: calls.map(({ column }, slot) => ({ column, slot })),
    rows: inLockstep(plans.map(({ rows, args }) => ({ rows, arity: args.length }))),
    callsUserCode: plans.some(({ callsUserCode }) => callsUserCode),
    mayFail: plans.some(({ mayFail }) => mayFail),
    expectedRows: Math.max(...plans.map(({ expectedRows }) => expectedRows)),
  };
}

/** Binds one row of values, as in `VALUES (1, GENERATE_SERIES(1, 3))`, and returns the plan for its rows too. */
export function withSetFunctions<Bound>(
  row: readonly Tree.Expression[],
  scope: Scope,
  bind: () => Bound,
): [Bound, Plan] {
  const functions = new SetFunctions(scope);
  scope.bindSetFunction = (call) => functions.bind(call);
  const bound = bind();
  scope.bindSetFunction = undefined;
  if (!functions.isEmpty) functions.refuseConditional(row);
  return [bound, functions.join(ONE_ROW)];
}
