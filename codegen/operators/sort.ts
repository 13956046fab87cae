import type * as ES from 'estree';
import type { Sort, SortKey, Window } from '../../compiler/plan/nodes.js';
import type { ColumnSet } from '../../compiler/plan/properties.js';
import { identityOrder, sortRows } from '../../runtime/operators/sorting.js';
import { TopRows } from '../../runtime/operators/top-rows.js';
import { WindowRows } from '../../runtime/operators/window.js';
import { Buffer, entriesOf, weighed } from '../buffer.js';
import { boundOf, orNull, variable } from '../operand.js';
import { all, any, binary, objectOf, when } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { Consumer, Unit } from '../unit.js';
import { alsoNeeding, countOf } from './streaming.js';

/** Compares the rows `a` and `b` of a buffer. */
function comparator(keys: readonly SortKey[], arrays: readonly Name[]): Js {
  const steps = keys.map(({ value, descending, nullsFirst }, at) => {
    const [a, b] = [expr`${arrays[at]}[a]`, expr`${arrays[at]}[b]`];
    const byValue = expr`${binary(descending ? '>' : '<', a, b)} ? -1 : 1`;
    const sign = value.nullable
      ? expr`${a} === null ? ${nullsFirst ? -1 : 1} : ${b} === null ? ${nullsFirst ? 1 : -1} : ${byValue}`
      : byValue;
    return js`if (${a} !== ${b}) return ${sign};`;
  });
  return expr`(a, b) => { ${steps}; return 0; }`;
}

function sortedOrder(unit: Unit, buffer: Buffer, keys: readonly SortKey[], arrays: readonly Name[]): Js {
  if (keys.length === 0) return expr`${unit.runtime(identityOrder)}(${buffer.length})`;
  const { descending, nullsFirst } = keys[0];
  const leading = expr`{ values: ${arrays[0]}, descending: ${descending}, nullsFirst: ${nullsFirst} }`;
  return expr`${unit.runtime(sortRows)}(${buffer.length}, ${comparator(keys, arrays)}, ${leading})`;
}

const keptValue = (unit: Unit, value: SortKey['value']): Js => orNull(weighed(unit.value(value), value.type));

export function sort(unit: Unit, node: Sort, needed: ColumnSet, consume: Consumer): Code {
  const { input, keys } = node;
  const buffer = new Buffer(unit, 'sort', node.top ? 0 : input.estimate?.rows);
  const arrays = keys.map((_, at) => buffer.array(`key ${at + 1}`));
  const [order, top] = [unit.local('order'), node.top && unit.local('top')];
  const fill = unit.produce(input, alsoNeeding(node, needed), () => {
    const entries = entriesOf(unit, input, needed);
    if (!top)
      return unit.mark(
        node,
        buffer.push(
          entries,
          keys.map(({ value }, at) => [arrays[at], keptValue(unit, value)]),
        ),
        'collect',
      );
    const code: ES.Statement[] = [];
    const slot = unit.local('slot');
    const first = unit.copy(unit.value(keys[0].value), 'key', code);
    const values = keys.map(
      ({ value }, at) => js`${arrays[at]}[${slot}] = ${orNull(at === 0 ? first : unit.value(value))};`,
    );
    // Most rows lose to the last one kept on their first key alone.
    const worst = expr`${arrays[0]}[${top}.worst]`;
    const nulls = first.isNull ? [first.isNull, expr`${worst} === null`] : [];
    const mayEnter = any([
      expr`${top}.worst < 0`,
      ...nulls,
      binary(keys[0].descending ? '>=' : '<=', first.code, worst),
    ]);
    const offer = js`const ${slot} = ${top}.spare; ${values}; if (${top}.admit()) { ${buffer.push(entries, [], slot)}; }`;
    return unit.mark(node, [...code, ...when(mayEnter, offer)], 'offer');
  });
  const [count, offset] = node.top?.map((part, at) => countOf(unit, part, at === 0 ? 'LIMIT' : 'OFFSET')) ?? [];
  const heap =
    top &&
    js`const ${top} = new ${unit.runtime(TopRows)}(${offset ? expr`${count} + ${offset}` : count}, ${comparator(keys, arrays)});`;
  const output = js`const ${order} = ${top ? expr`${top}.sorted()` : sortedOrder(unit, buffer, keys, arrays)}; ${unit.outline('eachSorted', buffer.forEach(consume, order))};`;
  return js`${unit.mark(node, buffer.declare(24), 'rows')}; ${heap}; ${fill}; ${unit.pipeline(node, output, 'output')};`;
}

export function window(unit: Unit, node: Window, needed: ColumnSet, consume: Consumer): Code {
  const { input, partitionBy, orderBy, calls } = node;
  const buffer = new Buffer(unit, 'window', input.estimate?.rows);
  const kept: [Name, SortKey['value']][] = [];
  const keep = (value: SortKey['value']): Name =>
    kept[kept.push([buffer.array(`value ${kept.length + 1}`), value]) - 1][0];
  const keys = [...partitionBy.map((value) => ({ value, descending: false, nullsFirst: false })), ...orderBy];
  const arrays = keys.map((key) => keep(key.value));
  const [order, partitions] = [unit.local('order'), unit.local('partitions')];
  const results = calls.map((call) => unit.local(call.column.name));
  const evaluations = calls.map((call, at) => {
    const fields: [string, Js | undefined][] = [
      ['args', expr`[${call.args.map(keep)}]`],
      ['frame', unit.constant(call.frame, 'frame')],
      ['filter', call.filter && keep(call.filter)],
      ['rangeKey', call.rangeKey && keep(call.rangeKey)],
      ['startOffset', call.startOffset && orNull(unit.value(call.startOffset))],
      ['endOffset', call.endOffset && orNull(unit.value(call.endOffset))],
    ];
    const given = objectOf(fields.flatMap(([name, value]) => (value ? [[name, value] as const] : [])));
    return js`const ${results[at]} = ${unit.constant(call.function, `${call.column.name} function`)}.evaluate(${partitions}, ${given});`;
  });
  const fill = unit.produce(input, alsoNeeding(node, needed), () =>
    unit.mark(
      node,
      buffer.push(
        entriesOf(unit, input, needed),
        kept.map(([array, value]) => [array, keptValue(unit, value)]),
      ),
      'collect',
    ),
  );
  const same = (some: readonly Name[]): Js =>
    expr`(a, b) => ${some.length === 0 ? literal(true) : all(some.map((array) => expr`${array}[a] === ${array}[b]`))}`;
  const rows = buffer.forEach(
    (index) =>
      unit.withColumns(
        calls.map(({ column }, at) => [
          column.id,
          variable(expr`${results[at]}[${index}]`, column.nullable, boundOf(column.type)),
        ]),
        consume,
      ),
    order,
  );
  const output = js`
    const ${order} = ${sortedOrder(unit, buffer, keys, arrays)};
    const ${partitions} = new ${unit.runtime(WindowRows)}(${order}, ${same(arrays.slice(0, partitionBy.length))}, ${same(arrays.slice(partitionBy.length))}, (a) => host.spend(a));
    ${evaluations};
    ${unit.outline('eachRow', rows)};`;
  return js`${unit.mark(node, buffer.declare(24 + calls.length * 16), 'rows')}; ${fill}; ${unit.pipeline(node, output, 'output')};`;
}
