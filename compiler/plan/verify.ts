// The plan verifier: checks the invariants that the optimizer's passes and the code generator rely on. `optimize` runs
// it on the bound plan and after each pass, so a test fails at the pass that broke the plan. The release build leaves
// it out.
//
//   1. Every column that an expression reads comes from its operator's inputs, from an enclosing query or Let, or from
//      the left side of a nested loop join whose right side the expression is in.
//   2. Every Reuse is inside the With, or the step of the Recursive, that fills its buffer. It may also be in an
//      expression over the With's rows, such as a subquery in the select list.
//   3. The sides of a join have no column in common, and each side of a hash key reads only its own side of the join.
//   4. Lists that are matched by position, such as a set operation's columns and a branch's values, are equally long.
//   5. Only an anti join is null-aware. INTERSECT and EXCEPT have two branches. Result and Write are only at the root.
//   6. The values of an InSet are sorted, distinct and not NULL. The plan of an `in` subquery is uncorrelated.
//   7. Once quantifiers are lowered, no `any` subquery is left. Once the plan is chosen, every operator has an
//      estimate.

import { compareValues } from '../../runtime/types/sorting.js';
import { itemsOf } from './expressions.js';
import type { Branch, Column, Expression, Join, Plan, Subquery } from './nodes.js';
import { columnsOf, definedBy, overlaps, passedOn, stableBuffersOf, type ColumnSet } from './properties.js';
import { forEachExpression, inputsOf } from './traverse.js';

/** How far the optimizer has come. Each stage adds to the invariants of the one before. */
export type Stage = 'logical' | 'lowered' | 'physical';

/** The ids of the columns and buffers that are visible at a place in a plan, innermost first. */
type Scope = { readonly ids: ColumnSet; readonly outer: Scope } | undefined;

/** The buffers that have been filled by the time that a plan gives a row. */
function buffersOf(plan: Plan): number[] {
  const below = passedOn(plan).flatMap(buffersOf);
  return plan.kind === 'With' ? [plan.buffer, ...below] : below;
}

const withOutputOf = (plan: Plan, outer: Scope): Scope => ({
  ids: columnsOf(plan),
  outer: withIds(buffersOf(plan), outer),
});
const withIds = (ids: readonly number[], outer: Scope): Scope => ({ ids: new Set(ids), outer });

function isVisible(id: number, innermost: Scope): boolean {
  for (let scope = innermost; scope; scope = scope.outer) if (scope.ids.has(id)) return true;
  return false;
}

/** Throws if the plan breaks an invariant, which is a bug in Bowler. `pass` names the pass that made the plan. */
export function verifyPlan(root: Plan, pass: string, stage: Stage): void {
  new Verifier(root, pass, stage).operator(root, undefined);
}

class Verifier {
  private readonly root: Plan;
  private readonly pass: string;
  private readonly stage: Stage;

  constructor(root: Plan, pass: string, stage: Stage) {
    this.root = root;
    this.pass = pass;
    this.stage = stage;
  }

  private reject(problem: string): never {
    throw new Error(`Broken plan after ${this.pass}: ${problem}`);
  }

  operator(plan: Plan, scope: Scope): void {
    if (this.stage === 'physical' && !plan.estimate) this.reject(`a ${plan.kind} has no estimate`);
    if ((plan.kind === 'Result' || plan.kind === 'Write') && plan !== this.root)
      this.reject(`a ${plan.kind} is below the root`);
    switch (plan.kind) {
      case 'Join':
        return this.join(plan, scope);
      case 'SetOperation':
        if (plan.operator !== 'UNION' && plan.branches.length !== 2)
          this.reject(`an ${plan.operator} does not have two branches`);
        for (const branch of plan.branches) this.branch(branch, plan.columns, scope);
        return;
      case 'With':
        this.branch(plan.source, undefined, scope);
        return this.operator(plan.input, withIds([plan.buffer], scope));
      case 'Recursive':
        this.branch(plan.seed, plan.columns, scope);
        return this.branch(plan.step, plan.columns, withIds([plan.buffer], scope));
      case 'Reuse':
        if (!isVisible(plan.buffer, scope)) this.reject(`the buffer of ${plan.name} is not in scope`);
        return;
      case 'Values':
        if (plan.rows.some((row) => row.length !== plan.columns.length))
          this.reject('a row of a Values does not have one value for each column');
    }

    let inner = scope;
    for (const input of inputsOf(plan)) {
      this.operator(input, scope);
      inner = withOutputOf(input, inner);
    }
    // A write's expressions also read the old and the new row, which the write itself defines.
    if (plan.kind === 'Write')
      inner = withIds(
        definedBy(plan).map(({ id }) => id),
        inner,
      );
    forEachExpression(plan, (node) => this.expression(node, inner));
  }

  private join({ type, left, right, keys, condition, nullAware }: Join, scope: Scope): void {
    if (overlaps(columnsOf(left), columnsOf(right))) this.reject('the sides of a join share a column');
    if (nullAware && type !== 'anti') this.reject(`a join of type ${type} is null-aware`);
    const withLeft = withOutputOf(left, scope);
    this.operator(left, scope);
    // The right side of a hash join runs before there is a left row.
    this.operator(right, keys ? scope : withLeft);
    for (const key of keys ?? []) {
      this.expression(key.left, withLeft);
      this.expression(key.right, withOutputOf(right, scope));
    }
    if (condition) this.expression(condition, withOutputOf(right, withLeft));
  }

  private branch({ plan, values }: Branch, columns: readonly Column[] | undefined, scope: Scope): void {
    if (columns && values.length !== columns.length) this.reject('a branch does not have one value for each column');
    this.operator(plan, scope);
    for (const value of values) this.expression(value, withOutputOf(plan, scope));
  }

  private expression(node: Expression, scope: Scope): void {
    switch (node.kind) {
      case 'Column':
        if (!isVisible(node.id, scope)) this.reject(`the column ${node.name} (#${node.id}) is not in scope`);
        return;
      case 'Subquery':
        return this.subquery(node, scope);
      case 'Let': {
        if (node.args.length !== node.columns.length + 1) this.reject('a Let does not have one value for each column');
        const defined = new Set<number>();
        for (let at = 0; at < node.args.length; at++) {
          this.expression(node.args[at], { ids: defined, outer: scope });
          if (at < node.columns.length) defined.add(node.columns[at].id);
        }
        return;
      }
      case 'Case':
        if (node.args.length % 2 === 0) this.reject('a Case has no ELSE');
        break;
      case 'InSet':
        if (node.values.some((value, at, all) => value === null || (at > 0 && compareValues(all[at - 1], value) >= 0)))
          this.reject('the values of an InSet are not sorted, distinct and free of NULL');
    }
    for (const arg of node.args) this.expression(arg, scope);
  }

  private subquery(node: Subquery, scope: Scope): void {
    const { form, plan, args } = node;
    if (form === 'any' && this.stage !== 'logical') this.reject('an ANY subquery has not been lowered');
    // The set of an IN is built once, so its plan can read nothing from outside but WITH tables that never change.
    const stable = form === 'in' ? [...stableBuffersOf(this.root)].filter((id) => isVisible(id, scope)) : undefined;
    this.operator(plan, stable ? withIds(stable, undefined) : scope);
    const items = itemsOf(node);
    for (const item of items) this.expression(item, withOutputOf(plan, scope));
    for (const value of args.slice(items.length)) this.expression(value, scope);
  }
}
