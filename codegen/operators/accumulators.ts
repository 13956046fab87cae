import type * as ES from 'estree';
import { fingerprint } from '../../compiler/plan/expressions.js';
import type { Aggregate, AggregateCall } from '../../compiler/plan/nodes.js';
import { Totals } from '../../runtime/execution/operators/totals.js';
import { averageOf, checkDouble, checkExact, checkReal, isApproximate } from '../../runtime/types/index.js';
import { holds, compareByOrder } from '../conditions.js';
import { orNull, variable, type Operand } from '../operand.js';
import { negate, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';
import { Novelty } from './distinct.js';

/** The aggregates that take the same rows and arguments, and so share one evaluation, count and sum. */
interface Feed {
  readonly call: AggregateCall;
  /** Places among a group's totals. */
  count?: number;
  sum?: number;
  /** The aggregates that keep an array of their own, with an element for each group. */
  readonly others: { readonly call: AggregateCall; readonly array: Name }[];
  /** For DISTINCT. */
  readonly seen?: Novelty;
}

const MOST_PRESIZED = 1 << 16;

const nameOf = ({ aggregation }: AggregateCall): string => (aggregation.userDefined ? '' : aggregation.name);

/** The running state of an Aggregate's functions for all of its groups. */
export class Accumulators {
  private readonly builder: ClassBuilder;
  private readonly isGrouped: boolean;
  private readonly neverEmpty: boolean;
  /** How many groups there is room for at first. */
  private readonly groups: number;
  private readonly feeds = new Map<string, Feed>();
  private readonly feedOf = new Map<AggregateCall, Feed>();
  private readonly totals: Name;
  private width = 0;

  constructor(builder: ClassBuilder, node: Aggregate) {
    const { aggregates: calls, keys, emptyGroup, estimate } = node;
    const isGrouped = keys.length > 0;
    this.groups = isGrouped ? Math.ceil(Math.min(estimate?.rows ?? 1, MOST_PRESIZED)) : 1;
    this.builder = builder;
    this.neverEmpty = isGrouped && !emptyGroup;
    this.isGrouped = isGrouped;
    this.totals = builder.local('totals');
    let rowCount: number | undefined;
    for (const call of calls) {
      const { args, filter, distinct } = call;
      const key = [distinct, filter && fingerprint(filter), ...args.map(fingerprint)].join();
      if (!this.feeds.has(key))
        this.feeds.set(key, { call, others: [], seen: distinct ? new Novelty(builder, node, call) : undefined });
      const feed = this.feeds.get(key)!;
      this.feedOf.set(call, feed);
      const name = nameOf(call);
      if (name === 'SUM' || name === 'AVG') feed.sum ??= this.width++;
      // A group has a row, so a sum over all of its rows has a value.
      if (name === 'COUNT' || name === 'AVG' || (name === 'SUM' && !(this.neverEmpty && takesEveryRow(call)))) {
        feed.count ??= takesEveryRow(call) ? (rowCount ??= this.width++) : this.width++;
      } else if (name !== 'SUM') feed.others.push({ call, array: builder.local(call.column.name) });
    }
  }

  get bytesPerGroup(): number {
    return this.width * 16 + this.others.length * 64;
  }

  private get others(): Feed['others'] {
    return [...this.feeds.values()].flatMap((feed) => feed.others);
  }

  declare(): Code {
    const { builder, isGrouped } = this;
    const totals =
      this.width === 0 ? [] : js`const ${this.totals} = new ${builder.runtime(Totals)}(${this.width}, ${this.groups});`;
    const arrays = this.others.map(({ call, array }) => js`const ${array} = [${isGrouped ? [] : this.initial(call)}];`);
    const sets = [...this.feeds.values()].map(({ seen }) => seen?.declare());
    return js`${totals}; ${arrays}; ${sets};`;
  }

  open(group: Js): Code {
    const arrays = this.others.map(({ call, array }) => js`${array}.push(${this.initial(call)});`);
    return js`${this.width === 0 ? [] : js`${this.totals}.open(${group});`}; ${arrays};`;
  }

  /** Adds the current row to a group. */
  add(group: Js): Code {
    const code: ES.Statement[] = [];
    const place = this.places(group, code);
    const counted = new Set<number>();
    for (const feed of this.feeds.values()) {
      const isNew = feed.count !== undefined && counted.size < counted.add(feed.count).size;
      code.push(...this.feed(feed, group, place, isNew));
    }
    return code;
  }

  /** What must come between the last row and the results. */
  finish(): Code {
    return [...this.feeds.values()].flatMap(({ seen }) => seen?.flush ?? []);
  }

  results(group: Js, code: ES.Statement[]): [number, Operand][] {
    const place = this.places(group, code);
    return [...this.feedOf].map(([call, feed]) => [
      call.column.id,
      this.builder.copy(this.result(call, feed, group, place), call.column.name, code),
    ]);
  }

  private places(group: Js, code: ES.Statement[]): (slot: number) => Js {
    if (!this.isGrouped) return literal;
    if (this.width <= 1) return () => group;
    const at = this.builder.local('at');
    code.push(...js`const ${at} = ${group} * ${this.width};`);
    return (slot) => (slot === 0 ? at : expr`${at} + ${slot}`);
  }

  private initial(call: AggregateCall): Js {
    const name = nameOf(call);
    return name === 'MIN' || name === 'MAX'
      ? literal(null)
      : expr`${this.builder.constant(call.aggregation, call.column.name + ' function')}.create()`;
  }

  private feed(
    { call, count, sum, others, seen }: Feed,
    group: Js,
    place: (slot: number) => Js,
    counts: boolean,
  ): Code {
    const { builder, totals } = this;
    const code: ES.Statement[] = [];
    const usesOnce = others.length === 0 && !seen;
    const operands = call.args.map((arg) =>
      usesOnce ? builder.value(arg) : builder.keep(builder.value(arg), 'value', code),
    );
    const [first] = operands;
    const isNull = first?.isNull;
    let steps: Code = js`${counts ? expr`${totals}.values[${place(count!)}]++` : []};`;
    if (sum !== undefined) {
      const adding = isApproximate(call.args[0].type)
        ? expr`${totals}.values[${place(sum)}] += ${first.code}`
        : expr`${totals}.add(${place(sum)}, ${first.code})`;
      steps = js`${steps}; ${adding};`;
    }
    for (const other of others)
      steps = js`${steps}; ${this.step(other.call, expr`${other.array}[${group}]`, operands)};`;
    if (seen) {
      const onlyCounts = sum === undefined && others.length === 0;
      steps = onlyCounts ? seen.count(group, operands, totals, place(count!)) : when(seen.add(group, operands), steps);
    }
    code.push(...when(isNull && negate(isNull), steps, js`host.droppedNull = true;`));
    return when(call.filter && holds(builder, call.filter), code);
  }

  private step(call: AggregateCall, state: Js, operands: readonly Operand[]): Code {
    const name = nameOf(call);
    if (name === 'MIN' || name === 'MAX') {
      const { code } = operands[0];
      const isBetter = compareByOrder(this.builder, call.args[0].type, name === 'MIN' ? '<' : '>', code, state);
      return js`if (${state} === null || ${isBetter}) ${state} = ${code};`;
    }
    const keepsRows = name === 'STRING_AGG' || call.aggregation.name.endsWith(' ORDERED');
    const cost = keepsRows
      ? js`host.grow(64);`
      : call.aggregation.userDefined
        ? js`if ((host.iterationsUntilPoll -= 256) < 0) host.poll();`
        : [];
    return js`${cost}; ${state}.add(${operands.map(orNull)});`;
  }

  private result(call: AggregateCall, { count, sum, others }: Feed, group: Js, place: (slot: number) => Js): Operand {
    const { builder, totals } = this;
    const name = nameOf(call);
    const { result } = call.aggregation;
    const own = others.find((other) => other.call === call);
    if (own)
      return name === 'MIN' || name === 'MAX'
        ? variable(expr`${own.array}[${group}]`, true)
        : builder.nullable(expr`${own.array}[${group}].result()`);
    const rows = count === undefined ? undefined : expr`${totals}.values[${place(count)}]`;
    if (name === 'COUNT') return { code: rows!, bound: 2 ** 48 };
    const input = call.args[0].type;
    const total = isApproximate(input) ? expr`${totals}.values[${place(sum!)}]` : expr`${totals}.exact(${place(sum!)})`;
    const isNull = this.neverEmpty && takesEveryRow(call) ? undefined : expr`${rows} === 0`;
    if (name === 'AVG')
      return { code: expr`${builder.constant(averageOf(input, result), 'average')}(${total}, ${rows})`, isNull };
    if (isApproximate(input))
      return { code: expr`${builder.runtime(result.name === 'REAL' ? checkReal : checkDouble)}(${total})`, isNull };
    return {
      code: expr`${builder.runtime(checkExact)}(${total}, ${builder.once(`type ${result.name}${result.scale}`, () => builder.constant(result, `${result.name} type`))})`,
      isNull,
    };
  }
}

const takesEveryRow = ({ args, filter, distinct }: AggregateCall): boolean =>
  !filter && !distinct && !args[0]?.nullable;
