// Binds GENERATE_SERIES over dates and timestamps, for table-functions.ts.

import type * as Tree from '../../grammar/index.js';
import { timeSeries } from '../../runtime/execution/operators/time-series.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { INTERVAL, TIMESTAMP, TIMESTAMPTZ, typeToSql, units, withAllDigits } from '../../runtime/types/index.js';
import type { SqlType } from '../../runtime/types/index.js';
import { wholeMicros } from '../../runtime/types/interval-arithmetic.js';
import { packInterval } from '../../runtime/types/interval-value.js';
import { MICROS_PER_DAY } from '../../runtime/types/timestamps.js';
import { hasDate } from '../../runtime/types/timestamptz.js';
import { constant } from '../plan/expressions.js';
import type { Expression, TableFunction } from '../plan/nodes.js';
import { convert, tryConvert, unifiedType } from './conversions.js';
import { intervalParts } from './intervals.js';
import type { Scope } from './scope.js';

/** A literal step as it is added to a DATE or a TIMESTAMP, and whether that keeps a DATE one. */
function literalStep(node: Tree.Expression, scope: Scope): { value: string; keepsDates: boolean } | undefined {
  const parts = node.kind === 'Interval' && node.amount.kind === 'Literal' ? intervalParts(node, scope) : undefined;
  if (!parts) return undefined;
  const total = { months: 0, days: 0, micros: 0 };
  let keepsDates = true;
  for (const { unit, amount } of parts) {
    if (amount.kind !== 'Constant') return undefined;
    const { months, micros } = units.get(unit)!;
    const isWholeDays = micros % MICROS_PER_DAY === 0;
    total.months += Number(amount.value) * months;
    if (isWholeDays) total.days += Number(amount.value) * (micros / MICROS_PER_DAY);
    else total.micros += Number(amount.value) * micros;
    keepsDates &&= isWholeDays;
  }
  return { value: packInterval(total.months, total.days, wholeMicros(total.micros)), keepsDates };
}

/**
 * Binds a series whose bounds are given. Dates with a literal step of whole days or months give dates. With any other
 * step they give instants, as in PostgreSQL.
 */
export function bindTimeSeries(
  bounds: readonly Expression[],
  stepNode: Tree.Expression | undefined,
  boundStep: Expression | undefined,
  scope: Scope,
  at: number,
): Pick<TableFunction, 'args' | 'rows'> & { type: SqlType } {
  const { context } = scope;
  const common = withAllDigits(unifiedType(bounds, 'GENERATE_SERIES', at, TIMESTAMPTZ));
  const isLocal = common.name === 'DATE' || common.name === 'TIMESTAMP';
  const literal = isLocal && stepNode ? literalStep(stepNode, scope) : undefined;
  let type = common.name === 'TIMESTAMP' ? TIMESTAMP : TIMESTAMPTZ;
  if (common.name === 'DATE' && literal?.keepsDates) type = common;
  const given = literal ? constant(literal.value, INTERVAL) : (boundStep ?? (stepNode && scope.bind(stepNode)));
  const step = given && tryConvert(given, INTERVAL, 'implicit', context);
  if (!step || !(hasDate(common) || tryConvert(bounds[0], type, 'implicit', context)))
    fail(SqlState.WRONG_ARGUMENT_TYPES, `GENERATE_SERIES cannot count in ${typeToSql(common)} by that step`, at);
  return { args: [...bounds.map((bound) => convert(bound, type, context, at)), step], rows: timeSeries(type), type };
}
