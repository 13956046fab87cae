// Grammar actions for ../rules/time.ne. The special syntax becomes casts and ordinary calls.

import { INTERVAL, type SqlType } from '../../runtime/types/types.js';
import { syntaxError } from '../syntax-error.js';
import type * as T from '../tree/index.js';
import { systemCall } from './names.js';
import { level, type Postfix } from './precedence.js';
import { query, select } from './queries.js';
import { type, withFractionDigits, type Size } from './types.js';

const QUALIFIER =
  /^(?:YEAR(?: TO MONTH)?|MONTH|DAY(?: TO HOUR)?|(?:DAY TO |HOUR TO )?(?:MINUTE|SECOND)|HOUR|MINUTE TO SECOND)$/;

/** Builds `INTERVAL DAY`, `INTERVAL DAY TO SECOND(3)` and their like. */
export function intervalType(span: T.Span, first: T.Name, last?: T.Name, size?: Size): T.TypeSpec {
  const intervalFields = last ? `${first.key} TO ${last.key}` : first.key;
  if (!QUALIFIER.test(intervalFields)) syntaxError(`an INTERVAL can't be ${intervalFields}`, first.at);
  if (size && !intervalFields.endsWith('SECOND')) syntaxError('only SECOND takes a precision', size.at);
  const qualified: SqlType = { ...INTERVAL, intervalFields };
  return { kind: 'BuiltIn', type: withFractionDigits(qualified, 'INTERVAL', size), ...span };
}

/** Builds `TIMESTAMP WITH TIME ZONE '…'` and its like. */
export function zonedLiteral(
  span: T.Span,
  word: string,
  size: Size | undefined,
  suffix: string | undefined,
  operand: T.Literal,
): T.Cast {
  return { kind: 'Cast', operand, type: type({ at: span.at, end: operand.at }, word, size, suffix), ...span };
}

/** Builds `TIMESTAMP(3) '…'` and its like. */
export function sizedLiteral(span: T.Span, word: string, size: Size, operand: T.Literal): T.Cast {
  return zonedLiteral(span, word, size, undefined, operand);
}

/** Builds `INTERVAL '1-2' YEAR TO MONTH`. */
export function qualifiedLiteral(span: T.Span, operand: T.Literal, first: T.Name, last: T.Name, size?: Size): T.Cast {
  return { kind: 'Cast', operand, type: intervalType({ at: first.at, end: span.end }, first, last, size), ...span };
}

/** Builds `(a, b) OVERLAPS (c, d)` as a call with four arguments. */
export function overlaps(span: T.Span, right: readonly T.Expression[]): Postfix {
  const apply = (left: T.Expression, at: number): T.Call => {
    if (left.kind !== 'Row' || left.items.length !== 2 || right.length !== 2)
      syntaxError('OVERLAPS needs a start and an end on each side', span.at);
    return systemCall({ at, end: span.end }, 'OVERLAPS', [...left.items, ...right]);
  };
  return { kind: 'Postfix', level: level.membership, apply, ...span };
}

const INTERVAL_PARAMETERS = ['YEARS', 'MONTHS', 'WEEKS', 'DAYS', 'HOURS', 'MINS', 'SECS'];

/** Builds `MAKE_INTERVAL(days => 3)` as a call with every argument in its place. */
export function makeInterval(
  span: T.Span,
  positional: readonly T.Expression[] | undefined,
  named: readonly { name: T.Name; value: T.Expression }[],
): T.Call {
  const args: (T.Expression | undefined)[] = [...(positional ?? [])];
  for (const { name, value } of named) {
    const position = INTERVAL_PARAMETERS.indexOf(name.key.toUpperCase());
    if (position < 0) syntaxError(`MAKE_INTERVAL takes ${INTERVAL_PARAMETERS.join(', ')}, not "${name.text}"`, name.at);
    if (args[position]) syntaxError(`"${name.text}" is given twice`, name.at);
    args[position] = value;
  }
  const zero: T.Literal = { kind: 'Literal', form: 'number', text: '0', at: span.at, end: span.at };
  return systemCall(
    span,
    'MAKE_INTERVAL',
    Array.from(args, (arg) => arg ?? zero),
  );
}

/** Turns `INTERVAL '2' HOUR` after SET TIME ZONE into the text that stands for it. */
export function offsetSetting(_: T.Span, { text }: T.Literal, unit?: T.Name): string {
  return `INTERVAL '${text}${unit && !text.includes(':') ? ` ${unit.key}` : ''}'`;
}

/** The zone is the last value of the rule, after the words that it may be written with. */
export function setTimeZone(span: T.Span, ...values: (string | undefined)[]): T.Control {
  return { kind: 'SetTimeZone', zone: values.at(-1), ...span };
}

/** Builds SHOW TIME ZONE as a query. */
export function showTimeZone(span: T.Span): T.Query {
  const alias = { text: 'TimeZone', key: 'TIMEZONE', ...span };
  const item: T.SelectItem = { kind: 'Item', expression: systemCall(span, 'CURRENT_TIMEZONE', []), alias, ...span };
  return query(span, undefined, select(span, undefined, [item], undefined, undefined));
}
