// Binds INTERVAL literals. One that is added to a DATE, a TIME or a TIMESTAMP is applied unit by unit, so that a DATE plus
// whole days or months stays a DATE. Anywhere else it is a value of type INTERVAL.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { BIGINT, DOUBLE, INTERVAL, resolveInterval, type SqlType } from '../../runtime/types/index.js';
import { readIntervalParts } from '../../runtime/types/interval-parse.js';
import { parseIntervalValue } from '../../runtime/types/interval-type.js';
import { call, constant } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import { convert } from './conversions.js';
import { applyOperator } from './operators.js';
import type { Scope } from './scope.js';

/** The units that qualify a literal in standard SQL. Bowler also takes others, such as WEEK. */
const FIELDS = ['YEAR', 'MONTH', 'DAY', 'HOUR', 'MINUTE', 'SECOND'];

/** Binds `INTERVAL '1 day'`, `INTERVAL '1' DAY`, `INTERVAL 1 DAY` or `INTERVAL ? DAY` as a value. */
export function bindInterval({ amount, unit, fractionDigits, at }: Tree.Interval, scope: Scope): Expression {
  if (amount.kind === 'Literal' && amount.form === 'string') {
    const isField = unit === undefined || FIELDS.includes(unit);
    const type: SqlType = isField ? { ...INTERVAL, intervalFields: unit, fractionDigits } : INTERVAL;
    return constant(parseIntervalValue(isField ? amount.text : `${amount.text} ${unit}`, type, at), INTERVAL);
  }
  const count = convert(bindCount(amount, scope, at), DOUBLE, scope.context, at);
  return applyOperator(
    '*',
    [constant(parseIntervalValue(`1 ${unit}`, INTERVAL, at), INTERVAL), count],
    scope.context,
    at,
  );
}

function bindCount(amount: Tree.Expression, scope: Scope, at: number): Expression {
  return convert(scope.bind(amount, BIGINT), BIGINT, scope.context, at);
}

/** Splits a literal into a whole amount for each unit, or returns undefined if its text has no such form. */
export function intervalParts(
  { amount, unit, at }: Tree.Interval,
  scope: Scope,
): { unit: string; amount: Expression }[] | undefined {
  if (amount.kind === 'Literal' && amount.form === 'string')
    return readIntervalParts(amount.text, unit)?.map((part) => ({ ...part, amount: constant(part.amount, BIGINT) }));
  if (unit === undefined) fail(SqlState.SYNTAX_ERROR, 'This INTERVAL needs a unit, such as DAY', at);
  return [{ unit, amount: bindCount(amount, scope, at) }];
}

/** Adds or subtracts a literal unit by unit. Returns undefined if one of its units doesn't apply to `start`. */
export function addUnitByUnit(
  start: Expression,
  sign: 1 | -1,
  node: Tree.Interval,
  scope: Scope,
): Expression | undefined {
  const parts = intervalParts(node, scope);
  if (!parts) return undefined;
  let result = start;
  for (const { unit, amount } of parts) {
    const operation = resolveInterval(result.type, unit, sign);
    if (!operation) return undefined;
    result = call(operation, [convert(result, operation.params[0], scope.context, node.at), amount]);
  }
  return result;
}
