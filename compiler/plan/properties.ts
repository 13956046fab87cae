// Logical properties of plans and expressions: the columns that they give and read, and traits such as "may fail" that
// limit where the optimizer may move them. Nodes are immutable, so the costly properties are memoized for each node.

import { isNumeric } from '../../runtime/types/index.js';
import type { Column, Expression, Plan, Scan, With } from './nodes.js';
import { forEachExpression, inputsOf, visitPlan } from './traverse.js';

/** A set of column ids. */
export type ColumnSet = ReadonlySet<number>;

export const NO_COLUMNS: ColumnSet = new Set();

/** Whether every column of `part` is in at least one of the `wholes`. */
export function isSubset(part: ColumnSet, ...wholes: ColumnSet[]): boolean {
  for (const id of part) if (!wholes.some((whole) => whole.has(id))) return false;
  return true;
}

export function overlaps(a: ColumnSet, b: ColumnSet): boolean {
  if (a.size > b.size) return overlaps(b, a);
  for (const id of a) if (b.has(id)) return true;
  return false;
}

export function unionOf(...sets: Iterable<number>[]): Set<number> {
  const all = new Set<number>();
  for (const set of sets) for (const id of set) all.add(id);
  return all;
}

function memoized<Node extends object, Fact>(compute: (node: Node) => Fact): (node: Node) => Fact {
  const facts = new WeakMap<Node, Fact>();
  return (node) => {
    let fact = facts.get(node);
    if (fact === undefined) {
      fact = compute(node);
      facts.set(node, fact);
    }
    return fact;
  };
}

/** Whether an expression is a constant or a parameter, which has one value throughout an execution. */
export const isFixed = ({ kind }: Expression): boolean =>
  kind === 'Constant' || kind === 'Parameter' || kind === 'Input';

/** The columns that an operator itself makes. */
export function definedBy(plan: Plan): readonly Column[] {
  switch (plan.kind) {
    case 'Scan':
      return [...plan.columns.map((item) => item.column), plan.rowId];
    case 'InputRows':
    case 'TableFunction':
    case 'Reuse':
      return plan.columns.map((item) => item.column);
    case 'Values':
    case 'RowCount':
    case 'SetOperation':
    case 'Recursive':
      return plan.columns;
    case 'Project':
      return plan.computed.map((item) => item.column);
    case 'Aggregate':
      return [...plan.keys, ...plan.aggregates].map((item) => item.column);
    case 'Window':
      return plan.calls.map((item) => item.column);
    case 'Write':
      return [...plan.old, ...plan.actions.flatMap((action) => action.values)].map((item) => item.column);
    case 'Filter':
    case 'Join':
    case 'Sort':
    case 'Limit':
    case 'With':
    case 'Result':
      return [];
  }
}

/** The inputs whose columns an operator passes on. */
export function passedOn(plan: Plan): readonly Plan[] {
  switch (plan.kind) {
    case 'Aggregate':
    case 'SetOperation':
    case 'Recursive':
      return [];
    case 'With':
      return [plan.input];
    case 'Join':
      return plan.type === 'semi' || plan.type === 'anti' ? [plan.left] : [plan.left, plan.right];
    case 'Scan':
    case 'Values':
    case 'InputRows':
    case 'TableFunction':
    case 'RowCount':
    case 'Reuse':
    case 'Filter':
    case 'Project':
    case 'Window':
    case 'Sort':
    case 'Limit':
    case 'Result':
    case 'Write':
      return inputsOf(plan);
  }
}

/** The columns that the rows of a plan have. */
export const columnsOf: (plan: Plan) => ColumnSet = memoized((plan: Plan) => {
  const inputs = passedOn(plan).map(columnsOf);
  const own = definedBy(plan);
  if (own.length === 0 && inputs.length === 1) return inputs[0];
  return unionOf(
    ...inputs,
    own.map((column) => column.id),
  );
});

