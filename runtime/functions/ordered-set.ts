// The ordered-set aggregates, which sort a group's values and then pick from them: the percentiles, MODE and MEDIAN. The
// binder passes the value of WITHIN GROUP (ORDER BY …) as the first argument, and any fraction as the second.

import { fail, SqlState } from '../types/errors.js';
import type { Accumulator, Aggregation } from '../types/operation.js';
import { checkDouble } from '../types/ranges.js';
import { compareValues } from '../types/sorting.js';
import { DOUBLE, isNumeric, isOrdered, keyFunctionOf, TEXT, type SqlType, type Value } from '../types/types.js';

type KeyOf = (value: Value) => Value;
/** Computes an aggregate from one or more sorted values. */
type Pick = (sorted: Sorted, fraction: number) => Value;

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
    const fraction = this.fraction as number | null;
    if (this.count === 0 || fraction === null) return null;
    if (!(fraction >= 0 && fraction <= 1))
      fail(SqlState.VALUE_OUT_OF_RANGE, `A percentile's fraction must be between 0 and 1, not ${fraction}`);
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

/** Interpolates between the two values that are nearest to the fraction. */
const continuous: Pick = (sorted, fraction) => {
  const position = fraction * (sorted.count - 1);
  const first = sorted.at(Math.floor(position)) as number;
  const second = sorted.at(Math.ceil(position)) as number;
  return checkDouble(first + (position - Math.floor(position)) * (second - first));
};

/** The first value whose cumulative share of the rows reaches the fraction. */
const discrete: Pick = (sorted, fraction) => sorted.at(Math.max(0, Math.ceil(fraction * sorted.count) - 1));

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
const asDouble = (type: SqlType): SqlType | undefined => (isNumber(type) ? DOUBLE : undefined);

function asItself(type: SqlType): SqlType | undefined {
  if (type.name === 'NULL') return TEXT;
  return isOrdered(type) ? type : undefined;
}

/** Defines an aggregate of `arity` arguments. `typeOf` gives the type in which its values are kept and returned. */
function orderedSet(pick: Pick, arity: 1 | 2, typeOf: (type: SqlType) => SqlType | undefined) {
  return (args: readonly SqlType[], descending = false): Omit<Aggregation, 'name'> | undefined => {
    const result = args.length === arity && args.slice(1).every(isNumber) && typeOf(args[0]);
    if (!result) return undefined;
    const keyOf = (keyFunctionOf(result) as KeyOf | undefined) ?? itself;
    const params = [result, DOUBLE].slice(0, arity);
    return { params, result, keepsRows: true, create: () => new Sorted(pick, descending, keyOf) };
  };
}

/** The aggregates that must be written with WITHIN GROUP. */
export const withinGroupAggregates = {
  PERCENTILE_CONT: orderedSet(continuous, 2, asDouble),
  PERCENTILE_DISC: orderedSet(discrete, 2, asItself),
  MODE: orderedSet(mostFrequent, 1, asItself),
};

export const median = orderedSet(continuous, 1, asDouble);
