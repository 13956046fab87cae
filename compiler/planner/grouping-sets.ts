// Computes the coarser grouping sets of a ROLLUP or CUBE from finer ones. As bound, such a query repeats each input row
// for each set (see bind/grouping.ts). Here the input is aggregated once, by the keys of all the sets.
//
//   SELECT a, b, SUM(n) FROM t GROUP BY ROLLUP (a, b)
//   becomes    WITH ab AS (SELECT a, b, SUM(n) AS n FROM t GROUP BY a, b), a AS (SELECT a, SUM(n) AS n FROM ab GROUP BY a)
//              SELECT * FROM ab UNION ALL SELECT a, NULL, n FROM a UNION ALL SELECT NULL, NULL, SUM(n) FROM a
//
// That cascade has code for each set. So if the groups are few or the sets are many, one aggregate repeats each of the
// finest groups for each set instead. The rewrite must leave `COUNT(DISTINCT n)` alone: see partial-aggregates.ts.

import { fingerprint, retyped, TRUE } from '../plan/expressions.js';
import type { Aggregate, AggregateCall, Branch, Column, Expression, Plan, Values, With } from '../plan/nodes.js';
import { CALLS_USER_CODE, referencesOf, SUBQUERY, traitsOf, VOLATILE } from '../plan/properties.js';
import { substitute } from '../plan/traverse.js';
import { fold } from '../rewrite/fold.js';
import { COST } from './costs.js';
import { mergeOf, splitAggregate } from './partial-aggregates.js';
import { planned, type Planned, type Planner, type RequiredProperties } from './planned.js';

/** A cascade is used for up to this many sets, and from this many of the finest groups on. */
const CASCADE = { maxSets: 16, minGroups: 1000 };

/** The grouping sets of an Aggregate. */
interface GroupingSets {
  /** The rows, before they are repeated for each set. */
  readonly input: Plan;
  /** The numbers of the sets. */
  readonly numbers: Values;
  /** The keys of all the sets, by their fingerprints. */
  readonly keys: ReadonlyMap<string, Expression>;
  readonly sets: readonly GroupingSet[];
}

interface GroupingSet {
  /** The fingerprints of its keys. */
  readonly members: ReadonlySet<string>;
  /** For each key of the Aggregate, its value in this set: one of the members, or a constant. */
  readonly values: readonly Expression[];
}

/** The groups of one set: a plan, the column for each key's fingerprint, and the column for each partial result. */
interface Groups {
  readonly plan: Plan;
  readonly keys: ReadonlyMap<string, Column>;
  readonly partials: readonly Column[];
}

/** Returns the plan for an aggregate with several grouping sets, unless it has to read each row once for each set. */
export function shareGroupingSets(
  node: Aggregate,
  planner: Planner,
  required: RequiredProperties,
): Planned | undefined {
  const grouping = groupingSetsOf(node);
  if (!grouping) return undefined;
  const hasFinestSet = grouping.sets.some(({ members }) => members.size === grouping.keys.size);
  const splits = node.aggregates.flatMap((call) => splitAggregate(call, hasFinestSet, planner.columns) ?? []);
  if (splits.length < node.aggregates.length) return undefined;

  const plans = new GroupingSetPlans(
    node,
    grouping,
    splits.flatMap((split) => split.partials),
    planner,
  );
  const finest = plans.planFinest(required);
  const emptySets = grouping.sets.filter(({ members }) => members.size === 0).length;
  const cascades =
    grouping.sets.length <= CASCADE.maxSets &&
    finest.plan.estimate!.rows >= CASCADE.minGroups &&
    emptySets === (node.emptyGroup ? 1 : 0);
  const { plan, partials } = cascades ? plans.cascade(finest) : plans.repeat(finest);
  const unused = [...partials];
  const computed = splits.map((split, at) => ({
    column: node.aggregates[at].column,
    value: split.finish(unused.splice(0, split.partials.length)),
  }));
  return planner.plan(computed.length > 0 ? { kind: 'Project', input: plan, computed } : plan, required);
}

