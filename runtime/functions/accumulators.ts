// The running state of each built-in aggregate for one group or window frame. aggregates.ts chooses among these
// classes. Generated code computes the common aggregates in line, and uses an accumulator for the others.

import { addExact } from '../types/exact.js';
import type { Accumulator } from '../types/operation.js';
import { checkDouble } from '../types/ranges.js';
import { checkLength } from '../types/text.js';
import type { Exact, Value } from '../types/types.js';

/** Turns the sum and the count of the values into the aggregate's result. */
type Finish = (sum: Exact, count: number) => Value;

export class Count implements Accumulator {
  private count = 0;

  add(): void {
    this.count++;
  }
  merge(later: this): void {
    this.count += later.count;
  }
  result(): Value {
    return this.count;
  }
}

/** SUM and AVG of integers and decimals. Only the final sum is range-checked, so row order cannot cause an overflow. */
export class ExactSum implements Accumulator {
  private sum: Exact = 0;
  private count = 0;

  constructor(private readonly finish: Finish) {}

  add(value: Value): void {
    this.sum = addExact(this.sum, value as Exact);
    this.count++;
  }
  merge(later: this): void {
    this.sum = addExact(this.sum, later.sum);
    this.count += later.count;
  }
  result(): Value {
    return this.count === 0 ? null : this.finish(this.sum, this.count);
  }
}

/** SUM and AVG of REAL and DOUBLE values. */
export class FloatSum implements Accumulator {
  private sum = 0;
  private count = 0;

  constructor(private readonly finish: (sum: number, count: number) => Value) {}

  add(value: Value): void {
    this.sum += value as number;
    this.count++;
  }
  merge(later: this): void {
    this.sum += later.sum;
    this.count += later.count;
  }
  result(): Value {
    return this.count === 0 ? null : this.finish(this.sum, this.count);
  }
}

/** MIN and MAX. Since FALSE is less than TRUE, these are also BOOL_AND and BOOL_OR. */
export class MinMax implements Accumulator {
  private best: Value = null;

  constructor(private readonly greatest: boolean) {}

  add(value: Value): void {
    const { best } = this;
    if (value !== null && (best === null || (this.greatest ? value > best : value < best))) this.best = value;
  }
  merge(later: this): void {
    this.add(later.best);
  }
  result(): Value {
    return this.best;
  }
}

/** MIN or MAX of a type that is compared by its keys. */
export class MinMaxByKey implements Accumulator {
  private best: string | null = null;
  private bestKey = '';

  constructor(
    private readonly greatest: boolean,
    private readonly keyOf: (value: string) => string,
  ) {}

  add(value: Value): void {
    if (value === null) return;
    const key = this.keyOf(value as string);
    if (this.best !== null && !(this.greatest ? key > this.bestKey : key < this.bestKey)) return;
    this.best = value as string;
    this.bestKey = key;
  }
  merge(later: this): void {
    this.add(later.best);
  }
  result(): Value {
    return this.best;
  }
}

/** STRING_AGG. Each value but the first is preceded by the separator from its own row. */
export class StringAgg implements Accumulator {
  private text: string | null = null;
  /** The first row's separator, which is needed if this text is merged after another. */
  private firstSeparator = '';

  constructor(private readonly format: (value: Value) => string) {}

  add(value: Value, separator: Value): void {
    this.append(this.format(value), (separator as string | null) ?? '');
  }
  merge(later: this): void {
    if (later.text !== null) this.append(later.text, later.firstSeparator);
  }
  result(): Value {
    return this.text;
  }

  private append(text: string, separator: string): void {
    if (this.text === null) {
      this.text = text;
      this.firstSeparator = separator;
    } else {
      checkLength(this.text.length + separator.length + text.length);
      this.text += separator + text;
    }
  }
}

/**
 * Variance and standard deviation, by Welford's algorithm: it sums squared distances from a running mean. A plain sum
 * of squares would lose its precision when the mean is large.
 */
export class Variance implements Accumulator {
  private count = 0;
  private mean = 0;
  private squares = 0;

  constructor(
    private readonly of: 'sample' | 'population',
    private readonly measure: 'variance' | 'deviation',
  ) {}

  add(value: Value): void {
    const distance = (value as number) - this.mean;
    this.count++;
    this.mean += distance / this.count;
    this.squares += distance * ((value as number) - this.mean);
  }
  merge(later: this): void {
    if (later.count === 0) return;
    const distance = later.mean - this.mean;
    const laterWeight = later.count / (this.count + later.count);
    this.squares += later.squares + this.count * laterWeight * distance * distance;
    this.mean += distance * laterWeight;
    this.count += later.count;
  }
  result(): Value {
    const degreesOfFreedom = this.of === 'sample' ? this.count - 1 : this.count;
    if (degreesOfFreedom <= 0) return null;
    const variance = checkDouble(this.squares / degreesOfFreedom);
    return this.measure === 'variance' ? variance : Math.sqrt(variance);
  }
}
