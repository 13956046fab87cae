import { addExact } from '../types/exact.js';
import type { Accumulator } from '../types/operation.js';
import { checkDouble } from '../types/ranges.js';
import { checkLength } from '../types/text.js';
import type { Exact, Value } from '../types/types.js';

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

/** Unbounded until it is finished, so that the order of the rows cannot cause an overflow. */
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

/** The least or the greatest value. On truth values, those are AND and OR. */
export class Extreme implements Accumulator {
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

/** Each value but the first is preceded by its own row's separator. */
export class Joiner implements Accumulator {
  private text: string | null = null;
  private firstSeparator = '';

  constructor(private readonly spell: (value: Value) => string) {}

  add(value: Value, separator: Value): void {
    this.append(this.spell(value), (separator as string | null) ?? '');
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

/** Sums squared distances from a running mean, because a sum of squares cancels badly when the mean is large. */
export class Spread implements Accumulator {
  private count = 0;
  private mean = 0;
  private squares = 0;

  constructor(
    private readonly of: 'sample' | 'population',
    private readonly measure: 'variance' | 'deviation',
  ) {}

  add(value: Value): void {
    const distance = (value as number) - this.mean;
    this.mean += distance / ++this.count;
    this.squares += distance * ((value as number) - this.mean);
  }
  merge(later: this): void {
    if (later.count === 0) return;
    const distance = later.mean - this.mean;
    const share = later.count / (this.count + later.count);
    this.squares += later.squares + this.count * share * distance * distance;
    this.mean += distance * share;
    this.count += later.count;
  }
  result(): Value {
    const freedom = this.of === 'sample' ? this.count - 1 : this.count;
    if (freedom <= 0) return null;
    const variance = checkDouble(this.squares / freedom);
    return this.measure === 'variance' ? variance : Math.sqrt(variance);
  }
}
