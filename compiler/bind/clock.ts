// Binds the calls that read the clock or the session's time zone, such as CURRENT_TIMESTAMP and `AGE(born)`, and gives
// the time functions the instants behind their arguments (see instants.ts). Called by calls.ts.

import type * as Tree from '../../grammar/index.js';
import { fail, SqlState } from '../../runtime/types/errors.js';
import {
  DATE,
  resolveCast,
  TEXT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  type Operation,
  type SqlType,
} from '../../runtime/types/index.js';
import { sessionZone } from '../../runtime/types/session-zone.js';
import { UTC } from '../../runtime/types/time-zones.js';
import { call, constant, NO_ARGS, retyped } from '../plan/expressions.js';
import type { Expression, HostValue } from '../plan/nodes.js';
import type { Context } from './context.js';
import { tryConvert } from './conversions.js';
import { asInstant, instantOf, NOW, standingFor } from './instants.js';
import { asWritten } from './names.js';
import type { Scope } from './scope.js';
import { buildsJson } from './whole-rows.js';

function hostTime(member: HostValue['member'], type: SqlType): Expression {
  return { kind: 'Host', member, args: NO_ARGS, type, nullable: false };
}

/** The time at which the statement started, on the session's clocks. `type` is DATE, TIME or a TIMESTAMP. */
function localNow(type: SqlType, context: Context): Expression {
  if (context.recording) context.recording.varies = true;
  return tryConvert(hostTime('now', sessionZone() === UTC ? TIMESTAMP : TIMESTAMPTZ), type, 'explicit', context)!;
}

/** Binds CURRENT_DATE, CURRENT_TIME or CURRENT_TIMESTAMP. */
export function currentTime(type: SqlType, context: Context): Expression {
  const local = localNow(type, context);
  if (type !== TIMESTAMP) return local;
  context.binding.readsClock = true;
  return standingFor(local, NOW);
}

/** The functions without arguments that a user's function of the same name replaces. */
const CLOCK_FORMS = new Map<string, (context: Context, digits?: number) => Expression>([
  ['STATEMENT_TIMESTAMP', () => NOW],
  ['TRANSACTION_TIMESTAMP', () => hostTime('transactionStart', TIMESTAMPTZ)],
  ['LOCALTIMESTAMP', (context, fractionDigits) => localNow({ ...TIMESTAMP, fractionDigits }, context)],
  ['LOCALTIME', (context) => localNow(TIME, context)],
  ['CURRENT_TIMEZONE', () => constant(sessionZone().name, TEXT)],
]);

export const isClockForm = (name: string): boolean => CLOCK_FORMS.has(name);

/** Binds a call for which `isClockForm` holds. LOCALTIME and LOCALTIMESTAMP may have a precision. */
export function bindClockForm(name: string, node: Tree.Call, { context }: Scope): Expression {
  const [first] = node.args;
  const hasDigits = name.startsWith('LOCAL') && first?.kind === 'Literal' && /^\d$/.test(first.text);
  if (node.args.length > (hasDigits ? 1 : 0))
    fail(SqlState.WRONG_ARGUMENT_COUNT, `${asWritten(node.name)} cannot take these arguments`, node.at);
  if (context.recording) context.recording.varies = true;
  return CLOCK_FORMS.get(name)!(context, hasDigits && Number(first.text) < 6 ? Number(first.text) : undefined);
}

/** Binds the bare word LOCALTIME or LOCALTIMESTAMP, unless a column has that name. Returns undefined for any other name. */
export function bindClockWord(node: Tree.ColumnName, scope: Scope): Expression | undefined {
  const { key, text, at, end } = node.name;
  const isWord = (key === 'LOCALTIMESTAMP' || key === 'LOCALTIME') && !node.table && end - at === text.length;
  return isWord && !scope.findField(node) ? CLOCK_FORMS.get(key)!(scope.context) : undefined;
}

/** Adapts the bound arguments of a built-in function: `AGE(x)` counts from today, and some take NOW() for an instant. */
export function timeArguments(name: string, args: Expression[], context: Context): Expression[] {
  if (name === 'AGE' && args.length === 1) return [localNow(DATE, context), args[0]];
  const [first] = args;
  const readsOffset = first?.kind === 'Constant' && /^(?:epoch$|timezone)/i.test(String(first.value));
  const takesInstants =
    name === 'TIMEZONE' ||
    name === 'TO_CHAR' ||
    name === 'DATE_BIN' ||
    (name === 'DATE_TRUNC' && args.length === 3) ||
    ((name === 'EXTRACT' || name === 'DATE_PART') && readsOffset);
  // JSON that has a time without its offset would be read back in the reader's zone.
  return takesInstants || buildsJson(name) ? args.map((arg) => asInstant(arg, context)) : args;
}

/**
 * Returns the result of a built-in function. That of `TO_TIMESTAMP(seconds)` is a TIMESTAMP on the session's clocks, like
 * NOW(). It may stand in a generated column or an index all the same, since those are computed in UTC.
 */
export function timeResult(name: string, result: Expression): Expression {
  if (name !== 'TO_TIMESTAMP' || result.type.name !== 'TIMESTAMP') return result;
  const instant = retyped(result, TIMESTAMPTZ);
  if (sessionZone() === UTC) return standingFor(result, instant);
  const toLocal = resolveCast(TIMESTAMPTZ, TIMESTAMP, 'explicit') as Operation;
  return standingFor(call({ ...toLocal, readsTimeZone: false }, [instant]), instant);
}

/**
 * Returns the result of a cast. `CURRENT_TIMESTAMP(p)` is parsed as one, and still stands for an instant, whereas a cast
 * to TIMESTAMP that is written out asks for a time without a zone.
 */
export function afterCast(node: Tree.Cast, operand: Expression, result: Expression, context: Context): Expression {
  const instant = instantOf(operand);
  if (!instant || result.type.name !== 'TIMESTAMP') return result;
  if (node.operand.at !== node.at || node.operand.end !== node.end) return { ...result };
  const rounded = { ...TIMESTAMPTZ, fractionDigits: result.type.fractionDigits };
  return standingFor(result, tryConvert(instant, rounded, 'explicit', context));
}
