// Finds the columns that `NULL::table` stands for in JSON_POPULATE_RECORD and its like. Bowler has no composite types, so
// this is the only place where a table's name serves as a type. Called by table-functions.ts.

import type * as Tree from '../../grammar/index.js';
import { columnsOf, type TypedName } from '../../runtime/catalog/descriptors.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import type { Context } from './context.js';
import { isVisibleTo } from './privileges.js';

/** Whether the first argument of a built-in function gives the columns of its result. */
export const takesRowType = (name: string): boolean => /^JSONB?_POPULATE_RECORD(?:SET)?$/.test(name);

/** Returns the columns of the table or view that the first argument of the function `name` is cast to. */
export function rowTypeOf(name: string, node: Tree.TableFunction, context: Context): readonly TypedName[] {
  const advice = `Use ${name.replace('POPULATE', 'TO')}(doc) AS t (name type, …)`;
  const table = node.args.length === 2 && !node.definitions ? tableOfNull(node.args[0]) : undefined;
  if (!table)
    fail(SqlState.FEATURE_NOT_SUPPORTED, `${name} is supported only as ${name}(NULL::table, doc). ${advice}`, node.at);
  // A later change to the table would change the definition's columns.
  if (context.recording)
    fail(SqlState.FEATURE_NOT_SUPPORTED, `${name} is not supported in a view or a trigger. ${advice}`, node.at);
  const { relation } = context.resolver.relation(table);
  const columns = columnsOf(relation);
  // No row is read, so any privilege that shows a column's name will do.
  if (columns.some(({ slot }) => !isVisibleTo(context.binding.recorder, context.actor, relation, slot)))
    for (const { slot, label } of columns) context.require(relation, 'SELECT', { slot, label }, table.at);
  return columns.map(({ name, label, type }) => ({ name, label, type }));
}

function tableOfNull(node: Tree.Expression): Tree.QualifiedName | undefined {
  if (node.kind !== 'Cast' || node.operand.kind !== 'Literal' || node.operand.form !== 'null') return undefined;
  return node.type.kind === 'Named' && !node.type.isArray ? node.type.name : undefined;
}
