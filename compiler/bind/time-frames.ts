// Binds a RANGE frame whose offsets are values of type INTERVAL, as in `RANGE INTERVAL '1 month' PRECEDING`, for windows.ts.

import type * as Tree from '../../grammar/index.js';
import { intervalShift } from '../../runtime/execution/operators/interval-frames.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import { INTERVAL, isInteger, TIMESTAMP, typeToSql, units } from '../../runtime/types/index.js';
import { hasDate } from '../../runtime/types/timestamptz.js';
import type { Expression, WindowCall } from '../plan/nodes.js';
import { referencesOf } from '../plan/properties.js';
import { comparisonKey } from './comparison-keys.js';
import { convert, needsType, tryConvert } from './conversions.js';
import { intervalParts } from './intervals.js';
import type { Scope } from './scope.js';

/** The length of a literal interval in microseconds, or NaN if it isn't constant or has a unit like a month. */
export function fixedLengthOf(node: Tree.Interval, scope: Scope): number {
  if (node.amount.kind === 'Parameter') return NaN;
  let micros = 0;
  for (const { unit, amount } of intervalParts(node, scope) ?? [{ unit: '', amount: undefined }])
    micros += (units.get(unit)?.micros || NaN) * (amount?.kind === 'Constant' ? Number(amount.value) : NaN);
  return Number.isSafeInteger(micros) ? micros : NaN;
}

/** Whether an offset can be a plain number in the units of a DATE, TIME or TIMESTAMP key, which is quicker. */
function isPlain(offset: Tree.Expression, key: Expression, scope: Scope): boolean {
  if (key.type.name === 'TIMESTAMPTZ' || key.type.name === 'INTERVAL') return false;
  if (offset.kind === 'Interval') return !Number.isNaN(fixedLengthOf(offset, scope));
  return key.type.name === 'DATE' && (needsType(offset) || isInteger(scope.bind(offset).type));
}

/** Binds the offsets of a RANGE frame over `sortKey`. Returns undefined unless they have to be intervals. */
export function bindIntervalFrame(
  frame: WindowCall['frame'],
  offsets: readonly (Tree.Expression | undefined)[],
  sortKey: Expression,
  scope: Scope,
): Pick<WindowCall, 'frame' | 'startOffset' | 'endOffset' | 'rangeKey'> | undefined {
  const { context } = scope;
  const key = sortKey.kind === 'Call' && sortKey.operation.isComparisonKey ? sortKey.args[0] : sortKey;
  const isSpan = key.type.name === 'TIME' || key.type.name === 'INTERVAL';
  if (!(isSpan || hasDate(key.type)) || offsets.every((offset) => !offset || isPlain(offset, key, scope)))
    return undefined;
  const [startOffset, endOffset] = offsets.map((node) => {
    if (!node) return undefined;
    const given = scope.bind(node);
    const offset = tryConvert(given, INTERVAL, 'implicit', context);
    if (offset && referencesOf(offset).size === 0) return offset;
    const message = `This frame needs an INTERVAL that reads no column as its offset, not this ${typeToSql(given.type)}`;
    return fail(SqlState.SYNTAX_ERROR, message, node.at);
  });
  let measured = key;
  if (isSpan) measured = convert(key, INTERVAL, context);
  else if (key.type.name === 'DATE') measured = convert(key, TIMESTAMP, context);
  return {
    frame: { ...frame, shift: intervalShift(measured.type) },
    startOffset,
    endOffset,
    rangeKey: comparisonKey(measured),
  };
}
