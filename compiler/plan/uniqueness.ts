// Derives unique keys: whether a set of columns tells the rows of a physical plan apart. The code generator uses this
// to leave out the inner loop of a join that finds at most one match for each row.

import type { Join, Plan } from './nodes.js';
import { columnsOf, hasAtMostOneRow, overlaps, type ColumnSet } from './properties.js';

/** Whether no row of a join's left side can find more than one on its right. */
export function matchesOnce(join: Join): boolean {
  return isUniqueOnKeys(join, 'right');
}

function isUniqueOnKeys(join: Join, side: 'left' | 'right'): boolean {
  const ids = (join.keys ?? []).flatMap(({ [side]: key, matchesNull }) =>
    key.kind === 'Column' && !matchesNull ? key.id : [],
  );
  return isUniqueOn(join[side], new Set(ids));
}

/** A side's unique columns stay unique if the join repeats none of its rows. */
function isJoinUniqueOn(join: Join, ids: ColumnSet): boolean {
  const { type, left, right } = join;
  if (type === 'full') return false;
  if (type === 'semi' || type === 'anti') return isUniqueOn(left, ids);
  if (isUniqueOn(left, ids) && matchesOnce(join)) return true;
  // The right side is checked only if it has one of the columns. Otherwise a chain of joins would take exponential
  // time.
  const isWorthChecking = type === 'inner' && overlaps(columnsOf(right), ids);
  return isWorthChecking && isUniqueOn(right, ids) && isUniqueOnKeys(join, 'left');
}

/** Whether no two rows have equal values in all of these columns. NULL is equal to nothing. */
export function isUniqueOn(plan: Plan, ids: ColumnSet): boolean {
  switch (plan.kind) {
    case 'Scan': {
      const isGiven = (slot: number): boolean =>
        plan.columns.some((item) => item.slot === slot && ids.has(item.column.id));
      return (
        ids.has(plan.rowId.id) ||
        hasAtMostOneRow(plan) ||
        plan.indexes.some(({ unique, deferrable, columns }) => unique && !deferrable && columns.every(isGiven))
      );
    }
    case 'Aggregate':
      return plan.keys.every(({ column, redundant }) => redundant || ids.has(column.id));
    case 'Join':
      return isJoinUniqueOn(plan, ids);
    case 'Filter':
    case 'Project':
    case 'Sort':
    case 'Limit':
    case 'Window':
      return isUniqueOn(plan.input, ids);
    default:
      return hasAtMostOneRow(plan);
  }
}
