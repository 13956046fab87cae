// Emits ORDER BY. The rows go into a buffer, the runtime sorts an array of their indexes, and a loop reads the buffer
// in that order. Under a LIMIT it is a top-N sort, which keeps only the best rows so far (`TopRows`).
import type * as ES from 'estree';
import type { Sort, SortKey } from '../../compiler/plan/nodes.js';
import type { ColumnSet } from '../../compiler/plan/properties.js';
import { sortTopN } from '../../runtime/execution/operators/window-top-n.js';
import { FRACTION_PLACES, toSortKeys } from '../../runtime/types/fractions.js';
import { sortRows } from '../../runtime/types/row-order.js';
import { identityOrder } from '../../runtime/types/sorting.js';
import { topRows } from '../../runtime/execution/operators/top-rows.js';
import { RowBuffer, entriesOf } from '../buffer.js';
import { compareByOrder } from '../conditions.js';
import { compareFractions, copyUndivided, numeratorOf, termsOf } from '../fractions.js';
import { orNull } from '../operand.js';
import { isComparedInPlace } from '../stored-columns.js';
import { any, binary, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { Consumer, ClassBuilder } from '../class-builder.js';
import { requiredColumns, countOf } from './streaming.js';

/** Emits a function that compares the rows at indexes `a` and `b`. `arrays` holds the values of each key. */
function comparator(keys: readonly SortKey[], arrays: readonly Name[]): Js {
  const steps = keys.map(({ value, descending, nullsFirst }, at) => {
    const [a, b] = [expr`${arrays[at]}[a]`, expr`${arrays[at]}[b]`];
    const byValue = expr`${binary(descending ? '>' : '<', a, b)} ? -1 : 1`;
    const [ifOnlyAIsNull, ifOnlyBIsNull] = nullsFirst ? [-1, 1] : [1, -1];
    const sign = value.nullable
      ? expr`${a} === null ? ${ifOnlyAIsNull} : ${b} === null ? ${ifOnlyBIsNull} : ${byValue}`
      : byValue;
    return js`if (${a} !== ${b}) return ${sign};`;
  });
  return expr`(a, b) => { ${steps}; return 0; }`;
}

/** Emits the keys as data, from which the runtime can radix-sort a large input. */
function sortColumns(keys: readonly SortKey[], arrays: readonly Name[]): Js {
  const each = keys.map(
    ({ descending, nullsFirst }, at) =>
      expr`{ values: ${arrays[at]}, descending: ${descending}, nullsFirst: ${nullsFirst} }`,
  );
  return expr`[${each}]`;
}

/** Emits the sorted array of a buffer's row indexes. With `topN`, a window's rows beyond that rank may be left out. */
export function sortedOrder(
  builder: ClassBuilder,
  buffer: RowBuffer,
  keys: readonly SortKey[],
  arrays: readonly Name[],
  topN?: Js,
): Js {
  if (keys.length === 0) return expr`${builder.runtime(identityOrder)}(${buffer.length})`;
  const args = [buffer.length, comparator(keys, arrays), sortColumns(keys, arrays)];
  return topN ? expr`${builder.runtime(sortTopN)}(${args}, ${topN})` : expr`${builder.runtime(sortRows)}(${args})`;
}

export function sort(builder: ClassBuilder, node: Sort, needed: ColumnSet, consume: Consumer): Code {
  const { input, keys } = node;
  const buffer = new RowBuffer(builder, 'sort', node.top ? 0 : input.estimate?.rows);
  const arrays = keys.map(({ value }, at) => buffer.values(`key ${at + 1}`, value.type));
  // A quotient is collected as a fraction, and becomes a sort key once the magnitudes of all rows are known.
  const denominators = keys.map(({ value }, at) =>
    !node.top && value.type.scale >= FRACTION_PLACES ? buffer.array(`key ${at + 1} denominators`) : undefined,
  );
  const collectKey = ({ value }: SortKey, at: number): [Name, Js][] => {
    const key = builder.value(value);
    const over = denominators[at];
    if (!over) return [buffer.put(arrays[at], key, value.type)];
    return [buffer.put(arrays[at], numeratorOf(key), value.type), [over, termsOf(key)[1]]];
  };
  const [order, top] = [builder.local('order'), node.top && builder.local('top')];
  const fill = builder.produce(input, requiredColumns(node, needed), () => {
    const entries = entriesOf(builder, input, needed);
    if (!top) return builder.annotate(node, buffer.push(entries, keys.flatMap(collectKey)), 'collect');
    const code: ES.Statement[] = [];
    const slot = builder.local('slot');
    const key = builder.value(keys[0].value);
    const first = isComparedInPlace(builder, key) ? key : copyUndivided(builder, key, 'key', code);
    const values = keys.map(
      ({ value }, at) => js`${arrays[at]}[${slot}] = ${orNull(at === 0 ? first : builder.value(value))};`,
    );
    // Most rows sort after the worst row kept on their first key alone, and are dropped before the other keys are
    // computed.
    const worst = expr`${arrays[0]}[${top}.worst]`;
    const nulls = first.isNull ? [first.isNull, expr`${worst} === null`] : [];
    const operator = keys[0].descending ? '>=' : '<=';
    const mayEnter = any([
      expr`${top}.worst < 0`,
      ...nulls,
      first.fraction
        ? binary(operator, compareFractions(builder, first, { code: worst }), literal(0))
        : compareByOrder(builder, keys[0].value.type, operator, first, { code: worst }),
    ]);
    const offer = js`
      const ${slot} = ${top}.spare;
      ${values};
      if (${top}.admit()) {
        ${buffer.push(entries, [], slot)};
      }`;
    return builder.annotate(node, [...code, ...when(mayEnter, offer)], 'offer');
  });
  const [count, offset] = node.top?.map((part, at) => countOf(builder, part, at === 0 ? 'LIMIT' : 'OFFSET')) ?? [];
  const rowsToKeep = offset ? expr`${count} + ${offset}` : count;
  const heap =
    top &&
    js`
      const ${top} =
        ${builder.runtime(topRows)}(${rowsToKeep}, ${comparator(keys, arrays)}, ${sortColumns(keys, arrays)});`;
  const sortKeys = denominators.flatMap((over, at) =>
    over ? js`${builder.runtime(toSortKeys)}(${arrays[at]}, ${over}, ${keys[at].value.type.scale});` : [],
  );
  const output = js`
    ${buffer.seal()};
    ${sortKeys};
    const ${order} = ${top ? expr`${top}.sorted()` : sortedOrder(builder, buffer, keys, arrays)};
    ${builder.outline('eachSorted', buffer.forEach(consume, order))};`;
  const state = js`
    ${buffer.allocate()};
    ${heap};
    ${buffer.watch(24, top)};`;
  return js`
    ${builder.annotate(node, state, 'rows')};
    ${fill};
    ${builder.pipeline(node, output, 'output')};`;
}
