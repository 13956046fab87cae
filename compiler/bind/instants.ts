// Keeps track of TIMESTAMP expressions that stand for an instant. CURRENT_TIMESTAMP is a TIMESTAMP: the time on the session's
// clocks. Casting that to a TIMESTAMPTZ would be an hour out when the clocks have gone back, as would `NOW() - INTERVAL '1'
// HOUR` just after they go forward. So the binder notes the instant behind such an expression, and uses it in place of the cast.
//
// This file also keeps the session's zone out of stored SQL whose value must not depend on it.

import {
  arrayOf,
  isCharacter,
  resolveCast,
  TIMESTAMP,
  TIMESTAMPTZ,
  type Exact,
  type Operation,
  type SqlType,
} from '../../runtime/types/index.js';
import { addExact, subtractExact } from '../../runtime/types/exact.js';
import { isJson } from '../../runtime/types/json.js';
import { inTimeZone, sessionZone } from '../../runtime/types/session-zone.js';
import { UTC } from '../../runtime/types/time-zones.js';
import { hasOwnZone } from '../../runtime/types/timestamptz-parse.js';
import { formatInstant } from '../../runtime/types/timestamptz.js';
import { call, NO_ARGS, retyped } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import type { Context } from './context.js';

/** The instant at which the statement started. */
export const NOW: Expression = { kind: 'Host', member: 'now', args: NO_ARGS, type: TIMESTAMPTZ, nullable: false };

const instants = new WeakMap<Expression, Expression>();

/** Notes the TIMESTAMPTZ that a TIMESTAMP stands for, if there is one, and returns the TIMESTAMP. */
export function standingFor(local: Expression, instant: Expression | undefined): Expression {
  if (instant) instants.set(local, instant);
  return local;
}

/** The TIMESTAMPTZ that an expression stands for, if it comes from the clock or from TO_TIMESTAMP. */
export const instantOf = (node: Expression): Expression | undefined => instants.get(node);

/** Returns the instant for which NOW() or a `Date` parameter stands, and any other expression as it is. */
export function asInstant(arg: Expression, context: Context): Expression {
  const isDate = arg.type.name === 'TIMESTAMP' && context.binding.isValueType(arg.type);
  return isDate ? retyped(arg, TIMESTAMPTZ) : (instantOf(arg) ?? arg);
}

/** Prepares a value that is about to be converted to `target`, or compared with it. A `Date` parameter is an instant too. */
export function beforeConversion(node: Expression, target: SqlType, { binding }: Context): Expression {
  const isDates = node.type.element?.name === 'TIMESTAMP' && binding.isValueType(node.type);
  if (isDates && target.element?.name === 'TIMESTAMPTZ') return retyped(node, arrayOf(TIMESTAMPTZ));
  if (target.name !== 'TIMESTAMPTZ' || node.type.name !== 'TIMESTAMP') return node;
  if (node.kind === 'Parameter') return { ...node, type: TIMESTAMPTZ };
  if (binding.isValueType(node.type)) return retyped(node, TIMESTAMPTZ);
  const mayBeNow = binding.readsClock && node.kind !== 'Constant' && sessionZone() !== UTC;
  return instantOf(node) ?? (mayBeNow ? call(castNearNow(), [node, NOW]) : node);
}

/**
 * The cast to TIMESTAMPTZ of a value that may have come from the clock through a subquery or a CASE. One that is within a
 * second of the present gets the present offset, even if the clocks show that time twice.
 */
function castNearNow(): Operation {
  const zone = sessionZone();
  const cast = resolveCast(TIMESTAMP, TIMESTAMPTZ, 'implicit') as Operation;
  const implementation = (local: Exact, now: Exact): Exact => {
    const elapsed = subtractExact(local, zone.toLocal(now));
    return elapsed > -1e6 && elapsed < 1e6 ? addExact(now, elapsed) : zone.toInstant(local);
  };
  return { ...cast, name: 'toInstantNearNow', params: [TIMESTAMP, TIMESTAMPTZ], implementation };
}

/** Binds the stored text of a generated column or an index, whose value must be the same in every session. */
export const inUtc = <Bound>(bind: () => Bound): Bound => inTimeZone(UTC, bind);

const isInstant = (type: SqlType): boolean => (type.element ?? type).name === 'TIMESTAMPTZ';

/** Whether an operation depends on the session's zone. One that writes an instant as text, or casts an array, doesn't say so. */
function dependsOnZone({ readsTimeZone, params, result }: Operation): boolean {
  if (readsTimeZone) return true;
  if (params.some(isInstant) && (isCharacter(result) || isJson(result))) return true;
  return params.length === 1 && result.element !== undefined && isInstant(result) !== isInstant(params[0]);
}

/**
 * Returns `folded`, the result of a cast of `operand`. In a definition, a literal that was read in the session's zone is
 * stored with its offset, so that it means the same instant in every session. Any other cast that depends on the zone is
 * left unfolded there, for `readsTimeZone` to find.
 */
export function pinningZone(cast: Operation, operand: Expression, folded: Expression, context: Context): Expression {
  const { recording, text } = context;
  if (!recording || folded.kind !== 'Constant' || folded.value === null || !dependsOnZone(cast)) return folded;
  if (operand.kind !== 'Constant' || !isCharacter(operand.type) || cast.result.name !== 'TIMESTAMPTZ')
    return call(cast, [operand]);
  if (hasOwnZone(operand.value as string)) return folded;
  const literal = `'${operand.value}'`;
  const at = operand.source?.at;
  if (at === undefined || !text.startsWith(literal, at)) return call(cast, [operand]);
  recording.edit({ at, end: at + literal.length }, `'${formatInstant(folded.value as Exact, sessionZone())}'`);
  return folded;
}

/** Whether the value of an expression without subqueries depends on the session's time zone. */
export function readsTimeZone(node: Expression): boolean {
  return (node.kind === 'Call' && dependsOnZone(node.operation)) || node.args.some(readsTimeZone);
}