/** Whether a plan has any of the columns. Unlike `columnsOf`, it doesn't list the columns at each level of a long join. */
export function givesAnyOf(plan: Plan, columns: ColumnSet): boolean {
  let rest = plan;
  for (; rest.kind === 'Join'; rest = rest.left)
    if (rest.type !== 'semi' && rest.type !== 'anti' && overlaps(columns, columnsOf(rest.right))) return true;
  return overlaps(columns, columnsOf(rest));
}

/** The columns and buffers that a plan reads but does not define. A plan that has any is correlated. */
export const outerColumnsOf: (plan: Plan) => ColumnSet = memoized((plan: Plan) => {
  const inputs = inputsOf(plan);
  const outer = new Set<number>();
  for (const input of inputs) for (const id of outerColumnsOf(input)) outer.add(id);
  forEachExpression(plan, (expression) => addReferences(expression, outer));
  if (plan.kind === 'Reuse') outer.add(plan.buffer);
  else if (plan.kind === 'With' || plan.kind === 'Recursive') outer.delete(plan.buffer);
  else if (plan.kind === 'Write') for (const column of definedBy(plan)) outer.delete(column.id);
  for (const input of inputs) {
    if (outer.size === 0) break;
    const provided = columnsOf(input);
    for (const id of outer) if (provided.has(id)) outer.delete(id);
  }
  return outer;
});

/** Adds the columns that an expression reads to `ids`. */
export function addReferences(node: Expression, ids: Set<number>): void {
  if (node.kind === 'Column') ids.add(node.id);
  else if (node.kind === 'Let' || node.kind === 'Subquery') for (const id of referencesOf(node)) ids.add(id);
  else for (const arg of node.args) addReferences(arg, ids);
}

/** The columns that an expression reads from its surroundings. */
export function referencesOf(node: Expression): ColumnSet {
  if (node.kind === 'Column') return new Set<number>().add(node.id);
  return isFixed(node) ? NO_COLUMNS : referencesWithin(node);
}

const referencesWithin = memoized((node: Expression): ColumnSet => {
  const ids = new Set<number>();
  for (const arg of node.args) addReferences(arg, ids);
  if (node.kind === 'Let') for (const column of node.columns) ids.delete(column.id);
  if (node.kind === 'Subquery') {
    for (const id of ids) if (columnsOf(node.plan).has(id)) ids.delete(id);
    for (const id of outerColumnsOf(node.plan)) ids.add(id);
  }
  return ids;
});

/** The expression may give another value, or have an effect, each time that it is evaluated. */
export const VOLATILE = 1;
/**
 * The expression may fail on values that a query would guard against, as `12 / n` does. It must never see a row that it
 * would not see as written.
 */
export const MAY_FAIL = 2;
/** The expression holds a subquery. */
export const SUBQUERY = 4;
/** The expression calls a user's function. */
export const CALLS_USER_CODE = 8;
/** The expression holds a subquery that must run again for each row. */
export const CORRELATED = 16;
/** The expression can fail only by overflowing, as `a * b` does. */
export const OVERFLOWS = 32;

/** Returns the traits of an expression and of everything in it, as a bit set of the flags above. */
export function traitsOf(node: Expression): number {
  if (node.kind === 'Subquery') return subqueryTraits(node);
  let traits = 0;
  if (node.kind === 'Host' && node.member !== 'now' && node.member !== 'transactionStart')
    traits = node.member === 'lastIdentity' ? 0 : VOLATILE | MAY_FAIL;
  else if (node.kind === 'Call') {
    const { operation } = node;
    if (operation.volatile) traits |= VOLATILE;
    if (node.callsUserCode) traits |= CALLS_USER_CODE;
    if (operation.fails) traits |= operation.fails === 'domain' && !hasSafeDivisor(node) ? MAY_FAIL : OVERFLOWS;
  }
  for (const arg of node.args) traits |= traitsOf(arg);
  return node.kind === 'Tentative' ? traits & ~OVERFLOWS : traits;
}

/** Whether a predicate may be moved to where it sees other rows than it would as written. */
export const isMovable = (term: Expression): boolean => (traitsOf(term) & (MAY_FAIL | VOLATILE)) === 0;

