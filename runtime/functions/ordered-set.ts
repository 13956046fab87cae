// The ordered-set aggregates, which sort a group's values and then pick from them: the percentiles, MODE and MEDIAN. The
// binder passes the value of WITHIN GROUP (ORDER BY …) as the first argument, and any fraction as the second.

import { arrayOf, isArray, mapArray } from '../types/array-values.js';
import { addIntervals, multiplyInterval, subtractIntervals } from '../types/interval-arithmetic.js';
import { fail, SqlState } from '../types/errors.js';
import type { Accumulator, Aggregation } from '../types/operation.js';
import { checkDouble } from '../types/ranges.js';
import { compareValues } from '../types/sorting.js';
import { DOUBLE, isNumeric, isOrdered, keyFunctionOf, TEXT, type SqlType, type Value } from '../types/types.js';

type KeyOf = (value: Value) => Value;
/** Computes an aggregate from one or more sorted values. */
type Pick = (sorted: Sorted, fraction: Value) => Value;

/** Up to this many new values are inserted among the sorted ones, as a running window adds them, instead of sorting all. */
const FEW_VALUES = 16;

const itself: KeyOf = (value) => value;

/** A group's values. They are sorted only when a result is asked for. */
class Sorted implements Accumulator {
  private values: Value[] = [];
  private sortedCount = 0;
  private fraction: Value = 0.5;

  constructor(
    private readonly pick: Pick,
    private readonly descending: boolean,
    readonly keyOf: KeyOf,
  ) {}

  get count(): number {
    return this.values.length;
  }

  /** The value at a position in the order that the query asks for. */
  at(position: number): Value {
    return this.values[this.descending ? this.values.length - 1 - position : position];
  }

  add(value: Value, fraction: Value = 0.5): void {
    this.values.push(value);
    this.fraction = fraction;
  }

  result(): Value {
    const { fraction } = this;
    if (this.count === 0 || fraction === null) return null;
    if (this.count - this.sortedCount <= FEW_VALUES) this.insertNew();
    else this.values = sortAll(this.values, this.keyOf);
    this.sortedCount = this.count;
    return this.pick(this, fraction);
  }

  private insertNew(): void {
    const { values, keyOf } = this;
    for (const value of values.splice(this.sortedCount)) {
      const key = keyOf(value);
      let low = 0;
      for (let high = values.length; low < high;) {
        const middle = (low + high) >>> 1;
        if (compareValues(keyOf(values[middle]), key) <= 0) low = middle + 1;
        else high = middle;
      }
      values.splice(low, 0, value);
    }
  }
}

function sortAll(values: Value[], keyOf: KeyOf): Value[] {
  if (keyOf !== itself) {
    const keyed = values.map((value) => ({ value, key: keyOf(value) }));
    return keyed.sort((a, b) => compareValues(a.key, b.key)).map(({ value }) => value);
  }
  if (!values.every((value) => typeof value === 'number')) return values.sort(compareValues);
  // A typed array sorts without calling a comparator.
  const numbers = new Float64Array(values).sort();
  for (let at = 0; at < numbers.length; at++) values[at] = numbers[at];
  return values;
}

function checked(given: Value): number {
  const fraction = given as number;
  if (fraction >= 0 && fraction <= 1) return fraction;
  return fail(SqlState.VALUE_OUT_OF_RANGE, `A percentile's fraction must be between 0 and 1, not ${fraction}`);
}

/** Interpolates between the two numbers or intervals that are nearest to the fraction. */
const continuous: Pick = (sorted, fraction) => {
  const position = checked(fraction) * (sorted.count - 1);
  const share = position - Math.floor(position);
  const first = sorted.at(Math.floor(position));
  const second = sorted.at(Math.ceil(position));
  if (share === 0) return first;
  if (typeof first === 'number') return checkDouble(first + share * ((second as number) - first));
  return addIntervals(first as string, multiplyInterval(subtractIntervals(second as string, first as string), share));
};

/** The first value whose cumulative share of the rows reaches the fraction. */
const discrete: Pick = (sorted, fraction) => sorted.at(Math.max(0, Math.ceil(checked(fraction) * sorted.count) - 1));

/** The most frequent value, or the first of several. */
const mostFrequent: Pick = (sorted) => {
  let best = 0;
  let bestLength = 0;
  for (let start = 0, end = 1; start < sorted.count; start = end++) {
    const key = sorted.keyOf(sorted.at(start));
    while (end < sorted.count && sorted.keyOf(sorted.at(end)) === key) end++;
    if (end - start <= bestLength) continue;
    best = start;
    bestLength = end - start;
  }
  return sorted.at(best);
};

const isNumber = (type: SqlType): boolean => isNumeric(type) || type.name === 'NULL';

function asContinuous(type: SqlType): SqlType | undefined {
  if (type.name === 'INTERVAL') return type;
  return isNumber(type) ? DOUBLE : undefined;
}

function asItself(type: SqlType): SqlType | undefined {
  if (type.name === 'NULL') return TEXT;
  return isOrdered(type) ? type : undefined;
}

/** Defines an aggregate of `arity` arguments. `typeOf` gives the type in which its values are kept and returned. */
function orderedSet(pick: Pick, arity: 1 | 2, typeOf: (type: SqlType) => SqlType | undefined) {
  return (args: readonly SqlType[], descending = false): Omit<Aggregation, 'name'> | undefined => {
    const type = args.length === arity && typeOf(args[0]);
    if (!type) return undefined;
    const keyOf = (keyFunctionOf(type) as KeyOf | undefined) ?? itself;
    const resolved = (params: SqlType[], result: SqlType, finish: Pick) => ({
      params,
      result,
      keepsRows: true,
      create: () => new Sorted(finish, descending, keyOf),
    });
    if (args.slice(1).every(isNumber)) return resolved([type, DOUBLE].slice(0, arity), type, pick);
    if (!isArray(args[1]) || !isNumber(args[1].element) || isArray(type)) return undefined;
    // An array of fractions gives an array of results, from one sort.
    return resolved([type, arrayOf(DOUBLE)], arrayOf(type), (sorted, fractions) =>
      mapArray(fractions as string, (fraction: Value) => pick(sorted, fraction), type),
    );
  };
}

/** The aggregates that must be written with WITHIN GROUP. */
export const withinGroupAggregates = {
  PERCENTILE_CONT: orderedSet(continuous, 2, asContinuous),
  PERCENTILE_DISC: orderedSet(discrete, 2, asItself),
  MODE: orderedSet(mostFrequent, 1, asItself),
};

export const median = orderedSet(continuous, 1, asContinuous);
