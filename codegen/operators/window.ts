// Emits a Window operator. It buffers its input with the keys and arguments, and sorts it by partition and order. The
// runtime then computes each function as a whole column (runtime/execution/operators/window.ts), and a last loop gives
// the rows and those results to the consumer.
import type * as ES from 'estree';
import type { SortKey, Window } from '../../compiler/plan/nodes.js';
import type { ColumnSet } from '../../compiler/plan/properties.js';
import { WindowRows } from '../../runtime/execution/operators/window.js';
import { RowBuffer, entriesOf } from '../buffer.js';
import { boundOf, orNull, variable } from '../operand.js';
import { all, objectOf } from '../syntax.js';
import { expr, js, literal, type Code, type Js, type Name } from '../template.js';
import type { Consumer, ClassBuilder } from '../class-builder.js';
import { SortKeys } from './sort-keys.js';
import { requiredColumns } from './streaming.js';

export function window(builder: ClassBuilder, node: Window, needed: ColumnSet, consume: Consumer): Code {
  const { input, partitionBy, orderBy, calls, rankLimit: leading } = node;
  const buffer = new RowBuffer(builder, 'window', input.estimate?.rows);
  const kept: [Name, SortKey['value']][] = [];
  /** Adds an array to the buffer for an expression's value in each row. */
  const keep = (value: SortKey['value']): Name => {
    const array = buffer.values(`value ${kept.length + 1}`, value.type);
    kept.push([array, value]);
    return array;
  };
  const keys = [...partitionBy.map((value) => ({ value, descending: false, nullsFirst: false })), ...orderBy];
  const sortKeys = new SortKeys(builder, buffer, keys);
  const partitionArrays = sortKeys.arraysOf(0, partitionBy.length);
  const [order, partitions] = [builder.local('order'), builder.local('partitions')];
  const results = calls.map((call) => builder.local(call.column.name));
  const evaluations = calls.map((call, at) => {
    const fields: [string, Js | undefined][] = [
      ['args', expr`[${call.args.map(keep)}]`],
      ['frame', builder.constant(call.frame, 'frame')],
      ['filter', call.filter && keep(call.filter)],
      ['rangeKey', call.rangeKey && keep(call.rangeKey)],
      ['startOffset', call.startOffset && orNull(builder.value(call.startOffset))],
      ['endOffset', call.endOffset && orNull(builder.value(call.endOffset))],
    ];
    const given = objectOf(fields.flatMap(([name, value]) => (value ? [[name, value] as const] : [])));
    const implementation = builder.constant(call.function, `${call.column.name} function`);
    return js`const ${results[at]} = ${implementation}.evaluate(${partitions}, ${given});`;
  });
  const fill = builder.produce(input, requiredColumns(node, needed), () => {
    const code: ES.Statement[] = [];
    const extras = [
      ...keys.flatMap(({ value }, at) => sortKeys.put(at, builder.value(value), code)),
      ...kept.map(([array, value]) => buffer.put(array, builder.value(value), value.type)),
    ];
    return builder.annotate(node, [...code, ...buffer.push(entriesOf(builder, input, needed), extras)], 'collect');
  });
  const equalOn = (some: readonly Name[]): Js =>
    expr`(a, b) => ${some.length === 0 ? literal(true) : all(some.map((array) => expr`${array}[a] === ${array}[b]`))}`;
  const rows = buffer.forEach(
    (index) =>
      builder.withColumns(
        calls.map(({ column }, at) => [
          column.id,
          variable(expr`${results[at]}[${index}]`, column.nullable, boundOf(column.type)),
        ]),
        consume,
      ),
    order,
  );
  const topN =
    leading &&
    expr`{
      partitionKeys: ${partitionArrays.length},
      rank: Number(${orNull(builder.value(leading.value))}),
      isDense: ${leading.isDense},
    }`;
  const output = js`
    ${buffer.seal()};
    const ${order} = ${sortKeys.sortedOrder(topN)};
    const ${partitions} = new ${builder.runtime(WindowRows)}(
      ${order},
      ${equalOn(partitionArrays)},
      ${equalOn(sortKeys.arraysOf(partitionBy.length, keys.length))},
      (a) => host.accountWork(a),
      ${buffer.length},
    );
    ${evaluations};
    ${builder.outline('eachRow', rows)};`;
  return js`
    ${builder.annotate(node, buffer.declare(24 + calls.length * 16), 'rows')};
    ${fill};
    ${builder.pipeline(node, output, 'output')};`;
}