/** Whether a call divides by a constant other than zero. */
function hasSafeDivisor({ operation, args }: Extract<Expression, { kind: 'Call' }>): boolean {
  const divisor = args[1];
  return (
    (operation.infix === '/' || operation.infix === '%') &&
    operation.params.every(isNumeric) &&
    divisor.kind === 'Constant' &&
    divisor.value !== 0
  );
}

const subqueryTraits = memoized((node: Extract<Expression, { kind: 'Subquery' }>) => {
  let traits = SUBQUERY | planTraits(node.plan);
  if (node.form === 'scalar' && !hasAtMostOneRow(node.plan)) traits |= MAY_FAIL;
  traits &= ~CORRELATED;
  if (node.form === 'in' ? outerColumnsOf(node.plan).size > 0 : referencesOf(node).size > 0) traits |= CORRELATED;
  for (const arg of node.args) traits |= traitsOf(arg);
  return traits;
});

/** Whether the operator itself calls a user's aggregate, window function or table function. */
export function callsUserCode(plan: Plan): boolean {
  if (plan.kind === 'Aggregate') return plan.aggregates.some((item) => item.aggregation.userDefined);
  if (plan.kind === 'Window') return plan.calls.some((item) => item.callsUserCode);
  return plan.kind === 'TableFunction' && plan.callsUserCode;
}

/** The traits of everything in a plan. */
export const planTraits: (plan: Plan) => number = memoized((plan: Plan) => {
  let traits = callsUserCode(plan) ? CALLS_USER_CODE : 0;
  if (plan.kind === 'TableFunction' && plan.mayFail) traits |= MAY_FAIL;
  forEachExpression(plan, (expression) => {
    traits |= traitsOf(expression);
  });
  for (const input of inputsOf(plan)) traits |= planTraits(input);
  return traits;
});

/** The buffers of a statement's WITH tables that have the same rows throughout an execution. */
export const stableBuffersOf: (root: Plan) => ColumnSet = memoized((root: Plan) => {
  const tables: With[] = [];
  visitPlan(root, (plan) => plan.kind === 'With' && tables.push(plan));
  const stable = new Set<number>();
  // Outer tables come first, as inner ones may read them.
  for (const { buffer, source } of tables.reverse()) {
    const rows: Plan = {
      kind: 'Result',
      input: source.plan,
      outputs: source.values.map((value) => ({ label: '', value })),
    };
    if (isSubset(outerColumnsOf(rows), stable) && (planTraits(rows) & VOLATILE) === 0) stable.add(buffer);
  }
  return stable;
});

/** Whether a plan of the statement `root` reads nothing from outside, except for WITH tables that never change. */
export function isUncorrelated(plan: Plan, root: Plan): boolean {
  const outer = outerColumnsOf(plan);
  return outer.size === 0 || isSubset(outer, stableBuffersOf(root));
}

/** Whether a plan is sure to give no more than one row. */
export function hasAtMostOneRow(plan: Plan): boolean {
  switch (plan.kind) {
    case 'Scan': {
      const { access } = plan;
      if (access.method !== 'index') return access.method === 'row';
      const { index, equal } = access.range;
      const isWhole = equal.length === index.columns.length && equal.every((key) => !key.matchesNull);
      return index.unique && !index.deferrable && isWhole;
    }
    case 'Values':
      return plan.rows.length <= 1;
    case 'RowCount':
      return true;
    case 'Aggregate':
      return plan.keys.length === 0;
    case 'Limit':
      return (plan.count?.kind === 'Constant' && plan.count.value === 1) || hasAtMostOneRow(plan.input);
    case 'Join':
      return plan.type !== 'full' && passedOn(plan).every(hasAtMostOneRow);
    case 'Filter':
    case 'Project':
    case 'Window':
    case 'Sort':
    case 'With':
    case 'Result':
    case 'Write':
      return hasAtMostOneRow(plan.input);
    case 'InputRows':
    case 'TableFunction':
    case 'Reuse':
    case 'SetOperation':
    case 'Recursive':
      return false;
  }
}

/** The scans whose columns a plan passes on. */
export function scansOf(plan: Plan): Scan[] {
  return plan.kind === 'Scan' ? [plan] : passedOn(plan).flatMap(scansOf);
}
