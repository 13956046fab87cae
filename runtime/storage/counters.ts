// The current values of sequences and identity columns. They are kept outside the catalog and the undo log, so that a
// rollback never hands out a value twice. Generated code draws from them.

import type { Counter } from '../catalog/descriptors.js';
import { fail, SqlState } from '../types/errors.js';
import { addExact, toExact } from '../types/exact.js';
import type { Exact } from '../types/types.js';

/** A counter's definition, as numbers. */
export interface CounterRule {
  readonly id: number;
  /** For messages. */
  readonly label: string;
  readonly start: Exact;
  readonly increment: Exact;
  readonly min: Exact;
  readonly max: Exact;
  readonly cycle: boolean;
}

export function ruleOf(counter: Counter, label: string): CounterRule {
  const [start, increment, min, max] = [counter.start, counter.increment, counter.min, counter.max].map((text) =>
    toExact(BigInt(text)),
  );
  return { id: counter.id, label, start, increment, min, max, cycle: counter.cycle };
}

/** The positions of sequences and identity columns. They are outside transactions: a value once drawn stays drawn. */
export class Counters {
  /** The last value that each counter gave. One that has given none is absent. */
  readonly last: Map<number, Exact>;
  /** The counters that have changed since a commit last recorded them. */
  readonly unrecorded = new Set<number>();

  constructor(last?: Iterable<readonly [number, Exact]>) {
    this.last = new Map(last);
  }

  draw(rule: CounterRule): Exact {
    const value = this.peek(rule);
    if (value === null) fail(SqlState.SEQUENCE_EXHAUSTED, `${rule.label} has no more values`);
    this.set(rule.id, value);
    return value;
  }

  /** The value that `draw` would give, or `null` if there is none left. */
  peek(rule: CounterRule): Exact | null {
    const last = this.last.get(rule.id);
    const value = last === undefined ? rule.start : addExact(last, rule.increment);
    if (value >= rule.min && value <= rule.max) return value;
    if (!rule.cycle) return null;
    return rule.increment > 0 ? rule.min : rule.max;
  }

  set(id: number, last: Exact | undefined): void {
    if (last === undefined) this.last.delete(id);
    else this.last.set(id, last);
    this.unrecorded.add(id);
  }
}
