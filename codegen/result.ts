// Emits the root of a query, which converts each row to the caller's format and hands it over. `all` pushes the row on
// an array, `get` returns it, and `iterate` yields it. RETURNING builds its rows with `rowOf` too.
import type { Output, Result } from '../compiler/plan/nodes.js';
import { hasAtMostOneRow, NO_COLUMNS } from '../compiler/plan/properties.js';
import type { PlanSummary } from '../compiler/plan/summary.js';
import { representationOf } from '../runtime/types/index.js';
import { closeLoan, openLoan } from '../runtime/types/scratch.js';
import { accountKeptString } from './buffer.js';
import { orNull } from './operand.js';
import { requiredColumns } from './operators/streaming.js';
import { objectOf, yielded } from './syntax.js';
import { expr, js, type Code, type Js } from './template.js';
import type { ClassBuilder, Options } from './class-builder.js';

/** From this estimated cost on, in nanoseconds, a query borrows its large arrays from a pool. */
const BORROWING_COST = 300_000;

/** Emits a row as the caller gets it: in the requested format, with its values converted to JavaScript's. */
export function rowOf(builder: ClassBuilder, outputs: readonly Output[]): Js {
  const { rowFormat, marshaller, method } = builder.options;
  const values = (rowFormat === 'first' ? outputs.slice(0, 1) : outputs).map(({ value }) => {
    const { type } = value;
    let operand = builder.value(value);
    if (method === 'all') operand = accountKeptString(operand, type);
    if (rowFormat === 'held') return orNull(operand);
    const exporter = rowFormat === 'verbatim' ? marshaller.verbatimExporter(type) : marshaller.exporter(type);
    if (!exporter) return orNull(operand);
    return orNull({
      isNull: operand.isNull,
      code: expr`${builder.constant(exporter, `from ${type.name}`)}(${operand.code})`,
    });
  });
  if (rowFormat === 'first') return values[0] ?? expr`undefined`;
  return rowFormat === 'object' ? objectOf(outputs.map(({ label }, at) => [label, values[at]])) : expr`[${values}]`;
}

/** Emits the call that counts the `rows` array against the memory limit, at an estimated size for each row. */
export function watchResultRows(builder: ClassBuilder, outputs: readonly Output[]): Code {
  const bytes = outputs.reduce(
    (sum, { value }) => sum + (representationOf(value.type) === 'int' && value.type.name !== 'DATE' ? 8 : 32),
    48,
  );
  return builder.watch(expr`rows`, bytes);
}

/** Emits the body of `all`, `get` or `iterate`. */
export function result(builder: ClassBuilder, node: Result, summary: PlanSummary): Code {
  const body = deliverRows(builder, node);
  // User code could step an iterator, whose arrays would then be borrowed too. A user-defined type is decoded by user code.
  const mayRunUserCode = summary.callsUserCode || node.outputs.some(({ value }) => value.type.name === 'USER');
  if (summary.cost < BORROWING_COST || builder.options.method === 'iterate' || mayRunUserCode) return body;
  return js`
    ${builder.runtime(openLoan)}();
    try {
      ${body};
    } finally {
      ${builder.runtime(closeLoan)}();
    }`;
}

function deliverRows(builder: ClassBuilder, node: Result): Code {
  const { method } = builder.options;
  const body = builder.produce(node.input, requiredColumns(node, NO_COLUMNS), () => {
    const row = rowOf(builder, node.outputs);
    return builder.annotate(node, deliver(method, row));
  });
  if (method !== 'all') return body;
  return js`
    const rows = [];
    ${hasAtMostOneRow(node.input) ? [] : watchResultRows(builder, node.outputs)};
    ${body};
    return rows;`;
}

function deliver(method: Options['method'], row: Js): Code {
  if (method === 'all') return js`rows.push(${row});`;
  return method === 'get' ? js`return ${row};` : yielded(row);
}
