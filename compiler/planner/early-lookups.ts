// In a statement with writes inside WITH, moves the small index lookups of later parts ahead of the writes.
//
//   WITH added AS (INSERT INTO t … RETURNING id) SELECT id FROM added UNION ALL SELECT id FROM t WHERE name = ?
//   becomes    WITH found AS (SELECT id FROM t WHERE name = ?), added AS (INSERT INTO t …) SELECT … FROM found
//
// The lookup must see the table as it was. If it ran after the write, that would have to copy each vector and B+tree node
// that it changes, which costs far more than the write. It must leave alone a lookup whose key comes from another row or
// may fail, and one that finds the rows for a write to change.

import type { ColumnSource } from '../plan/expressions.js';
import type { Plan, Root, Scan, Step } from '../plan/nodes.js';
import { outerColumnsOf, planTraits } from '../plan/properties.js';
import { mapParts } from '../plan/steps.js';
import { transformPlan } from '../plan/traverse.js';

const MAX_ROWS = 16;

function isSmallLookup(plan: Plan): plan is Scan {
  if (plan.kind !== 'Scan' || plan.access.method !== 'index' || plan.access.range.equal.length === 0) return false;
  return plan.estimate!.rows <= MAX_ROWS && planTraits(plan) === 0 && outerColumnsOf(plan).size === 0;
}

/** Rewrites a physical plan that has steps. */
export function lookUpEarly(root: Root, ids: ColumnSource): Root {
  const written = new Set<number>();
  const lookups: Step[] = [];
  const rest = mapParts(root, (part) => {
    const target = part.kind === 'Write' ? part.rowId?.id : undefined;
    const rewritten = transformPlan(part, (scan) => {
      if (!isSmallLookup(scan) || !written.has(scan.table.id) || scan.rowId.id === target) return scan;
      const { alias: name, estimate } = scan;
      const columns = [...scan.columns.map(({ column }) => column), scan.rowId];
      const outputs = columns.map((value) => ({ label: value.name, value }));
      const id = ids.nextId();
      lookups.push({ id, name, root: { kind: 'Result', input: scan, outputs, estimate } });
      return {
        kind: 'InputRows',
        step: id,
        name,
        columns: columns.map((column, slot) => ({ column, slot })),
        estimate,
      };
    });
    if (part.kind === 'Write') written.add(part.table.id);
    return rewritten as Root;
  });
  return { ...rest, steps: [...lookups, ...rest.steps!] };
}