/** Recognizes an aggregate whose first key is a list of numbers that each input row is joined with. */
function groupingSetsOf({ input: join, keys: groupKeys, aggregates }: Aggregate): GroupingSets | undefined {
  if (join.kind !== 'Join' || join.type !== 'inner' || join.condition || join.estimate) return undefined;
  const { left: input, right: numbers } = join;
  if (numbers.kind !== 'Values' || numbers.columns.length !== 1 || groupKeys.length === 0) return undefined;
  const [number] = numbers.columns;
  const listed = new Set(numbers.rows.flatMap(([value]) => (value.kind === 'Constant' ? [value.value] : [])));
  if (listed.size < numbers.rows.length || fingerprint(groupKeys[0].value) !== fingerprint(number)) return undefined;
  const operands = aggregates.flatMap(({ args, filter }) => (filter ? [...args, filter] : args));
  if (operands.some((arg) => traitsOf(arg) & VOLATILE || referencesOf(arg).has(number.id))) return undefined;
  if (groupKeys.some(({ value }) => traitsOf(value) & (VOLATILE | SUBQUERY | CALLS_USER_CODE))) return undefined;

  const members = groupKeys.map(({ value }) => memberOf(value, number));
  if (members.slice(1).some((member) => referencesOf(member).has(number.id))) return undefined;

  const keys = new Map<string, Expression>();
  const sets: GroupingSet[] = [];
  for (const [setNumber] of numbers.rows) {
    const values = [setNumber];
    for (let at = 1; at < groupKeys.length; at++) {
      const { value: key } = groupKeys[at];
      const test = key === members[at] ? TRUE : fold(substitute(key.args[0], new Map([[number.id, setNumber]])));
      if (test.kind !== 'Constant') return undefined;
      values.push(test.value === true ? members[at] : key.args[2]);
    }
    const varying = values.filter((value) => value.kind !== 'Constant');
    for (const value of varying) keys.set(fingerprint(value), value);
    sets.push({ values, members: new Set(varying.map(fingerprint)) });
  }
  return keys.size > 0 && sets.length > 1 ? { input, numbers, keys, sets } : undefined;
}

/** Returns the value that a key has in the sets that include it. In the others, the binder's CASE makes it NULL. */
function memberOf(key: Expression, number: Column): Expression {
  if (key.kind !== 'Case' || key.args.length !== 3) return key;
  const [test, value, otherwise] = key.args;
  const testsNumber = referencesOf(test).size === 1 && referencesOf(test).has(number.id) && traitsOf(test) === 0;
  return testsNumber && otherwise.kind === 'Constant' ? value : key;
}

/** Builds the plans that share the work of one Aggregate's sets. They give its key columns and merged partial results. */
class GroupingSetPlans {
  constructor(
    private readonly node: Aggregate,
    private readonly grouping: GroupingSets,
    private readonly partials: readonly AggregateCall[],
    private readonly planner: Planner,
  ) {}

  /** Plans the aggregate by the keys of all the sets. */
  planFinest(required: RequiredProperties): Groups {
    const groups = this.aggregate(this.grouping.input, this.grouping.keys, this.partials);
    return { ...groups, plan: this.planner.plan(groups.plan, required).plan };
  }

  /** Repeats each of the finest groups for each set. */
  repeat(finest: Groups): Pick<Groups, 'plan' | 'partials'> {
    const { node, grouping } = this;
    const { rows, cost } = finest.plan.estimate!;
    const count = grouping.sets.length;
    const right = planned(grouping.numbers, count, count * COST.match).plan;
    const join: Plan = { kind: 'Join', type: 'inner', left: finest.plan, right, keys: [] };
    const input = planned(join, rows * count, cost + rows * count * COST.match).plan;
    const keys = node.keys.map(({ column, value }) => ({ column, value: this.overFinest(value, finest) }));
    const aggregates = this.merges(finest);
    return { plan: { ...node, input, keys, aggregates }, partials: aggregates.map((call) => call.column) };
  }

