// Emits the duplicate elimination of a DISTINCT aggregate such as COUNT(DISTINCT x), for accumulators.ts. The arguments
// become one integer, and a `PairSet` holds the pairs of a group and such an integer that have been seen. That
// set is a bitmap. If the statistics say that it would be too sparse, the group and the arguments are hashed together.
import type { Aggregate, AggregateCall } from '../../compiler/plan/nodes.js';
import { PairSet } from '../../runtime/execution/operators/pair-set.js';
import { isInt, keyPartOf, rangeOf, spanFor, type KeyPart, type Range } from '../key-parts.js';
import { BYTES_PER_KEY, KeyCoder } from '../keys.js';
import type { Operand } from '../operand.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** A bitmap pays while it has no more bits than this for each row that is looked up in it. */
const BITS_PER_ROW = 64;
/** A bitmap of this many bits is cheap enough however few rows there are. */
const FREE_BITS = 512;
/** A bitmap that is indexed by ids has room for this many times the estimated number of distinct values. */
const ESTIMATE_MARGIN = 16;
const MAX_BITS = 1 << 28;

/** Emits the test of whether a row's arguments are new to its group. */
export class DistinctFilter {
  /** The code that must run after the last row, if `count` was used. */
  flush: Code = [];
  /** Gives each distinct list of arguments an id. Undefined if a single integer argument serves as its own id. */
  private readonly coder: KeyCoder | undefined;
  /** The `PairSet`. Undefined if the arguments are new exactly when their id is: there is one group, or it is in the key. */
  private readonly pairs: Name | undefined;
  private readonly hasGroupInKey: boolean;
  /** The `groups`, `base` and `span` for the set's constructor. Empty if a bitmap would be too sparse. */
  private readonly bitmapSize: readonly number[];

  constructor(
    private readonly builder: ClassBuilder,
    { keys, estimate, input }: Aggregate,
    { args, spread, aggregation }: AggregateCall,
  ) {
    const rows = input.estimate?.rows ?? 1;
    const groups = keys.length > 0 ? spanFor(estimate?.rows ?? 1) : 1;
    const widestSpan = Math.floor(Math.min(rows * BITS_PER_ROW + FREE_BITS, MAX_BITS) / groups);
    const fits = (span: number): boolean => span <= widestSpan;
    // Rows whose first argument is NULL get here only for an aggregate that keeps them.
    const parts = args.map((arg, at): KeyPart =>
      at === 0 ? { ...keyPartOf([arg], arg.nullable && aggregation.keepsNulls === true), spread } : keyPartOf([arg]),
    );
    const isOneInt = isInt(parts[0]) && args.length === 1;
    const { distinct = rows, denseRange } = spread ?? {};
    // The bitmap is indexed by the values themselves if their range is narrow enough, and otherwise by their ids.
    const valueRange = isOneInt ? rangeOf(denseRange) : undefined;
    let range: Range | undefined;
    if (valueRange && fits(valueRange.span)) range = valueRange;
    // Ids fill the bitmap from its start, so room for many more than the estimate costs little.
    else if (fits(spanFor(distinct)))
      range = { base: 0, span: Math.min(spanFor(distinct * ESTIMATE_MARGIN), widestSpan) };
    this.bitmapSize = range ? [groups, range.base, range.span] : [];
    // Without a bitmap, ids would only add a second lookup. So the group and the arguments are one key.
    this.hasGroupInKey = !range && keys.length > 0;
    if (this.hasGroupInKey) {
      const expected = Math.min(rows, groups * distinct);
      this.coder = new KeyCoder(builder, 'seen', [{ form: 'int', nullable: false }, ...parts], true, rows, expected);
      return;
    }
    const isUsedAsIs = range !== undefined && range === valueRange;
    this.coder = isUsedAsIs ? undefined : new KeyCoder(builder, 'seenValues', parts, true, rows, distinct);
    this.pairs = isUsedAsIs || keys.length > 0 ? builder.local('seen') : undefined;
  }

  declare(): Code {
    const { builder, coder, pairs } = this;
    const numbering = coder && js`${coder.declare()}; ${builder.watch(coder.table, BYTES_PER_KEY)};`;
    if (!pairs) return numbering!;
    const set = expr`new ${builder.runtime(PairSet)}(host, ${this.bitmapSize})`;
    return js`
      ${numbering};
      const ${pairs} = ${set};
      ${builder.watch(expr`${pairs}.others`, BYTES_PER_KEY)};`;
  }

  /** Emits a test that records the arguments, and is true if they are new to the group. */
  add(group: Js, operands: readonly Operand[]): Js {
    const { coder, pairs } = this;
    const value = this.valueOf(this.hasGroupInKey ? [{ code: group }, ...operands] : operands);
    // Ids are given out in order, so a new one equals the size that the table had before the lookup.
    return pairs ? expr`${pairs}.add(${group}, ${value})` : expr`${coder!.table}.size === ${value}`;
  }

  /**
   * Like `add`, for an aggregate that only counts: new arguments add 1 to the element `place` of `totals`. The counting
   * is batched, so the total is right only after `flush`.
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
