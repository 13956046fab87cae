// Binds predicates: comparisons of values and of rows, IS, BETWEEN, IN, LIKE, EXISTS, ANY and ALL. Most are reduced to
// simpler forms, so that later passes have fewer cases: BETWEEN becomes two comparisons, and `x > ALL (q)` becomes `NOT
// ANY (NOT x > q)`. Called by expressions.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlError, SqlState } from '../../runtime/types/errors.js';
import { compareValues } from '../../runtime/types/sorting.js';
import {
  BOOLEAN,
  commonType,
  compileLike,
  isCharacter,
  likePrefix,
  resolveLike,
  TEXT,
  typeToSql,
  UNTYPED,
  valueToSql,
  type Operation,
  type Value,
} from '../../runtime/types/index.js';
import {
  and,
  call,
  coalesce,
  compare,
  exists,
  FALSE,
  fingerprint,
  isNull,
  not,
  or,
  scalar,
  TRUE,
  UNKNOWN,
} from '../plan/expressions.js';
import type { Comparator, Expression } from '../plan/nodes.js';
import { comparable, comparison } from './comparisons.js';
import type { Context } from './context.js';
import { bindCondition, bindPair, isUntyped, needsType, inferType, settled, withoutLength } from './conversions.js';
import type { Scope } from './scope.js';
import { toBoundTable } from './selections.js';
import { withSharedOperands } from './shared-operands.js';

const negate = (node: Expression, negated: boolean): Expression => (negated ? not(node) : node);
const itemsOf = (node: Tree.Expression): readonly Tree.Expression[] => (node.kind === 'Row' ? node.items : [node]);

function requireSameWidth(left: number, right: number, at: number): void {
  if (left !== right)
    fail(SqlState.COLUMN_COUNT_MISMATCH, `A row of ${left} cannot be compared with a row of ${right}`, at);
}

/** Plans write the null-safe comparisons as IS and IS NOT. */
function comparatorOf(operator: Tree.Comparison['operator']): Comparator {
  if (operator === 'IS DISTINCT FROM') return 'IS NOT';
  return operator === 'IS NOT DISTINCT FROM' ? 'IS' : operator;
}

/** Binds a comparison of two values, of two rows, or of a row with a subquery. */
export function bindComparison(node: Tree.Comparison, scope: Scope): Expression {
  const { left, right, at } = node;
  const operator = comparatorOf(node.operator);
  if (left.kind === 'Row' && right.kind === 'Subquery')
    return compareWithQuery(left, operator, right.query, scope, 'ONE ROW');
  const [lefts, rights] = [itemsOf(left), itemsOf(right)];
  requireSameWidth(lefts.length, rights.length, at);
  const pairs = lefts.map((item, position) => bindPair(item, rights[position], scope));
  return compareRows(
    operator,
    pairs.map(([a]) => a),
    pairs.map(([, b]) => b),
    scope.context,
    at,
  );
}

/** Expands a comparison of rows into comparisons of their values. Rows are ordered lexicographically. */
function compareRows(
  operator: Comparator,
  left: readonly Expression[],
  right: readonly Expression[],
  context: Context,
  at: number,
): Expression {
  if (left.length === 1) return comparison(operator, left[0], right[0], context, at);
  if (operator === '=' || operator === 'IS' || operator === '<>' || operator === 'IS NOT') {
    const terms = left.map((item, position) => comparison(operator, item, right[position], context, at));
    return operator === '=' || operator === 'IS' ? and(terms) : or(terms);
  }
  return withSharedOperands([...left, ...right], context, (shared) => {
    const term = (position: number, comparator: string): Expression =>
      comparison(comparator as Comparator, shared[position], shared[left.length + position], context, at);
    // `(a, b) > (x, y)` becomes `a >= x AND (a > x OR b > y)` rather than `a > x OR (a = x AND b > y)`, so that an
    // index can serve the first term.
    let rest = term(left.length - 1, operator);
    for (let position = left.length - 2; position >= 0; position--) {
      rest = and([term(position, `${operator[0]}=`), or([term(position, operator[0]), rest])]);
    }
    return rest;
  });
}

/** Binds `IS [NOT] NULL`, TRUE, FALSE or UNKNOWN. A row passes a NULL test only if each of its values does. */
export function bindIs({ operand, test, negated }: Tree.Is, scope: Scope): Expression {
  if (test === 'NULL') return and(itemsOf(operand).map((item) => negate(isNull(scope.bind(item)), negated)));
  const value = bindCondition(operand, scope, `IS ${test}`);
  return negate(test === 'UNKNOWN' ? isNull(value) : compare('IS', value, test === 'TRUE' ? TRUE : FALSE), negated);
}

