// Emits ORDER BY. The rows go into a buffer, the runtime sorts an array of their indexes, and a loop reads the buffer
// in that order. Under a LIMIT it is a top-N sort, which keeps only the best rows so far (`TopRows`).
import type * as ES from 'estree';
import type { Sort, SortKey } from '../../compiler/plan/nodes.js';
import type { ColumnSet } from '../../compiler/plan/properties.js';
import { FRACTION_PLACES, toSortKeys } from '../../runtime/types/fractions.js';
import { topRows } from '../../runtime/execution/operators/top-rows.js';
import { RowBuffer, entriesOf } from '../buffer.js';
import { compareByOrder } from '../conditions.js';
import { compareFractions, copyUndivided, numeratorOf, termsOf } from '../fractions.js';
import { isStoredWide } from '../longs.js';
import { type Operand } from '../operand.js';
import { isComparedInPlace } from '../stored-columns.js';
import { withTextBound } from '../stored-strings.js';
import { any, binary, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { Consumer, ClassBuilder } from '../class-builder.js';
import { SortKeys } from './sort-keys.js';
import { requiredColumns, countOf } from './streaming.js';

export function sort(builder: ClassBuilder, node: Sort, needed: ColumnSet, consume: Consumer): Code {
  const { input, keys } = node;
  const buffer = new RowBuffer(builder, 'sort', input.estimate?.rows);
  const sortKeys = new SortKeys(builder, buffer, keys, node.top !== undefined);
  // A quotient is collected as a fraction, and becomes a sort key once the magnitudes of all rows are known.
  const denominators = keys.map(({ value }, at) =>
    !node.top && value.type.scale >= FRACTION_PLACES ? buffer.array(`key ${at + 1} denominators`) : undefined,
  );
  const collect = (): Code => {
    const code: ES.Statement[] = [];
    const extras = keys.flatMap(({ value }, at): [Name, Js][] => {
      const key = builder.value(value);
      const over = denominators[at];
      return over
        ? [...sortKeys.put(at, numeratorOf(key), code), [over, termsOf(key)[1]]]
        : sortKeys.put(at, key, code);
    });
    return builder.annotate(node, [...code, ...buffer.push(entriesOf(builder, input, needed), extras)], 'collect');
  };
  const offer = (top: Name): Code => {
    const code: ES.Statement[] = [];
    const slot = builder.local('slot');
    const key = builder.value(keys[0].value);
    const first = isComparedInPlace(builder, key) || isStoredWide(key) ? key : copyUndivided(builder, key, 'key', code);
    const stores = keys.map(({ value }, at) => sortKeys.store(at, at === 0 ? first : builder.value(value), slot));
    const admit = js`
      const ${slot} = ${top}.spare;
      ${stores};
      if (${top}.admit()) {
        ${buffer.push(entriesOf(builder, input, needed), [], slot)};
      }`;
    const mayEnter = any([expr`${top}.worst < 0`, mayPrecede(builder, sortKeys, keys[0], first, expr`${top}.worst`)]);
    return builder.annotate(node, [...code, ...when(mayEnter, admit)], 'offer');
  };
  const [order, top] = [builder.local('order'), node.top && builder.local('top')];
  const fill = builder.produce(input, requiredColumns(node, needed), () => (top ? offer(top) : collect()));
  const [count, offset] = node.top?.map((part, at) => countOf(builder, part, at === 0 ? 'LIMIT' : 'OFFSET')) ?? [];
  const rowsToKeep = offset ? expr`${count} + ${offset}` : count;
  const heap =
    top &&
    js`
      const ${top} =
        ${builder.runtime(topRows)}(${rowsToKeep}, ${sortKeys.comparator()}, () => ${sortKeys.columns()});`;
  const divisions = denominators.flatMap((over, at) =>
    over
      ? js`${builder.runtime(toSortKeys)}(${sortKeys.arraysOf(at, at + 1)}, ${over}, ${keys[at].value.type.scale});`
      : [],
  );
  const output = js`
    ${buffer.seal()};
    ${divisions};
    const ${order} = ${top ? expr`${top}.sorted(${offset ?? 0})` : sortKeys.sortedOrder()};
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

/**
 * Emits a test that is false if a row's first key alone puts it after the kept row at `index`. Most rows of a top-N sort are
 * dropped by it, before their other keys are computed.
 */
function mayPrecede(builder: ClassBuilder, sortKeys: SortKeys, key: SortKey, value: Operand, index: Js): Js {
  const kept = sortKeys.firstAt(index);
  const operator = key.descending ? '>=' : '<=';
  const number = sortKeys.numberOf(0, value);
  if (number) return binary(operator, number, kept);
  const nulls = value.isNull ? [value.isNull, expr`${kept} === null`] : [];
  const byValue = value.fraction
    ? binary(operator, compareFractions(builder, value, { code: kept }), literal(0))
    : withTextBound(
        builder,
        value,
        operator,
        kept,
        compareByOrder(builder, key.value.type, operator, value, { code: kept }),
      );
  return any([...nulls, byValue]);
}
