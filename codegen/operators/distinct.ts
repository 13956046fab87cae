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

/** Tells which rows bring a DISTINCT aggregate arguments that their group hasn't had yet. */
export class Novelty {
  flush: Code = [];
  /** It numbers the arguments, unless they are one integer that can stand for itself. */
  private readonly coder: KeyCoder | undefined;
  /** Absent where there is one group, for which a new number says all. */
  private readonly pairs: Name | undefined;
  private readonly bitmap: readonly number[];

  constructor(
    private readonly builder: ClassBuilder,
    { keys, estimate, input }: Aggregate,
    { args, spread }: AggregateCall,
  ) {
    const rows = input.estimate?.rows ?? 1;
    const groups = keys.length > 0 ? spanFor(estimate?.rows ?? 1) : 1;
    const fits = (span: number): boolean => groups * span <= Math.min(rows * BITS_PER_ROW + 512, MOST_BITS);
    // The first argument is there only where it isn't NULL.
    const isInt = representationOf(args[0].type) === 'int';
    const { distinct = rows, window } = spread ?? {};
    const own = isInt && args.length === 1 && window && { base: window.min, span: window.max - window.min + 1 };
    const numbered = { base: 0, span: spanFor(distinct) };
    const range = own && fits(own.span) ? own : fits(numbered.span) ? numbered : undefined;
    this.bitmap = range ? [groups, range.base, range.span] : [];
    const isPlain = range ? range === own : isInt && args.length === 1 && keys.length > 0;
    const parts = args.map((_, at) => (at === 0 ? { isInt, spread } : { isInt: false }));
    this.coder = isPlain ? undefined : new KeyCoder(builder, 'seenValues', parts, true, rows);
    this.pairs = isPlain || keys.length > 0 ? builder.local('seen') : undefined;
  }

  declare(): Code {
    const { builder, coder, pairs } = this;
    const numbering = coder && js`${coder.declare()}; ${builder.watch(coder.table, BYTES_PER_KEY)};`;
    if (!pairs) return numbering!;
    const set = expr`new ${builder.runtime(PairSet)}(host, ${this.bitmap})`;
    return js`${numbering}; const ${pairs} = ${set}; ${builder.watch(expr`${pairs}.others`, BYTES_PER_KEY)};`;
  }

  /** Notes the arguments, and holds if they are new. */
  add(group: Js, operands: readonly Operand[]): Js {
    const { coder, pairs } = this;
    const value = this.valueOf(operands);
    return pairs ? expr`${pairs}.add(${group}, ${value})` : expr`${coder!.table}.size === ${value}`;
  }

  /** Like `add`, where all that follows is to count them. The count is right only after `flush`. */
  count(group: Js, operands: readonly Operand[], totals: Name, place: Js): Code {
    if (!this.pairs) return js`if (${this.add(group, operands)}) ${totals}.values[${place}]++;`;
    this.flush = js`${this.pairs}.flush(${totals});`;
    return js`${this.pairs}.count(${group}, ${this.valueOf(operands)}, ${totals}, ${place});`;
  }

  private valueOf(operands: readonly Operand[]): Js {
    return this.coder ? this.coder.add(operands) : operands[0].code;
  }
}