/** Binds the left operand of BETWEEN or IN. One like `? + ?` takes its type from the first typed one of `others`. */
function bindOperand(operand: Tree.Expression, others: readonly Tree.Expression[], scope: Scope): Expression {
  const typed =
    needsType(operand) && operand.kind !== 'Parameter' ? others.find((other) => !needsType(other)) : undefined;
  return scope.bind(
    operand,
    typed && withoutLength(scope.context.binding.withoutAutoParameters(() => scope.bind(typed)).type),
  );
}

/** Binds `x BETWEEN a AND b` as `x >= a AND x <= b`. */
export function bindBetween({ operand, low, high, negated, at }: Tree.Between, scope: Scope): Expression {
  const { context } = scope;
  if (operand.kind === 'Row') {
    const values = operand.items.map((item) => scope.bind(item));
    const [least, most] = [low, high].map((bound) => {
      requireSameWidth(values.length, itemsOf(bound).length, bound.at);
      return itemsOf(bound).map((item, position) => scope.bind(item, withoutLength(values[position].type)));
    });
    const within = withSharedOperands(values, context, (row) =>
      and([compareRows('>=', row, least, context, at), compareRows('<=', row, most, context, at)]),
    );
    return negate(within, negated);
  }
  const value = bindOperand(operand, [low, high], scope);
  const [from, to] = [low, high].map((bound) => scope.bind(bound, withoutLength(value.type)));
  const test = withSharedOperands([value], context, ([shared]) =>
    and([comparison('>=', shared, from, context, at), comparison('<=', shared, to, context, at)]),
  );
  return negate(test, negated);
}

/** Binds `x IN (a, b)`, where `x` may be a row. */
export function bindInList(node: Tree.InList, scope: Scope): Expression {
  const { context } = scope;
  const { operand, items, at } = node;
  const values =
    operand.kind === 'Row' ? operand.items.map((item) => scope.bind(item)) : [bindOperand(operand, items, scope)];
  const rows = items.map((item) => {
    requireSameWidth(values.length, itemsOf(item).length, item.at);
    return itemsOf(item).map((inner, position) => scope.bind(inner, withoutLength(values[position].type)));
  });
  const [[first]] = rows;
  if (rows.length === 1 && values.length === 1 && first.kind === 'Parameter' && !values[0].type.element)
    rows[0] = [{ ...first, mayBeList: true }];
  const test = withSharedOperands(values, context, (shared) =>
    shared.length > 1
      ? or(rows.map((row) => compareRows('=', shared, row, context, at)))
      : membership(shared[0], rows.flat(), context, at),
  );
  return negate(test, node.negated);
}

/**
 * Builds `operand IN (items)`. Constants and parameters go into a set lookup, and other items become equalities. Items
 * of different types may need different conversions of the operand, so there is one set for each conversion.
 */
export function membership(
  operand: Expression,
  items: readonly Expression[],
  context: Context,
  at: number,
): Expression {
  const sets = new Map<string, { operand: Expression; values: Set<Value>; variables: Expression[] }>();
  const terms: Expression[] = [];
  if (isUntyped(operand)) {
    // A parameter that is adapted to a type for comparing gives right answers only against values of that scale or
    // less, so it takes the common type of all the items.
    const type = items.reduce((common, item) => commonType(common, item.type) ?? common, UNTYPED);
    operand = inferType(operand, type.name === 'NULL' ? TEXT : withoutLength(type), context, 'compare');
  }
  for (const item of items) {
    const [left, converted] = comparable(operand, item, context, at);
    const right = left.kind === 'Constant' ? converted : context.parameterize(converted);
    if (right.kind !== 'Constant' && right.kind !== 'Parameter' && right.kind !== 'Input')
      terms.push(compare('=', left, right));
    else if (right.kind === 'Constant' && right.value === null) terms.push(UNKNOWN);
    else {
      const key = fingerprint(left);
      if (!sets.has(key)) sets.set(key, { operand: left, values: new Set(), variables: [] });
      if (right.kind === 'Constant') sets.get(key)!.values.add(right.value);
      else sets.get(key)!.variables.push(right);
    }
  }
  const tests = [...sets.values()].map(({ operand: left, values, variables }): Expression => {
    const args = [left, ...variables];
    const nullable = args.some((arg) => arg.nullable);
    return { kind: 'InSet', args, type: BOOLEAN, nullable, values: [...values].sort(compareValues) };
  });
  return or([...tests, ...terms]);
}

