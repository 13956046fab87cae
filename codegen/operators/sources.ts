// Emits the leaves of a plan other than scans: VALUES, rows that the engine passes in, table functions, and the stored
// row count that answers a bare COUNT(*).
import type { InputRows, RowCount, Slotted, TableFunction, Values } from '../../compiler/plan/nodes.js';
import type * as ES from 'estree';
import { boundOf, orNull, variable } from '../operand.js';
import { expr, js, type Code, type Js } from '../template.js';
import { countIteration, type Consumer, type ClassBuilder } from '../class-builder.js';

/** Emits a loop over an iterable of rows, each of which is an array of values. */
function overRows(builder: ClassBuilder, rows: Js, columns: readonly Slotted[], consume: Consumer): Code {
  const row = builder.local('row');
  const bindings = columns.map(
    ({ column, slot }) => [column.id, variable(expr`${row}[${slot}]`, column.nullable, boundOf(column.type))] as const,
  );
  return js`
    for (const ${row} of ${rows}) {
      ${countIteration()};
      ${builder.withColumns(bindings, consume)};
    }`;
}

/** Emits VALUES. A single row needs no loop, and rows of constants are passed to the class as data. */
export function values(builder: ClassBuilder, node: Values, consume: Consumer): Code {
  const { columns, rows } = node;
  if (rows.length === 1) {
    const code: ES.Statement[] = [];
    const bindings = columns.map(
      (column, at) => [column.id, builder.keep(builder.value(rows[0][at]), column.name, code)] as const,
    );
    return [...code, ...builder.withColumns(bindings, consume)];
  }
  const slotted = columns.map((column, slot) => ({ column, slot }));
  const isConstant = rows.every((row) => row.every((item) => item.kind === 'Constant'));
  const list = isConstant
    ? builder.constant(
        rows.map((row) => row.map((item) => (item.kind === 'Constant' ? item.value : null))),
        'listedRows',
      )
    : expr`[${rows.map((row) => expr`[${row.map((item) => orNull(builder.value(item)))}]`)}]`;
  return builder.pipeline(node, overRows(builder, list, slotted, consume));
}

/** Emits a loop over a step's rows, or over those in the first input, such as a trigger's transition table. */
export function inputRows(builder: ClassBuilder, node: InputRows, consume: Consumer): Code {
  const rows = node.step === undefined ? expr`inputs[0]` : builder.stepRows.get(node.step)!;
  return builder.pipeline(node, overRows(builder, rows, node.columns, consume));
}

/** Emits a loop over a table function's rows. A user's function may be slow, so its rows bring the next poll closer. */
export function tableFunction(builder: ClassBuilder, node: TableFunction, consume: Consumer): Code {
  const args = node.args.map((arg) => orNull(builder.value(arg)));
  const each: Consumer = node.callsUserCode ? () => js`host.iterationsUntilPoll -= 256; ${consume()};` : consume;
  return builder.pipeline(
    node,
    overRows(builder, expr`${builder.constant(node.rows, node.name)}(host, ${args})`, node.columns, each),
  );
}

export function rowCount(builder: ClassBuilder, node: RowCount, consume: Consumer): Code {
  const count = variable(expr`${builder.table(node.table)}.rowCount`, false, 2 ** 31);
  return builder.annotate(
    node,
    builder.withColumns(
      node.columns.map(({ id }) => [id, count]),
      consume,
    ),
  );
}
