// Emits the duplicate elimination of a DISTINCT aggregate such as COUNT(DISTINCT x), for accumulators.ts. The arguments
// become one integer, and a `PairSet` holds the pairs of a group and such an integer that have been seen. The
// statistics decide whether that set may be a bitmap.
import type { Aggregate, AggregateCall } from '../../compiler/plan/nodes.js';
import { PairSet } from '../../runtime/execution/operators/pair-set.js';
import { representationOf } from '../../runtime/types/index.js';
import { BYTES_PER_KEY, KeyCoder, spanFor } from '../keys.js';
import type { Operand } from '../operand.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** A bitmap pays while it has no more bits than this for each row that is looked up in it. */
const BITS_PER_ROW = 64;
const MOST_BITS = 1 << 28;

/** Emits the test of whether a row's arguments are new to its group. */
export class DistinctFilter {
  /** The code that must run after the last row, if `count` was used. */
  flush: Code = [];
  /** Numbers the arguments. Undefined if they are one integer that is used as it is. */
  private readonly coder: KeyCoder | undefined;
  /** The `PairSet`. Undefined if there is only one group, where an argument is new exactly when its number is. */
  private readonly pairs: Name | undefined;
  /** The arguments that size the set's bitmap, or none if it would be too sparse. */
  private readonly bitmap: readonly number[];

  constructor(
    private readonly builder: ClassBuilder,
    { keys, estimate, input }: Aggregate,
    { args, spread }: AggregateCall,
  ) {
    const rows = input.estimate?.rows ?? 1;
    const groups = keys.length > 0 ? spanFor(estimate?.rows ?? 1) : 1;
    const fits = (span: number): boolean => groups * span <= Math.min(rows * BITS_PER_ROW + 512, MOST_BITS);
    // Rows whose first argument is NULL never get here, so a nullable integer counts as an integer.
    const isInt = representationOf(args[0].type) === 'int';
    const { distinct = rows, denseRange: window } = spread ?? {};
    const valueRange = isInt && args.length === 1 && window && { base: window.min, span: window.max - window.min + 1 };
    const idRange = { base: 0, span: spanFor(distinct) };
    let range: typeof idRange | undefined;
    if (valueRange && fits(valueRange.span)) range = valueRange;
    else if (fits(idRange.span)) range = idRange;
    this.bitmap = range ? [groups, range.base, range.span] : [];
    const isUsedAsIs = range ? range === valueRange : isInt && args.length === 1 && keys.length > 0;
    const parts = args.map((_, at) => (at === 0 ? { isInt, spread } : { isInt: false }));
    this.coder = isUsedAsIs ? undefined : new KeyCoder(builder, 'seenValues', parts, true, rows);
    this.pairs = isUsedAsIs || keys.length > 0 ? builder.local('seen') : undefined;
  }

  declare(): Code {
    const { builder, coder, pairs } = this;
    const numbering = coder && js`${coder.declare()}; ${builder.watch(coder.table, BYTES_PER_KEY)};`;
    if (!pairs) return numbering!;
    const set = expr`new ${builder.runtime(PairSet)}(host, ${this.bitmap})`;
    return js`
      ${numbering};
      const ${pairs} = ${set};
      ${builder.watch(expr`${pairs}.others`, BYTES_PER_KEY)};`;
  }

  /** Emits a test that records the arguments, and is true if they are new to the group. */
  add(group: Js, operands: readonly Operand[]): Js {
    const { coder, pairs } = this;
    const value = this.valueOf(operands);
    return pairs ? expr`${pairs}.add(${group}, ${value})` : expr`${coder!.table}.size === ${value}`;
  }

  /**
   * Like `add`, for an aggregate that only counts. The counting is batched, so the total is right only after `flush`.
   */
  count(group: Js, operands: readonly Operand[], totals: Name, place: Js): Code {
    if (!this.pairs) return js`if (${this.add(group, operands)}) ${totals}.values[${place}]++;`;
    this.flush = js`${this.pairs}.flush(${totals});`;
    return js`${this.pairs}.count(${group}, ${this.valueOf(operands)}, ${totals}, ${place});`;
  }

  private valueOf(operands: readonly Operand[]): Js {
    return this.coder ? this.coder.add(operands) : operands[0].code;
  }
}
