// Constant folding: evaluates at compile time whatever needs no row. It also moves NOT down into the comparisons, where
// index selection can see them.
//
//   WHERE 1 + 1 = 2 AND NOT (b < 2 * 3)    becomes    WHERE b >= 6
//
// It must leave `1 / 0` alone, which may fail only if a row reaches it, and any volatile call, which differs each time.

import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import type { WorkMeter } from '../../runtime/types/operation.js';
import { compareValues } from '../../runtime/types/sorting.js';
import { BOOLEAN, type Value } from '../../runtime/types/index.js';
import { and, compare, constant, FALSE, NEGATED, not, or, retyped, TRUE, UNKNOWN } from '../plan/expressions.js';
import type { Call, Comparator, Compare, Constant, Expression, Let, Plan } from '../plan/nodes.js';
import { mapAllExpressions, mapList, substitute, transformPlan, update } from '../plan/traverse.js';

const isConstant = (node: Expression): node is Constant => node.kind === 'Constant';
const is = (node: Expression, value: Value): boolean => node.kind === 'Constant' && node.value === value;
const truth = (value: boolean): Constant => (value ? TRUE : FALSE);

/** Folds every expression of a plan, and drops the filters that are then always true. */
export function foldConstants(root: Plan): Plan {
  return transformPlan(mapAllExpressions(root, fold), (plan) =>
    plan.kind === 'Filter' && is(plan.predicate, true) ? plan.input : plan,
  );
}

/** Returns an expression with its constant parts evaluated, or the same object if it has none. */
export function fold(original: Expression): Expression {
  if (original.kind === 'Subquery')
    return update(original, { args: mapList(original.args, fold), plan: mapAllExpressions(original.plan, fold) });
  if (original.args.length === 0) return original;
  if (original.kind === 'Let') return foldLet(original);
  if (original.kind === 'Case') return foldCase(original);
  const node = update<Expression>(original, { args: mapList(original.args, fold) });
  const [first] = node.args;
  switch (node.kind) {
    case 'Call':
      return foldCall(node);
    case 'Compare':
      return foldCompare(node);
    case 'And':
    case 'Or':
      return foldConnective(node);
    case 'Not':
      return negated(first) ?? node;
    case 'IsNull':
      if (isConstant(first)) return truth(first.value === null);
      return first.nullable ? node : FALSE;
    case 'InSet':
      if (node.args.length + node.values.length === 2)
        return foldCompare(compare('=', first, node.args[1] ?? constant(node.values[0], first.type)) as Compare);
      if (!isConstant(first) || node.args.length > 1) return node;
      return first.value === null ? UNKNOWN : truth(node.values.includes(first.value));
    case 'Coalesce': {
      const last = node.args.findIndex((arg) => !arg.nullable);
      const args = node.args.slice(0, last < 0 ? undefined : last + 1).filter((arg) => !is(arg, null));
      if (args.length <= 1) return retyped(args[0] ?? constant(null, node.type), node.type);
      return args.length === node.args.length ? node : { ...node, args };
    }
    default:
      return node;
  }
}

/** The most work, in rows of a scan, that folding spends on one call. */
const MAX_FOLDING_WORK = 20_000;

/** No time-out watches the compiler. So a call that runs long is given up, and is left to run with the statement. */
function foldingMeter(): WorkMeter {
  let left = MAX_FOLDING_WORK;
  return {
    accountWork(work) {
      left -= work;
      if (left < 0) fail(SqlState.STATEMENT_TOO_COMPLEX, 'The call takes too long to fold');
    },
  };
}

function foldCall(node: Call): Expression {
  const { operation, args } = node;
  if (!operation.acceptsNull && args.some((arg) => is(arg, null))) return constant(null, node.type);
  if (operation.volatile || !args.every(isConstant)) return node;
  try {
    const meter = operation.isMetered ? [foldingMeter()] : [];
    return constant(operation.implementation(...args.map((arg) => arg.value), ...meter), node.type);
  } catch (error) {
    // The call stays in the plan, so that it raises its error only if a row reaches it.
    if (error instanceof SqlError) return node;
    throw error;
  }
}

