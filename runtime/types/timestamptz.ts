// The type TIMESTAMP WITH TIME ZONE. A value is an instant: microseconds since 1970 in UTC, held like a TIMESTAMP. It has
// no zone of its own. The session's zone decides its text, and its casts from and to the types that have no zone.

import type { Behaviour, Conversion } from './behaviour.js';
import { MAX_DATE, MIN_DATE, roundTimestamp } from './calendar.js';
import { formatTimestamp } from './datetime-format.js';
import { SqlState, fail } from './errors.js';
import { addExact } from './exact.js';
import { importInstant, refuse, type Fit, type Importer } from './importers.js';
import { sessionZone } from './session-zone.js';
import { TIMESTAMPTZ, type Exact, type SqlType } from './sql-type.js';
import { quote } from './text.js';
import { formatOffset, UTC, type TimeZone } from './time-zones.js';
import { dateOfTimestamp, midnightOf, timeOfTimestamp } from './timestamps.js';
import { readInstant } from './timestamptz-parse.js';
import type { TypeDefinition } from './type-behaviour.js';

const NAME = 'TIMESTAMP WITH TIME ZONE';

/** Formats an instant as PostgreSQL does: `2024-02-29 14:05:00.25+01`. */
export function formatInstant(instant: Exact, zone: TimeZone): string {
  const offset = zone.offsetAt(instant);
  const local = addExact(instant, offset * 1e6);
  const date = dateOfTimestamp(local);
  // The last hours of 9999 in UTC have no local date further east, and likewise the first hours of the year 1.
  if (offset === 0 || date < MIN_DATE || date > MAX_DATE) return `${formatTimestamp(instant)}+00`;
  return formatTimestamp(local) + formatOffset(offset);
}

/** Formats an instant as the API returns it: `2024-02-29T13:05:00.25Z`. */
function formatIso(instant: Exact): string {
  const text = formatTimestamp(instant);
  return `${text.slice(0, 10)}T${text.slice(11)}Z`;
}

/** Wraps a conversion so that it rounds to the `p` of a TIMESTAMP(p), with or without a time zone. */
function rounding<Value>({ fractionDigits }: SqlType, convert: (value: Value) => Exact): (value: Value) => Exact {
  return fractionDigits === undefined ? convert : (value) => roundTimestamp(convert(value), fractionDigits);
}

function fromText(type: SqlType): Behaviour {
  const zone = sessionZone();
  const parse = (text: string): Exact =>
    readInstant(text, zone) ?? fail(SqlState.INVALID_DATETIME_FORMAT, `${quote(text)} is not a valid ${NAME}.`);
  return { name: 'parseInstant', fails: 'domain', readsTimeZone: true, implementation: rounding(type, parse) };
}

function importerFor({ fractionDigits }: SqlType, fit: Fit): Importer {
  const zone = sessionZone();
  return function importTimestamptz(value, what) {
    const instant =
      typeof value === 'string'
        ? (readInstant(value, zone) ?? refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, `is not a valid ${NAME}`))
        : importInstant(value, what, TIMESTAMPTZ);
    const isKept = instant === null || fractionDigits === undefined || fit === 'compare';
    return isKept ? instant : roundTimestamp(instant, fractionDigits);
  };
}

function zoned(name: string, implementation: Behaviour['implementation']): Behaviour {
  return { name, implementation, fails: 'overflow', readsTimeZone: true };
}

function castToInstant(from: SqlType, to: SqlType): Conversion {
  const zone = sessionZone();
  if (from.name === 'DATE') return zoned('toInstant', (date: number) => zone.toInstant(midnightOf(date)));
  if (from.name === 'TIMESTAMP')
    return zoned(
      'toInstant',
      rounding(to, (local: Exact) => zone.toInstant(local)),
    );
  if (from.name !== 'TIMESTAMPTZ') return undefined;
  if ((from.fractionDigits ?? 6) <= (to.fractionDigits ?? 6)) return 'same';
  return { name: 'roundTimestamp', fails: 'overflow', implementation: rounding(to, (instant: Exact) => instant) };
}

function castFromInstant(to: SqlType): Conversion {
  const zone = sessionZone();
  if (to.name === 'DATE') return zoned('localDate', (instant: Exact) => dateOfTimestamp(zone.toLocal(instant)));
  if (to.name === 'TIME') return zoned('localTime', (instant: Exact) => timeOfTimestamp(zone.toLocal(instant)));
  if (to.name === 'TIMESTAMP')
    return zoned(
      'toLocal',
      rounding(to, (instant: Exact) => zone.toLocal(instant)),
    );
  return undefined;
}

/** Whether a type is DATE or one of the two timestamps. */
export const hasDate = ({ name }: SqlType): boolean =>
  name === 'DATE' || name === 'TIMESTAMP' || name === 'TIMESTAMPTZ';

export const timestamptzDefinition: TypeDefinition = {
  family: 'instant',
  precedence: 0,
  padded: false,
  representation: () => 'exact',
  sqlName: ({ fractionDigits }) =>
    fractionDigits === undefined ? NAME : `TIMESTAMP(${fractionDigits}) WITH TIME ZONE`,
  fromText,
  toText() {
    const zone = sessionZone();
    return (instant: Exact) => formatInstant(instant, zone);
  },
  maxTextLength: () => 'yyyy-mm-dd hh:mm:ss.ffffff+hh:mm:ss'.length,
  toLiteral: (instant: Exact) => `${NAME} '${formatInstant(instant, UTC)}'`,
  fromJavaScript: importerFor,
  toJavaScript: () => formatIso,
  cast(from, to, isExplicit, isAssignment) {
    if (to.name === 'TIMESTAMPTZ') return castToInstant(from, to);
    return isExplicit || isAssignment ? castFromInstant(to) : undefined;
  },
  commonWith: (_, other) => (hasDate(other) ? TIMESTAMPTZ : undefined),
};
