import type { Output, Result } from '../compiler/plan/nodes.js';
import { hasAtMostOneRow, NO_COLUMNS } from '../compiler/plan/properties.js';
import { isBinary, representationOf } from '../runtime/values/index.js';
import { weighed } from './buffer.js';
import { orNull } from './operand.js';
import { alsoNeeding } from './operators/streaming.js';
import { objectOf, yielded } from './syntax.js';
import { expr, js, type Code, type Js } from './template.js';
import type { Unit } from './unit.js';

/** A row as the caller gets it. */
export function rowOf(unit: Unit, outputs: readonly Output[]): Js {
  const { shape, crossing, method } = unit.options;
  const values = (shape === 'first' ? outputs.slice(0, 1) : outputs).map(({ value }) => {
    const { type } = value;
    let operand = unit.value(value);
    // Bytes are copied out, so even stored ones take room.
    if (method === 'all')
      operand = weighed(isBinary(type) ? { code: operand.code, isNull: operand.isNull } : operand, type);
    const exporter = shape === 'held' ? undefined : crossing.exporter(type);
    if (!exporter) return orNull(operand);
    return orNull({
      isNull: operand.isNull,
      code: expr`${unit.constant(exporter, `from ${type.name}`)}(${operand.code})`,
    });
  });
  if (shape === 'first') return values[0] ?? expr`undefined`;
  return shape === 'object' ? objectOf(outputs.map(({ label }, at) => [label, values[at]])) : expr`[${values}]`;
}

export function watchRows(unit: Unit, outputs: readonly Output[]): Code {
  const bytes = outputs.reduce(
    (sum, { value }) => sum + (representationOf(value.type) === 'int' && value.type.name !== 'DATE' ? 8 : 32),
    48,
  );
  return unit.watch(expr`rows`, bytes);
}

/** `all`, `get` and `iterate` differ only in what they do with a row. */
export function result(unit: Unit, node: Result): Code {
  const { method } = unit.options;
  const body = unit.produce(node.input, alsoNeeding(node, NO_COLUMNS), () => {
    const row = rowOf(unit, node.outputs);
    return unit.mark(
      node,
      method === 'all' ? js`rows.push(${row});` : method === 'get' ? js`return ${row};` : yielded(row),
    );
  });
  if (method !== 'all') return body;
  return js`const rows = []; ${hasAtMostOneRow(node.input) ? [] : watchRows(unit, node.outputs)}; ${body}; return rows;`;
}