/** The results of `compareValues` for which each operator is true. */
const ORDERS: Readonly<Record<Comparator, readonly number[]>> = {
  '=': [0],
  '<>': [-1, 1],
  '<': [-1],
  '<=': [-1, 0],
  '>': [1],
  '>=': [0, 1],
  IS: [0],
  'IS NOT': [-1, 1],
};

/** Whether `a operator b` is true, with NULL compared as a value. */
export const holds = (operator: Comparator, a: Value, b: Value): boolean =>
  ORDERS[operator].includes(compareValues(a, b));

function foldCompare(node: Compare): Expression {
  const { operator } = node;
  const [left, right] = node.args;
  const isStrict = operator !== 'IS' && operator !== 'IS NOT';
  if (isStrict && (is(left, null) || is(right, null))) return UNKNOWN;
  if (isConstant(left) && isConstant(right)) return truth(holds(operator, left.value, right.value));
  if (isStrict || left.nullable || right.nullable) return node;
  // Where neither side can be NULL, IS means the same as =.
  return compare(operator === 'IS' ? '=' : '<>', left, right);
}

/** Folds AND or OR. One TRUE operand decides an OR, and one FALSE operand an AND. */
function foldConnective(node: Expression): Expression {
  const decisive = node.kind === 'Or';
  if (node.args.some((arg) => is(arg, decisive))) return truth(decisive);
  const args = node.args.filter((arg) => !is(arg, !decisive));
  if (args.length > 0 && args.every(isConstant)) return UNKNOWN;
  if (args.length === node.args.length && args.every((arg) => arg.kind !== node.kind)) return node;
  return decisive ? or(args) : and(args);
}

/** Returns the negation of an expression if it can be written without NOT at the top, as `a >= b` for `a < b`. */
function negated(node: Expression): Expression | undefined {
  const each = (): Expression[] => node.args.map((arg) => negated(arg) ?? not(arg));
  switch (node.kind) {
    case 'Constant':
      return node.value === null ? UNKNOWN : truth(!node.value);
    case 'Not':
      return retyped(node.args[0], BOOLEAN);
    case 'Compare':
      return { ...node, operator: NEGATED[node.operator] };
    case 'And':
      return or(each());
    case 'Or':
      return and(each());
    default:
      return undefined;
  }
}

/** Drops the branches of a CASE that are never taken. They are not folded, since that could call a user's function. */
function foldCase(node: Expression): Expression {
  const args: Expression[] = [];
  let otherwise = node.args[node.args.length - 1];
  for (let at = 0; at + 1 < node.args.length; at += 2) {
    const condition = fold(node.args[at]);
    if (is(condition, true)) {
      otherwise = node.args[at + 1];
      break;
    }
    if (!isConstant(condition)) args.push(condition, fold(node.args[at + 1]));
  }
  args.push(fold(otherwise));
  if (args.length === 1) return retyped(args[0], node.type);
  return args.length === node.args.length && args.every((arg, at) => arg === node.args[at]) ? node : { ...node, args };
}

/** Substitutes the bindings of a Let that turn out to be constant, and keeps the others. */
function foldLet(node: Let): Expression {
  const known = new Map<number, Expression>();
  const args = node.args.map((arg, at) => {
    const value = fold(substitute(arg, known));
    if (isConstant(value) && at < node.columns.length) known.set(node.columns[at].id, value);
    return value;
  });
  const body = args[node.columns.length];
  if (known.size === node.columns.length) return body;
  const isKept = (_: unknown, at: number): boolean => at === node.columns.length || !known.has(node.columns[at].id);
  return args.every((arg, at) => arg === node.args[at])
    ? node
    : { ...node, columns: node.columns.filter(isKept), args: args.filter(isKept) };
}
