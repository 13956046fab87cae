// The entry point for binding a query. It handles what surrounds a SELECT (WITH, ORDER BY, LIMIT), VALUES lists, and
// the set operations UNION, INTERSECT and EXCEPT, and leaves SELECT itself to select.ts. The rest of the binder calls
// it through `Scope.query`.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Expression } from '../plan/nodes.js';
import { withCommonTables } from './common-tables.js';
import { convert, requireOrderable, inferType, unifiedType } from './conversions.js';
import type { QueryOptions, Selected, BoundQuery } from './fields.js';
import { isSameValue } from './grouping.js';
import { checkLocking } from './locking.js';
import { asKey } from './padding.js';
import type { Scope } from './scope.js';
import { bindSelect } from './select.js';
import { distinct, limited, outputPosition, sorted, sortKey, toBoundTable } from './selections.js';
import { withSetFunctions } from './set-functions.js';

/** Binds any kind of query to a plan and its output expressions. */
export function bindQuery(node: Tree.QueryBody, scope: Scope, options: QueryOptions): BoundQuery {
  switch (node.kind) {
    case 'Select':
      return bindSelect(node, [], scope, options);
    case 'Values':
      return bindValues(node, scope, options);
    case 'SetOperation':
      return bindSetOperation(node, scope, { ...options, existence: false });
    case 'Query':
      return withCommonTables(node.with, node, scope, (inner) => {
        const { plan, outputs } = bindOrdered(node, inner, options);
        checkLocking(node);
        return { plan: limited(plan, node, inner), outputs };
      });
  }
}

/**
 * Binds a query's body and its ORDER BY. A SELECT can sort by columns of its FROM clause, so it binds its own ORDER BY.
 * Any other body can sort only by its outputs.
 */
function bindOrdered({ body, orderBy }: Tree.Query, outer: Scope, options: QueryOptions): BoundQuery {
  if (body.kind === 'Select') return bindSelect(body, orderBy, outer, options);
  if (orderBy.length === 0) return bindQuery(body, outer, options);
  const selection = bindQuery(body, outer, { ...options, existence: false });
  const { plan, fields } = toBoundTable(selection, outer.context);
  const outputs = selection.outputs.map((output, position) => ({ ...output, value: fields[position].value }));
  const scope = outer.with(fields);
  const keys = orderBy.map((item) => {
    const position = outputPosition(item.expression, outputs, 'ORDER BY', isSameValue);
    return sortKey(item, position === undefined ? scope.bind(item.expression) : outputs[position].value, scope.context);
  });
  return { plan: sorted(plan, keys), outputs };
}

/** Gives each column of some rows one type, converts the values to it, and makes the output columns. */
function unifyRows(
  rows: readonly (readonly Expression[])[],
  names: readonly Omit<Selected, 'value'>[],
  what: string,
  at: number,
  { context }: Scope,
) {
  const columns = names.map(({ label }, position) => {
    const values = rows.map((row) => row[position]);
    return context.columns.column(
      label,
      unifiedType(values, `Column ${position + 1} of ${what}`, at),
      values.some((value) => value.nullable),
    );
  });
  return {
    columns,
    rows: rows.map((row) => row.map((value, position) => convert(value, columns[position].type, context, at))),
    outputs: names.map((name, position) => ({ ...name, value: columns[position] })),
  };
}

function bindValues(node: Tree.Values, outer: Scope, { hints, fit }: QueryOptions): BoundQuery {
  const scope = outer.with([]);
  const width = node.rows[0].length;
  const bindRow = (row: readonly Tree.Expression[]): Expression[] => {
    if (row.length !== width)
      fail(
        SqlState.VALUES_ROW_LENGTH_MISMATCH,
        `This row of VALUES has ${row.length} values, and the first has ${width}`,
        row[0].at,
      );
    return row.map((item, position) => {
      const hint = hints?.[position];
      const value = scope.bind(item, hint);
      return hint && value.kind === 'Parameter' ? inferType(value, hint, scope.context, fit ?? 'round') : value;
    });
  };
  const bindRows = (): Expression[][] => node.rows.map(bindRow);
  const [bound, single] = node.rows.length === 1 ? withSetFunctions(node.rows[0], scope, bindRows) : [bindRows()];
  const names = bound[0].map((_, position) => ({
    name: String(position + 1),
    label: String(position + 1),
    anonymous: true,
  }));
  if (single) return { plan: single, outputs: names.map((name, position) => ({ ...name, value: bound[0][position] })) };
  const { columns, rows, outputs } = unifyRows(bound, names, 'VALUES', node.at, scope);
  return { plan: { kind: 'Values', columns, rows }, outputs };
}

function bindSetOperation(node: Tree.SetOperation, scope: Scope, options: QueryOptions): BoundQuery {
  const { operator, all, at } = node;
  const operands = node.operands.map((operand) => bindQuery(operand, scope, options));
  const width = operands[0].outputs.length;
  operands.forEach(({ outputs }, position) => {
    if (outputs.length !== width)
      fail(
        SqlState.COLUMN_COUNT_MISMATCH,
        `This side of ${operator} has ${outputs.length} columns, and the first has ${width}`,
        node.operands[position].at,
      );
  });
  // The DISTINCT of a UNION prepares its own keys.
  const isCompared = operator !== 'UNION';
  const combine = (sides: readonly BoundQuery[]): BoundQuery => {
    const { columns, rows, outputs } = unifyRows(
      sides.map((side) => side.outputs.map((output) => output.value)),
      sides[0].outputs,
      operator,
      at,
      scope,
    );
    if (operator !== 'UNION') columns.forEach((column) => requireOrderable(column, at));
    const branches = sides.map(({ plan }, position) => ({
      plan,
      values: isCompared ? rows[position].map(asKey) : rows[position],
    }));
    return { plan: { kind: 'SetOperation', operator, all: all || operator === 'UNION', columns, branches }, outputs };
  };
  // INTERSECT and EXCEPT take two inputs at a time. UNION is a UNION ALL of all inputs, followed by a DISTINCT.
  if (operator !== 'UNION') return operands.reduce((left, right) => combine([left, right]));
  return all ? combine(operands) : distinct(combine(operands), scope.context, at);
}
