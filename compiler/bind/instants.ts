// Keeps track of TIMESTAMP expressions that stand for an instant. CURRENT_TIMESTAMP is a TIMESTAMP: the time on the session's
// clocks. Casting that to a TIMESTAMPTZ would be an hour out when the clocks have gone back, as would `NOW() - INTERVAL '1'
// HOUR` just after they go forward. So the binder notes the instant behind such an expression, and uses it in place of the cast.
//
// This file also keeps the session's zone out of stored SQL whose value must not depend on it.

import { isCharacter, TIMESTAMPTZ, type Exact, type SqlType } from '../../runtime/types/index.js';
import { isJson } from '../../runtime/types/json.js';
import { sessionZone } from '../../runtime/types/session-zone.js';
import { hasOwnZone } from '../../runtime/types/timestamptz-parse.js';
import { formatInstant } from '../../runtime/types/timestamptz.js';
import { retyped } from '../plan/expressions.js';
import type { Expression } from '../plan/nodes.js';
import type { Context } from './context.js';

const instants = new WeakMap<Expression, Expression>();

/** Notes the TIMESTAMPTZ that a TIMESTAMP stands for, if there is one, and returns the TIMESTAMP. */
export function standingFor(local: Expression, instant: Expression | undefined): Expression {
  if (instant) instants.set(local, instant);
  return local;
}

/** The TIMESTAMPTZ that an expression stands for, if it comes from the clock or from TO_TIMESTAMP. */
export const instantOf = (node: Expression): Expression | undefined => instants.get(node);

/** Prepares a value that is about to be converted to `target`, or compared with it. A `Date` parameter is an instant too. */
export function beforeConversion(node: Expression, target: SqlType, { binding }: Context): Expression {
  if (target.name !== 'TIMESTAMPTZ' || node.type.name !== 'TIMESTAMP') return node;
  if (node.kind === 'Parameter') return { ...node, type: TIMESTAMPTZ };
  return instantOf(node) ?? (binding.isValueType(node.type) ? retyped(node, TIMESTAMPTZ) : node);
}

const STRING_LITERAL = /'[^']*'/y;

/**
 * Returns `converted`. If that is a TIMESTAMPTZ that a literal without a zone gave in a definition, the stored text gets
 * the literal with its offset, so that it means the same instant in every session.
 */
export function pinningZone(literal: Expression, converted: Expression, { recording, text }: Context): Expression {
  if (!recording || converted.kind !== 'Constant' || converted.type.name !== 'TIMESTAMPTZ') return converted;
  if (literal.kind !== 'Constant' || !literal.source || !isCharacter(literal.type)) return converted;
  const { at } = literal.source;
  STRING_LITERAL.lastIndex = at;
  if (STRING_LITERAL.test(text) && !hasOwnZone(literal.value as string))
    recording.edit(
      { at, end: STRING_LITERAL.lastIndex },
      `'${formatInstant(converted.value as Exact, sessionZone())}'`,
    );
  return converted;
}

/** Whether the value of an expression without subqueries depends on the session's time zone. */
export function readsTimeZone(node: Expression): boolean {
  if (node.kind === 'Call') {
    const { operation, args, type } = node;
    const formatsInstant =
      (isCharacter(type) || isJson(type)) && args.some((arg) => (arg.type.element ?? arg.type).name === 'TIMESTAMPTZ');
    if (operation.readsTimeZone || formatsInstant) return true;
  }
  return node.args.some(readsTimeZone);
}
