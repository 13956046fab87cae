// Checks FOR UPDATE, FOR SHARE and their like. Bowler has one writer at a time and no row locks, so these clauses don't
// change a plan. A plain FOR UPDATE also declares an updatable cursor, which statements.ts checks.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { matching } from './names.js';

/** The names by which a query refers to the items of its FROM clause. */
function rangeNames(table: Tree.TableReference): Tree.Name[] {
  if (table.alias) return [table.alias];
  if (table.kind === 'Join') return [...rangeNames(table.left), ...rangeNames(table.right)];
  return table.kind === 'DerivedTable' ? [] : [table.name.name];
}

/** Whether a name after OF is that of a table in the query's FROM clause. */
export function namesTable({ body }: Tree.Query, { key }: Tree.Name): boolean {
  return body.kind === 'Select' && matching(body.from.flatMap(rangeNames), key, (name) => name.key).length > 0;
}

/** Whether a query has the standard's FOR UPDATE, whose OF lists columns, rather than a form that only asks for locks. */
export function asksForUpdatableCursor(query: Tree.Query): boolean {
  const { locking } = query;
  if (locking?.strength !== 'UPDATE' || locking.wait) return false;
  return locking.of.length === 0 || !locking.of.every((name) => namesTable(query, name));
}

/** Throws if a clause that only asks for locks names a table that the query doesn't have. */
export function checkLocking(query: Tree.Query): void {
  if (!query.locking || asksForUpdatableCursor(query)) return;
  const { strength, of } = query.locking;
  for (const name of of) {
    if (!namesTable(query, name))
      fail(SqlState.UNDEFINED_TABLE, `FOR ${strength} OF names ${name.text}, which is not in FROM`, name.at);
  }
}
