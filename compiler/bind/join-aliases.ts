// Applies the alias of a join in parentheses, as in `(a JOIN b ON …) AS j (x, y)`. The alias hides the tables inside, and
// has the columns that `*` would list. Called by from.ts.
//
// A stored definition gets a subquery in the join's place, so that a column that is added to `a` later can neither shift
// the column list nor make a name ambiguous:
//
//   (a JOIN b ON …) AS j    becomes    (SELECT a.x, b.y FROM a JOIN b ON …) AS j

import { quoteName } from '../../grammar/index.js';
import type * as Tree from '../../grammar/index.js';
import { SqlState } from '../../runtime/types/errors.js';
import { outerColumnsOf, overlaps, referencesOf, unionOf } from '../plan/properties.js';
import type { BoundTable, Field } from './fields.js';
import { namedAs } from './names.js';
import { isUnqualified, starReplacement, type Scope } from './scope.js';
import { renamed, requireDistinctNames } from './selections.js';

/** Gives a bound join its alias. `before` has the columns of the tables to its left. */
export function aliasedJoin(node: Tree.Join, join: BoundTable, outer: Scope, before: readonly Field[]): BoundTable {
  const range = namedAs(node.alias!);
  const visible = join.fields.filter(isUnqualified);
  const count = node.columns?.length ?? 0;
  const named = [...renamed(visible.slice(0, count), node.columns), ...visible.slice(count)];
  const fields = named.map((field): Field => {
    const { name, label, value, origin } = field;
    return { name, label, value, origin, range, innerRange: field.innerRange ?? field.range };
  });
  if (!outer.context.recording) return { plan: join.plan, fields };
  storeAsSubquery(node, join, outer, before);
  const columns = renamed(fields, node.columns && completeColumnList(node.columns, fields, outer));
  return { plan: join.plan, fields: columns.map((field) => ({ ...field, origin: undefined })) };
}

function storeAsSubquery({ at }: Tree.Join, join: BoundTable, outer: Scope, before: readonly Field[]): void {
  const scope = outer.with(join.fields);
  const visible = join.fields.filter(isUnqualified);
  for (const field of visible) scope.read(field, at);
  const canChange = visible.some(({ origin, spelling }) => origin || spelling);
  const list = canChange ? starReplacement(visible, scope).join(', ') : '*';
  const isLateral = overlaps(outerColumnsOf(join.plan), unionOf(...before.map(({ value }) => referencesOf(value))));
  outer.context.recording!.edit({ at, end: at + 1 }, `${isLateral ? ' LATERAL ' : ''}(SELECT ${list} FROM `);
}

/** A subquery's column list must name every column, so the stored text gets the names that the join's list leaves out. */
function completeColumnList(given: readonly Tree.Name[], fields: readonly Field[], { context }: Scope): Tree.Name[] {
  const { end } = given[given.length - 1];
  const added = fields.slice(given.length).map(({ label }) => ({ key: label, text: label, at: end, end }));
  const folded = [...given, ...added].map((name) => ({ ...name, key: name.key.toUpperCase() }));
  if (added.length > 0) requireDistinctNames(folded, SqlState.DUPLICATE_NAME_IN_COLUMN_LIST);
  context.recording!.edit({ at: end, end }, added.map(({ key }) => `, ${quoteName(key)}`).join(''));
  return [...given, ...added];
}