  /** Computes each set from the one with the fewest keys among those that include its own. */
  cascade(finest: Groups): Pick<Groups, 'plan' | 'partials'> {
    const { node, grouping, planner } = this;
    const tables: Omit<With, 'input'>[] = [];
    const finer = [this.buffered(finest, tables)];
    const ordered = grouping.sets.toSorted((a, b) => b.members.size - a.members.size);
    const branches = ordered.map(({ members, values }, position): Branch => {
      let groups = finer.findLast(({ keys }) => [...members].every((member) => keys.has(member)))!.read();
      if (groups.keys.size > members.size) {
        const keys = new Map([...groups.keys].filter(([member]) => members.has(member)));
        groups = this.aggregate(groups.plan, keys, this.merges(groups));
        const isIncluded = (later: GroupingSet): boolean => [...later.members].every((member) => members.has(member));
        if (ordered.slice(position + 1).some(isIncluded)) {
          finer.push(this.buffered(groups, tables));
          groups = finer.at(-1)!.read();
        }
      }
      const keyValues = values.map((value, at) =>
        retyped(groups.keys.get(fingerprint(value)) ?? value, node.keys[at].column.type),
      );
      return { plan: groups.plan, values: [...keyValues, ...groups.partials] };
    });
    const partials = finest.partials.map(({ name, type }) => planner.columns.column(name, type, true));
    const columns = [...node.keys.map((key) => key.column), ...partials];
    const union: Plan = { kind: 'SetOperation', operator: 'UNION', all: true, columns, branches };
    return { plan: tables.reduceRight<Plan>((input, table) => ({ ...table, input }), union), partials };
  }

  /** Rewrites a key of the Aggregate to read the column of the finest groups. */
  private overFinest(key: Expression, finest: Groups): Expression {
    const member = memberOf(key, this.grouping.numbers.columns[0]);
    const column = finest.keys.get(fingerprint(member));
    if (!column) return key.kind === 'Case' && member.kind !== 'Constant' ? key.args[2] : key;
    const value = retyped(column, member.type);
    return member === key ? value : { ...key, args: [key.args[0], value, key.args[2]] };
  }

  private merges(groups: Groups): AggregateCall[] {
    return this.partials.map((partial, at) => mergeOf(partial, groups.partials[at], this.planner.columns));
  }

  private aggregate(input: Plan, by: ReadonlyMap<string, Expression>, aggregates: readonly AggregateCall[]): Groups {
    const keys = new Map([...by].map(([member, value]) => [member, this.copyOf(value)]));
    const groupKeys = [...by].map(([member, value]) => ({ column: keys.get(member)!, value }));
    const plan: Plan = { kind: 'Aggregate', input, keys: groupKeys, aggregates };
    return { plan, keys, partials: aggregates.map((call) => call.column) };
  }

  /** Adds a WITH table for some groups to `tables`. Each call of `read` makes another reader of it. */
  private buffered(groups: Groups, tables: Omit<With, 'input'>[]): { keys: Groups['keys']; read: () => Groups } {
    const buffer = this.planner.columns.nextId();
    const name = `groups${tables.length + 1}`;
    const values = [...groups.keys.values(), ...groups.partials];
    tables.push({ kind: 'With', buffer, name, source: { plan: groups.plan, values } });
    const read = (): Groups => {
      const copies = values.map((value) => this.copyOf(value));
      return {
        plan: { kind: 'Reuse', buffer, name, columns: copies.map((column, slot) => ({ column, slot })) },
        keys: new Map([...groups.keys.keys()].map((member, slot) => [member, copies[slot]])),
        partials: copies.slice(groups.keys.size),
      };
    };
    return { keys: groups.keys, read };
  }

  private copyOf(value: Expression): Column {
    const column = this.planner.columns.columnFor(value, value.kind === 'Column' ? value.name : 'key');
    this.planner.estimator.define(column, value);
    return column;
  }
}
