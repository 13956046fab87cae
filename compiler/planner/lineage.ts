// Column lineage: traces each column of a statement to the stored column or expression that gives its values, so that
// estimates.ts can find statistics for it through views, groupings and WITH tables.

import type { Expression, Plan, Reuse, Scan } from '../plan/nodes.js';
import { visitPlan } from '../plan/traverse.js';

/** Where the columns of a statement get their values. */
export interface Lineage {
  /** For each column id: the stored column that it reads, or the expression that computes it. */
  readonly origins: Map<number, { readonly scan: Scan; readonly slot: number } | Expression>;
  /** The values of each WITH table, by its buffer. */
  readonly buffers: ReadonlyMap<number, readonly Expression[]>;
  /** For each column of a VALUES, its number of rows. */
  readonly listed: ReadonlyMap<number, number>;
  /** For each column of a set operation, the value that each branch gives it. */
  readonly merged: ReadonlyMap<number, readonly Expression[]>;
}

export function lineageOf(root: Plan): Lineage {
  const origins = new Map<number, { readonly scan: Scan; readonly slot: number } | Expression>();
  const buffers = new Map<number, readonly Expression[]>();
  const listed = new Map<number, number>();
  const merged = new Map<number, readonly Expression[]>();
  const readers: Reuse[] = [];
  visitPlan(root, (plan) => {
    if (plan.kind === 'Values') for (const { id } of plan.columns) listed.set(id, Math.max(1, plan.rows.length));
    if (plan.kind === 'Scan') for (const { column, slot } of plan.columns) origins.set(column.id, { scan: plan, slot });
    if (plan.kind === 'Aggregate') for (const { column, value } of plan.keys) origins.set(column.id, value);
    if (plan.kind === 'Project') for (const { column, value } of plan.computed) origins.set(column.id, value);
    if (plan.kind === 'With') buffers.set(plan.buffer, plan.source.values);
    if (plan.kind === 'Reuse') readers.push(plan);
    if (plan.kind === 'SetOperation')
      plan.columns.forEach(({ id }, at) =>
        merged.set(
          id,
          plan.branches.map(({ values }) => values[at]),
        ),
      );
  });
  for (const { buffer, columns } of readers) {
    const values = buffers.get(buffer);
    if (values) for (const { column, slot } of columns) origins.set(column.id, values[slot]);
  }
  return { origins, buffers, listed, merged };
}
