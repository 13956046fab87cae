import type { InputRows, RowCount, Slotted, TableFunction, Values } from '../../compiler/plan/nodes.js';
import type * as ES from 'estree';
import { boundOf, orNull, variable } from '../operand.js';
import { expr, js, type Code, type Js } from '../template.js';
import { tick, type Consumer, type Unit } from '../unit.js';

// The operators without an input, other than a table's scan.

/** A loop over arrays that each hold a row. */
function overRows(unit: Unit, rows: Js, columns: readonly Slotted[], consume: Consumer): Code {
  const row = unit.local('row');
  const bindings = columns.map(
    ({ column, slot }) => [column.id, variable(expr`${row}[${slot}]`, column.nullable, boundOf(column.type))] as const,
  );
  return js`for (const ${row} of ${rows}) { ${tick()}; ${unit.withColumns(bindings, consume)}; }`;
}

export function values(unit: Unit, node: Values, consume: Consumer): Code {
  const { columns, rows } = node;
  if (rows.length === 1) {
    const code: ES.Statement[] = [];
    const bindings = columns.map(
      (column, at) => [column.id, unit.keep(unit.value(rows[0][at]), column.name, code)] as const,
    );
    return [...code, ...unit.withColumns(bindings, consume)];
  }
  const slotted = columns.map((column, slot) => ({ column, slot }));
  const isConstant = rows.every((row) => row.every((item) => item.kind === 'Constant'));
  const list = isConstant
    ? unit.constant(
        rows.map((row) => row.map((item) => (item.kind === 'Constant' ? item.value : null))),
        'listedRows',
      )
    : expr`[${rows.map((row) => expr`[${row.map((item) => orNull(unit.value(item)))}]`)}]`;
  return unit.pipeline(node, overRows(unit, list, slotted, consume));
}

export function inputRows(unit: Unit, node: InputRows, consume: Consumer): Code {
  return unit.pipeline(node, overRows(unit, expr`inputs[0]`, node.columns, consume));
}

export function tableFunction(unit: Unit, node: TableFunction, consume: Consumer): Code {
  const args = node.args.map((arg) => orNull(unit.value(arg)));
  const each: Consumer = node.callsOut ? () => js`host.slack -= 256; ${consume()};` : consume;
  return unit.pipeline(
    node,
    overRows(unit, expr`${unit.constant(node.rows, node.name)}(host, ${args})`, node.columns, each),
  );
}

export function rowCount(unit: Unit, node: RowCount, consume: Consumer): Code {
  const count = variable(expr`${unit.table(node.table)}.rowCount`, false, 2 ** 31);
  return unit.mark(
    node,
    unit.withColumns(
      node.columns.map(({ id }) => [id, count]),
      consume,
    ),
  );
}
