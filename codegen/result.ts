import type { Output, Result } from '../compiler/plan/nodes.js';
import { hasAtMostOneRow, NO_COLUMNS } from '../compiler/plan/properties.js';
import { isBinary, representationOf } from '../runtime/types/index.js';
import { accountComputedString } from './buffer.js';
import { orNull } from './operand.js';
import { requiredColumns } from './operators/streaming.js';
import { objectOf, yielded } from './syntax.js';
import { expr, js, type Code, type Js } from './template.js';
import type { ClassBuilder } from './class-builder.js';

/** A row as the caller gets it. */
export function rowOf(builder: ClassBuilder, outputs: readonly Output[]): Js {
  const { rowFormat: shape, marshaller: crossing, method } = builder.options;
  const values = (shape === 'first' ? outputs.slice(0, 1) : outputs).map(({ value }) => {
    const { type } = value;
    let operand = builder.value(value);
    // Bytes are copied out, so even stored ones take room.
    if (method === 'all')
      operand = accountComputedString(isBinary(type) ? { code: operand.code, isNull: operand.isNull } : operand, type);
    const exporter = shape === 'held' ? undefined : crossing.exporter(type);
    if (!exporter) return orNull(operand);
    return orNull({
      isNull: operand.isNull,
      code: expr`${builder.constant(exporter, `from ${type.name}`)}(${operand.code})`,
    });
  });
  if (shape === 'first') return values[0] ?? expr`undefined`;
  return shape === 'object' ? objectOf(outputs.map(({ label }, at) => [label, values[at]])) : expr`[${values}]`;
}

export function watchRows(builder: ClassBuilder, outputs: readonly Output[]): Code {
  const bytes = outputs.reduce(
    (sum, { value }) => sum + (representationOf(value.type) === 'int' && value.type.name !== 'DATE' ? 8 : 32),
    48,
  );
  return builder.watch(expr`rows`, bytes);
}

/** `all`, `get` and `iterate` differ only in what they do with a row. */
export function result(builder: ClassBuilder, node: Result): Code {
  const { method } = builder.options;
  const body = builder.produce(node.input, requiredColumns(node, NO_COLUMNS), () => {
    const row = rowOf(builder, node.outputs);
    return builder.annotate(
      node,
      method === 'all' ? js`rows.push(${row});` : method === 'get' ? js`return ${row};` : yielded(row),
    );
  });
  if (method !== 'all') return body;
  return js`const rows = []; ${hasAtMostOneRow(node.input) ? [] : watchRows(builder, node.outputs)}; ${body}; return rows;`;
}
