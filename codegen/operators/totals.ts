// Emits the update of one of an aggregate's totals by one value that isn't NULL, for accumulators.ts. The usual case is plain
// arithmetic on a double. Only a sum or a value beyond 2^53 calls the runtime's `Totals`.
import type * as ES from 'estree';
import { isApproximate, representationOf, type SqlType } from '../../runtime/types/index.js';
import { isLong } from '../../runtime/types/words.js';
import { isStoredWide, nearestOf, wordsOf } from '../longs.js';
import type { Operand } from '../operand.js';
import { binary } from '../syntax.js';
import { expr, js, type Code, type Js, type Name } from '../template.js';
import type { ClassBuilder } from '../class-builder.js';

/** One of a group's totals. */
export interface Total {
  readonly totals: Name;
  readonly position: Js;
  /** What to read and assign: the element of `totals.values`, or a variable that holds it for now. */
  readonly cell: Js;
}

export function addToSum(
  builder: ClassBuilder,
  { totals, position, cell }: Total,
  value: Operand,
  type: SqlType,
): Code {
  if (isApproximate(type)) return js`${cell} += ${value.code};`;
  if (!builder.isHot) return js`${totals}.add(${position}, ${value.code});`;
  const code: ES.Statement[] = [];
  const kept = isStoredWide(value) ? value : builder.keep({ code: value.code, bound: value.bound }, 'term', code);
  const sum = builder.temporary();
  const term = isStoredWide(kept) ? nearestOf(builder, kept) : kept.code;
  let fits = expr`Math.abs(${sum} = ${cell} + ${term}) <= Number.MAX_SAFE_INTEGER`;
  if (isStoredWide(kept)) fits = expr`Math.abs(${term}) <= Number.MAX_SAFE_INTEGER && ${fits}`;
  else if (kept.bound === undefined) fits = expr`typeof ${term} === 'number' && ${fits}`;
  const aside =
    isStoredWide(kept) && isLong(type)
      ? expr`${totals}.addWords(${position}, ${wordsOf(builder, kept)})`
      : expr`${totals}.addAside(${position}, ${kept.code})`;
  return js`
    ${code};
    if (${fits}) ${cell} = ${sum};
    else ${aside};`;
}

/** Emits the update of a MIN or a MAX. The value may be evaluated several times. */
export function updateExtreme(
  builder: ClassBuilder,
  { totals, position, cell }: Total,
  value: Operand,
  type: SqlType,
  isMax: boolean,
): Code {
  if (representationOf(type) !== 'exact' || value.bound !== undefined)
    return js`if (${binary(isMax ? '>' : '<', value.code, cell)}) ${cell} = ${value.code};`;
  return js`
    if (${binary(isMax ? '>=' : '<=', nearestOf(builder, value), cell)})
      ${cell} = ${totals}.offerExtreme(${position}, ${cell}, ${value.code}, ${isMax});`;
}
