import type { Join, Plan } from './nodes.js';
import { hasAtMostOneRow, type ColumnSet } from './properties.js';

/** Whether no row of a join's left side can find more than one on its right. */
export function matchesOnce({ keys, right }: Join): boolean {
  const ids = (keys ?? []).flatMap((key) => (key.right.kind === 'Column' && !key.matchesNull ? key.right.id : []));
  return isUniqueOn(right, new Set(ids));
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
      if (plan.type === 'full' || !isUniqueOn(plan.left, ids)) return false;
      return plan.type === 'semi' || plan.type === 'anti' || matchesOnce(plan);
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
