// Emits the running state of an Aggregate's functions, for aggregate.ts. COUNT, SUM, AVG, and the MIN and MAX of numbers are
// doubles in one `Totals` array, side by side for each group, which totals.ts updates. Any other MIN or MAX keeps an array
// of values, and every other function an array of accumulator objects. Functions of the same arguments share their work:
// SUM(x) and AVG(x) keep one sum.
import type * as ES from 'estree';
import { fingerprint } from '../../compiler/plan/expressions.js';
import type { Aggregate, AggregateCall } from '../../compiler/plan/nodes.js';
import { FRACTION_SUM_WIDTH, Totals } from '../../runtime/execution/operators/totals.js';
import { FRACTION_PLACES } from '../../runtime/types/fractions.js';
import {
  averageOf,
  checkDouble,
  checkExact,
  checkReal,
  isApproximate,
  representationOf,
  type SqlType,
} from '../../runtime/types/index.js';
import { holds, compareByOrder } from '../conditions.js';
import { compareFractions, copyUndivided, quotient, termsOf } from '../fractions.js';
import { boundOf, orNull, variable, type Operand } from '../operand.js';
import { withTextBound } from '../stored-strings.js';
import { binary, negate, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';
import { DistinctFilter } from './distinct.js';
import { localsFor, type SegmentLocals } from './segment-locals.js';
import { addToSum, updateExtreme, type Total } from './totals.js';

/**
 * The aggregates that have the same arguments, FILTER and DISTINCT. They share one evaluation, one count and one sum.
 */
interface SharedInput {
  readonly call: AggregateCall;
  /** The positions of the count and the sum among a group's totals. */
  count?: number;
  sum?: number;
  /** The positions of a numeric MIN and MAX. */
  readonly extremes: Map<'MIN' | 'MAX', number>;
  /** The aggregates that keep an array of their own, with an element for each group. */
  readonly others: { readonly call: AggregateCall; readonly array: Name }[];
  /** For DISTINCT: filters out the arguments that the group has already seen. */
  readonly seen?: DistinctFilter;
}

/** The most groups for which totals are allocated in advance, whatever the estimate. */
const MAX_PRESIZED_GROUPS = 1 << 16;

/**
 * The function's name, or '' for a user's aggregate, which must not be mistaken for a built-in one of the same name.
 */
const builtInNameOf = ({ aggregation }: AggregateCall): string => (aggregation.userDefined ? '' : aggregation.name);

/** Emits the state of an Aggregate's functions for all of its groups. */
export class Accumulators {
  private readonly builder: ClassBuilder;
  private readonly isGrouped: boolean;
  /** Whether every group has at least one row. */
  private readonly neverEmpty: boolean;
  /** How many groups there is room for at first. */
  private readonly groups: number;
  private readonly inputs = new Map<string, SharedInput>();
  private readonly inputOf = new Map<AggregateCall, SharedInput>();
  private readonly totals: Name;
  /** How many totals each group has. */
  private width = 0;
  /** Without groups: the variables that hold the totals while a segment is scanned, if that can be done. */
  private readonly locals: SegmentLocals | undefined;

  constructor(builder: ClassBuilder, node: Aggregate) {
    const { aggregates: calls, keys, emptyGroup, estimate } = node;
    const isGrouped = keys.length > 0;
    this.groups = isGrouped ? Math.ceil(Math.min(estimate?.rows ?? 1, MAX_PRESIZED_GROUPS)) : 1;
    this.builder = builder;
    this.neverEmpty = isGrouped && !emptyGroup;
    this.isGrouped = isGrouped;
    this.totals = builder.local('totals');
    this.locals = isGrouped ? undefined : localsFor(builder, node.input);
    let rowCount: number | undefined;
    for (const call of calls) {
      const { args, filter, distinct } = call;
      const key = [
        distinct,
        call.aggregation.keepsNulls,
        filter && fingerprint(filter),
        ...args.map(fingerprint),
      ].join();
      if (!this.inputs.has(key))
        this.inputs.set(key, {
          call,
          extremes: new Map(),
          others: [],
          seen: distinct ? new DistinctFilter(builder, node, call) : undefined,
        });
      const input = this.inputs.get(key)!;
      this.inputOf.set(call, input);
      const name = builtInNameOf(call);
      if ((name === 'SUM' || name === 'AVG') && input.sum === undefined) {
        input.sum = this.width;
        this.width += sumsFractions(call) ? FRACTION_SUM_WIDTH : 1;
      }
      // SUM needs a count only to tell whether its result is NULL, which it can't be if it takes every row of a group.
      if (name === 'COUNT' || name === 'AVG' || (name === 'SUM' && !(this.neverEmpty && takesEveryRow(call)))) {
        if (takesEveryRow(call)) {
          rowCount ??= this.width++;
          input.count ??= rowCount;
        } else input.count ??= this.width++;
      } else if ((name === 'MIN' || name === 'MAX') && builder.isHot && isPlainNumber(call.args[0].type)) {
        if (!input.extremes.has(name)) input.extremes.set(name, this.width++);
      } else if (name !== 'SUM') input.others.push({ call, array: builder.local(call.column.name) });
    }
  }

  get bytesPerGroup(): number {
    return this.width * 16 + this.others.length * 64;
  }

  private get others(): SharedInput['others'] {
    return [...this.inputs.values()].flatMap((input) => input.others);
  }

  declare(): Code {
    const { builder, isGrouped } = this;
    const totals =
      this.width === 0 ? [] : js`const ${this.totals} = new ${builder.runtime(Totals)}(${this.width}, ${this.groups});`;
    const arrays = this.others.map(({ call, array }) => js`const ${array} = [${isGrouped ? [] : this.initial(call)}];`);
    const sets = [...this.inputs.values()].map(({ seen }) => seen?.declare());
    return js`${totals}; ${isGrouped ? [] : this.startExtremes(literal(0))}; ${arrays}; ${sets};`;
  }

  /** Emits the creation of a new group's state. */
  addGroup(group: Js): Code {
    const arrays = this.others.map(({ call, array }) => js`${array}.push(${this.initial(call)});`);
    return js`${this.width === 0 ? [] : js`${this.totals}.open(${group});`}; ${this.startExtremes(group)}; ${arrays};`;
  }

  /** Emits the start of a group's numeric MINs and MAXs, which is an infinity: no SQL value is one. */
  private startExtremes(group: Js): Code {
    const extremes = [...this.inputs.values()].flatMap((input) => [...input.extremes]);
    if (extremes.length === 0) return [];
    const code: ES.Statement[] = [];
    const position = this.positions(group, code);
    for (const [name, slot] of extremes)
      code.push(...js`${this.totals}.values[${position(slot)}] = ${noExtreme(name)};`);
    return code;
  }

  /** Emits the code that adds the current row to a group. */
  add(group: Js): Code {
    const code: ES.Statement[] = [];
    const position = this.positions(group, code);
    const counted = new Set<number>();
    for (const input of this.inputs.values()) {
      // Several inputs may share the count of rows. Only the first of them increments it.
      const isNew = input.count !== undefined && counted.size < counted.add(input.count).size;
      code.push(...this.accumulate(input, group, position, isNew));
    }
    return code;
  }

  /** Emits the code that must run between the last row and the results. */
  finish(): Code {
    return [...this.inputs.values()].flatMap(({ seen }) => seen?.flush ?? []);
  }

  /** Evaluates a group's results into variables, declared in `code`, and returns their bindings. */
  results(group: Js, code: ES.Statement[]): [number, Operand][] {
    const position = this.positions(group, code);
    return [...this.inputOf].map(([call, input]) => [
      call.column.id,
      copyUndivided(this.builder, this.result(call, input, group, position), call.column.name, code),
    ]);
  }

  /** Returns a function that emits the index of one of this group's totals. */
  private positions(group: Js, code: ES.Statement[]): (slot: number) => Js {
    if (!this.isGrouped) return literal;
    if (this.width <= 1) return () => group;
    const at = this.builder.local('at');
    code.push(...js`const ${at} = ${group} * ${this.width};`);
    return (slot) => (slot === 0 ? at : expr`${at} + ${slot}`);
  }

  /** Passes an exact result type to the class, once for all the sums that have it. */
  private typeConstant(type: SqlType): Name {
    const { builder } = this;
    return builder.once(`type ${type.name}${type.precision},${type.scale}`, () =>
      builder.constant(type, `${type.name} type`),
    );
  }

  private initial(call: AggregateCall): Js {
    const name = builtInNameOf(call);
    return name === 'MIN' || name === 'MAX'
      ? literal(null)
      : expr`${this.builder.constant(call.aggregation, call.column.name + ' function')}.create()`;
  }

  /** Emits the update of all the aggregates that share an input. A NULL first argument skips the row. */
  private accumulate(
    { call, count, sum, extremes, others, seen }: SharedInput,
    group: Js,
    position: (slot: number) => Js,
    incrementsCount: boolean,
  ): Code {
    const { builder, totals } = this;
    const code: ES.Statement[] = [];
    const total = (slot: number, hint: string): Total => {
      const stored = expr`${totals}.values[${position(slot)}]`;
      return { totals, position: position(slot), cell: this.locals?.holding(slot, stored, hint) ?? stored };
    };
    const usesOnce = others.length === 0 && extremes.size === 0 && !seen;
    const operands = call.args.map((arg) => {
      const operand = builder.value(arg);
      if (usesOnce) return operand;
      return operand.fraction && !seen
        ? copyUndivided(builder, operand, 'value', code)
        : builder.keep(operand, 'value', code);
    });
    const [first] = operands;
    const isNull = call.aggregation.keepsNulls ? undefined : first?.isNull;
    const onlyCounts = seen !== undefined && sum === undefined && others.length === 0 && extremes.size === 0;
    let steps: Code = incrementsCount && !onlyCounts ? js`${total(count!, 'count').cell}++;` : [];
    if (sum !== undefined) {
      const { type } = call.args[0];
      let adding: Code;
      if (sumsFractions(call)) adding = js`${totals}.addFraction(${position(sum)}, ${termsOf(first)}, ${type.scale});`;
      else if (!isApproximate(type) && this.locals?.cannotOverflow(first.bound))
        adding = js`${this.locals.subtotal(totals, sum)} += ${first.code};`;
      else adding = addToSum(builder, total(sum, 'sum'), first, type);
      steps = js`${steps}; ${adding};`;
    }
    for (const [name, slot] of extremes)
      steps = js`${steps}; ${updateExtreme(builder, total(slot, name), first, call.args[0].type, name === 'MAX')};`;
    for (const other of others)
      steps = js`${steps}; ${this.step(other.call, expr`${other.array}[${group}]`, operands)};`;
    if (seen) {
      steps = onlyCounts
        ? seen.count(group, operands, totals, position(count!))
        : when(seen.add(group, operands), steps);
    }
    code.push(...when(isNull && negate(isNull), steps, js`host.droppedNull = true;`));
    return when(call.filter && holds(builder, call.filter), code);
  }

  /** Emits the update of an aggregate that keeps its own state. */
  private step(call: AggregateCall, state: Js, operands: readonly Operand[]): Code {
    const name = builtInNameOf(call);
    if (name === 'MIN' || name === 'MAX') {
      const { code } = operands[0];
      const operator = name === 'MIN' ? '<' : '>';
      let isBetter = operands[0].fraction
        ? binary(operator, compareFractions(this.builder, operands[0], { code: state }), literal(0))
        : compareByOrder(this.builder, call.args[0].type, operator, operands[0], { code: state });
      if (!this.isGrouped) isBetter = withTextBound(this.builder, operands[0], operator, state, isBetter);
      if (representationOf(call.args[0].type) !== 'string' || this.builder.isRepeated) {
        return js`if (${state} === null || ${isBetter}) ${state} = ${code};`;
      }
      // A group holds one string at a time, so its first stands for all in the memory limit.
      return js`
        if (${state} === null) ${state} = host.accountString(${code});
        else if (${isBetter}) ${state} = ${code};`;
    }
    let accounting: Code = [];
    if (keepsRows(call)) accounting = js`host.accountBytes(64);`;
    else if (call.aggregation.userDefined) accounting = js`if ((host.iterationsUntilPoll -= 256) < 0) host.poll();`;
    const values = operands.map((operand, at) => {
      const isKeptString =
        keepsRows(call) && at < call.args.length && representationOf(call.args[at].type) === 'string';
      return isKeptString ? expr`host.accountString(${orNull(operand)})` : orNull(operand);
    });
    return js`${accounting}; ${state}.add(${values});`;
  }

  private result(
    call: AggregateCall,
    { count, sum, extremes, others }: SharedInput,
    group: Js,
    position: (slot: number) => Js,
  ): Operand {
    const { builder, totals } = this;
    const name = builtInNameOf(call);
    const { result } = call.aggregation;
    const own = others.find((other) => other.call === call);
    if (own)
      return name === 'MIN' || name === 'MAX'
        ? variable(expr`${own.array}[${group}]`, true)
        : builder.nullable(expr`${own.array}[${group}].result()`);
    if (name === 'MIN' || name === 'MAX') {
      const at = position(extremes.get(name)!);
      const stored = expr`${totals}.values[${at}]`;
      const isNull = this.neverEmpty && takesEveryRow(call) ? undefined : binary('===', stored, noExtreme(name));
      const representation = representationOf(result);
      if (representation === 'float') return { code: stored, isNull };
      const code = representation === 'int' ? expr`${stored} | 0` : expr`${totals}.extreme(${at})`;
      return { code, isNull, bound: boundOf(result) };
    }
    const rows = count === undefined ? undefined : expr`${totals}.values[${position(count)}]`;
    if (name === 'COUNT') return { code: rows!, bound: 2 ** 48 };
    const argumentType = call.args[0].type;
    let total = expr`${totals}.exact(${position(sum!)})`;
    if (isApproximate(argumentType)) total = expr`${totals}.values[${position(sum!)}]`;
    else if (sumsFractions(call)) total = expr`${totals}.sumOfFractions(${position(sum!)}, ${argumentType.scale})`;
    const isNull = this.neverEmpty && takesEveryRow(call) ? undefined : expr`${rows} === 0`;
    if (name === 'AVG') {
      const average = builder.constant(averageOf(argumentType, result), 'average');
      if (result.name !== 'DECIMAL') return { code: expr`${average}(${total}, ${rows})`, isNull };
      return quotient(builder, average, [{ code: total, isNull }, { code: rows! }], argumentType.scale, result);
    }
    if (isApproximate(argumentType))
      return { code: expr`${builder.runtime(result.name === 'REAL' ? checkReal : checkDouble)}(${total})`, isNull };
    return {
      code: expr`${builder.runtime(checkExact)}(${total}, ${this.typeConstant(result)})`,
      isNull,
    };
  }
}

/** Whether a SUM or AVG is of values that may come as fractions. */
const sumsFractions = ({ args }: AggregateCall): boolean => args[0].type.scale >= FRACTION_PLACES;

/** Whether a type's values are numbers that never come as fractions. */
const isPlainNumber = (type: SqlType): boolean =>
  ['int', 'float', 'exact'].includes(representationOf(type)) && type.scale < FRACTION_PLACES;

const noExtreme = (name: 'MIN' | 'MAX'): Js => (name === 'MIN' ? literal(Infinity) : expr`-Infinity`);

/** Whether an aggregate skips no row: it has no FILTER or DISTINCT, and its argument is never NULL. */
const takesEveryRow = ({ args, filter, distinct }: AggregateCall): boolean =>
  !filter && !distinct && !args[0]?.nullable;

/** Whether an aggregate holds every value that it is given. */
export function keepsRows(call: AggregateCall): boolean {
  return call.aggregation.keepsRows === true;
}