/** Binds LIKE or ILIKE. */
export function bindLike(node: Tree.Like, scope: Scope): Expression {
  const args = [node.operand, node.pattern, ...(node.escape ? [node.escape] : [])].map((arg) => {
    const bound = inferType(scope.bind(arg, TEXT), TEXT, scope.context);
    return isCharacter(bound.type)
      ? bound
      : fail(SqlState.WRONG_ARGUMENT_TYPES, `LIKE needs strings, not ${typeToSql(bound.type)}`, arg.at);
  });
  const ignoreCase = node.ignoreCase || args[0].type.name === 'CITEXT';
  const test = constantLike(args, ignoreCase) ?? call(resolveLike(ignoreCase, node.escape !== undefined), args);
  return negate(test, node.negated);
}

/**
 * Compiles a constant pattern now, and notes its fixed prefix, which an index can serve. Returns undefined if the
 * pattern has to be compiled when the statement runs.
 */
function constantLike([operand, ...rest]: readonly Expression[], ignoreCase: boolean): Expression | undefined {
  const texts = rest.flatMap((arg) => (arg.kind === 'Constant' && typeof arg.value === 'string' ? arg.value : []));
  if (texts.length < rest.length) return undefined;
  const [pattern, escape] = texts as [string, string?];
  const spelled = texts.map((text) => valueToSql(text, TEXT)).join(' ESCAPE ');
  try {
    const operation: Operation = {
      name: 'like',
      params: [TEXT],
      result: BOOLEAN,
      implementation: compileLike(pattern, escape, ignoreCase),
      isMetered: true,
      like: { ignoreCase, pattern, escape },
      toSql: ([text]) => `${text} ${ignoreCase ? 'ILIKE' : 'LIKE'} ${spelled}`,
    };
    return { ...call(operation, [operand]), prefix: ignoreCase ? '' : likePrefix(pattern, escape) };
  } catch (error) {
    // An invalid escape must raise its error only if the LIKE is evaluated.
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

/** Binds `EXISTS (query)`. */
export function bindExists(node: Tree.Exists, scope: Scope): Expression {
  return exists(scope.query(node.query, { existence: true }).plan);
}

/** Binds `x op ANY (query)` or `x op ALL (query)`. */
export function bindQuantified({ operand, operator, quantifier, query }: Tree.Quantified, scope: Scope): Expression {
  return compareWithQuery(operand, operator, query, scope, quantifier);
}

/** Compares a value or row with the rows of a subquery. ONE ROW is for a comparison without a quantifier. */
function compareWithQuery(
  operand: Tree.Expression,
  operator: Comparator,
  query: Tree.Query,
  scope: Scope,
  quantifier: 'ANY' | 'ALL' | 'ONE ROW',
): Expression {
  const { context } = scope;
  const left = itemsOf(operand).map((item) => scope.bind(item));
  const selection = scope.query(query, { hints: left.map((item) => withoutLength(item.type)), fit: 'exact' });
  if (selection.outputs.length !== left.length) {
    fail(
      SqlState.SUBQUERY_COLUMN_COUNT_MISMATCH,
      `The subquery has ${selection.outputs.length} columns, but is compared with ${left.length}`,
      query.at,
    );
  }
  const outputs = selection.outputs.map((output, position) => ({
    ...output,
    value: settled(inferType(output.value, withoutLength(left[position].type), context, 'compare'), context),
  }));
  const { plan, fields } = toBoundTable({ plan: selection.plan, outputs }, context);
  return withSharedOperands(left, context, (shared) => {
    const test = compareRows(
      operator,
      shared,
      fields.map((field) => field.value),
      context,
      operand.at,
    );
    if (quantifier === 'ONE ROW') {
      if (operator !== 'IS' && operator !== 'IS NOT') return scalar(plan, test);
      // A subquery without rows counts as a row of NULLs, which a null-safe comparison can match.
      return coalesce([scalar(plan, test), negate(and(shared.map(isNull)), operator === 'IS NOT')], BOOLEAN);
    }
    const args = [negate(test, quantifier === 'ALL')];
    return negate(
      { kind: 'Subquery', form: 'any', args, type: BOOLEAN, nullable: test.nullable, plan },
      quantifier === 'ALL',
    );
  });
}
