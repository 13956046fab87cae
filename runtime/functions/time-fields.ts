// EXTRACT and DATE_TRUNC of a TIMESTAMP WITH TIME ZONE or an INTERVAL, and of any datetime where the unit is not a literal.
// datetime-fields.ts and datetime.ts have the other cases, and the calendar's side of these.

import { SqlState, fail } from '../types/errors.js';
import { subtractExact } from '../types/exact.js';
import { truncateInterval } from '../types/interval-type.js';
import { clockOf, unpackInterval, type Interval } from '../types/interval-value.js';
import { unitName, units } from '../types/intervals.js';
import type { Implementation } from '../types/operation.js';
import { sessionZone } from '../types/session-zone.js';
import { quote } from '../types/text.js';
import { UTC, zoneNamed, type TimeZone } from '../types/time-zones.js';
import { MICROS_PER_DAY, dateOfTimestamp, microsOfTimestamp, midnightOf } from '../types/timestamps.js';
import { hasDate } from '../types/timestamptz.js';
import { DOUBLE, INTERVAL, TEXT, TIME, TIMESTAMP, TIMESTAMPTZ, isCharacter, typeToSql } from '../types/types.js';
import type { Exact, SqlType } from '../types/types.js';
import { readerOf } from './datetime-fields.js';
import { truncateDate } from './datetime.js';
import { oneOf, typeOr, type Argument, type Definition, type FunctionTable, type Overload } from './definition.js';
import { rememberingLast } from './memo.js';
import { isUnknown } from './time-operators.js';

const whole = (value: number): number => Math.trunc(value) + 0;
const SECONDS_PER_DAY = 86_400;

/** For the length of an interval, a year has 365.25 days and a month 30. */
function secondsOf({ months, days, micros }: Interval): number {
  return (whole(months / 12) * 365.25 + (months % 12) * 30 + days) * SECONDS_PER_DAY + Number(micros) / 1e6;
}

const INTERVAL_FIELDS = new Map<string, (interval: Interval) => number>([
  ['MILLENNIUM', ({ months }) => whole(months / 12000)],
  ['CENTURY', ({ months }) => whole(months / 1200)],
  ['DECADE', ({ months }) => whole(months / 120)],
  ['YEAR', ({ months }) => whole(months / 12)],
  ['QUARTER', ({ months }) => whole((months % 12) / 3) + 1],
  ['MONTH', ({ months }) => (months % 12) + 0],
  ['DAY', ({ days }) => days],
  ['HOUR', ({ micros }) => clockOf(micros).hours],
  ['MINUTE', ({ micros }) => clockOf(micros).minutes],
  ['SECOND', ({ micros }) => clockOf(micros).micros / 1e6],
  ['MILLISECOND', ({ micros }) => clockOf(micros).micros / 1e3],
  ['MICROSECOND', ({ micros }) => clockOf(micros).micros],
  ['EPOCH', secondsOf],
]);

const OFFSET_FIELDS = new Map<string, (offset: number) => number>([
  ['TIMEZONE', (offset) => offset],
  ['TIMEZONE_HOUR', (offset) => whole(offset / 3600)],
  ['TIMEZONE_MINUTE', (offset) => (whole(offset / 60) % 60) + 0],
]);

/** The function that reads a field from an INTERVAL, a TIME or a timestamp, or undefined if the type lacks the field. */
function fieldReader(name: string, type: SqlType, zone: TimeZone): Implementation | undefined {
  if (type.name === 'INTERVAL') {
    const read = INTERVAL_FIELDS.get(name);
    return read && ((value: string) => read(unpackInterval(value)));
  }
  if (type.name !== 'TIMESTAMPTZ') return readerOf(name, type)?.implementation;
  const ofOffset = OFFSET_FIELDS.get(name);
  if (ofOffset) return (instant: Exact) => ofOffset(zone.offsetAt(instant));
  const read = readerOf(name, TIMESTAMP)?.implementation;
  return !read || zone === UTC || name === 'EPOCH' ? read : (instant: Exact) => read(zone.toLocal(instant));
}

/** The function that finds the start of a unit in a zone. A unit shorter than a day keeps the instant's own offset. */
function instantTruncator(name: string): ((instant: Exact, zone: TimeZone) => Exact) | undefined {
  const unit = units.get(name);
  if (!unit) return undefined;
  if (unit.months === 0 && unit.micros < MICROS_PER_DAY)
    return (instant, zone) => subtractExact(instant, microsOfTimestamp(zone.toLocal(instant)) % unit.micros);
  return (instant, zone) => zone.toInstant(midnightOf(truncateDate(dateOfTimestamp(zone.toLocal(instant)), unit)));
}

function truncator(name: string, type: SqlType, zone: TimeZone): Implementation | undefined {
  if (type.name === 'INTERVAL')
    return units.has(name) && name !== 'WEEK' ? (value: string) => truncateInterval(value, name) : undefined;
  const truncate = instantTruncator(name);
  return truncate && ((instant: Exact) => truncate(instant, zone));
}

/**
 * Resolves a call whose first argument names a unit. `choose` gives the function of the other arguments for a unit. A
 * parameter is left unresolved, so that the binder compiles a variant for each of its values.
 */
function withUnit(
  unit: Argument,
  params: readonly SqlType[],
  result: SqlType,
  choose: (name: string) => Implementation | undefined,
): Overload | undefined {
  if (!isCharacter(unit.type)) return undefined;
  const common = { params: [TEXT, ...params], result, readsTimeZone: params.length === 1 && params[0] === TIMESTAMPTZ };
  if (typeof unit.constant === 'string') {
    const variant = unitName(unit.constant);
    const chosen = choose(variant);
    const fails = params.length === 1 ? 'overflow' : 'domain';
    return chosen && { ...common, variant, fails, implementation: (_, value, zone) => chosen(value, zone) };
  }
  const chosenFor = rememberingLast(
    (word) =>
      choose(unitName(word)) ??
      fail(SqlState.INVALID_ARGUMENT_VALUE, `${quote(word)} is not a unit of ${typeToSql(params[0])}.`),
  );
  return { ...common, fails: 'domain', implementation: (word: string, value, zone) => chosenFor(word)(value, zone) };
}

const PARAMETER_TYPES: Partial<Record<string, SqlType>> = { TIMESTAMPTZ, TIMESTAMP, DATE: TIMESTAMP, TIME, INTERVAL };

const extract: Definition = (args) => {
  const type = args.length === 2 ? PARAMETER_TYPES[typeOr(args[1], TIMESTAMP).name] : undefined;
  // A DATE has no hours, although the TIMESTAMP of its midnight has.
  if (!type || (args[1].type.name === 'DATE' && args[0].constant !== undefined)) return undefined;
  const zone = sessionZone();
  return withUnit(args[0], [type], DOUBLE, (name) => fieldReader(name, type, zone));
};

const dateTrunc: Definition = (args) => {
  const type = args.length === 2 ? PARAMETER_TYPES[typeOr(args[1], TIMESTAMP).name] : undefined;
  if (!type || type === TIME) return undefined;
  const zone = type === TIMESTAMPTZ ? sessionZone() : UTC;
  return withUnit(args[0], [type], type, (name) => truncator(name, type, zone));
};

/** `DATE_TRUNC(unit, instant, zone)`. */
const dateTruncInZone: Definition = (args) => {
  if (args.length !== 3 || !(hasDate(args[1].type) || isUnknown(args[1].type)) || !isUnknown(args[2].type))
    return undefined;
  const zoneOf = rememberingLast(zoneNamed);
  return withUnit(args[0], [TIMESTAMPTZ, TEXT], TIMESTAMPTZ, (name) => {
    const truncate = instantTruncator(name);
    return truncate && ((instant: Exact, zone: string) => truncate(instant, zoneOf(zone)));
  });
};

/** Defines a shorthand such as `YEAR(instant)`, with the type that it has for a TIMESTAMP. */
function shorthand(name: string): Definition {
  return (args) => {
    if (args.length !== 1 || args[0].type.name !== 'TIMESTAMPTZ') return undefined;
    const implementation = fieldReader(name, TIMESTAMPTZ, sessionZone())!;
    const { result } = readerOf(name, TIMESTAMP)!;
    return { params: [TIMESTAMPTZ], result, implementation, fails: 'overflow', readsTimeZone: true };
  };
}

const SHORTHANDS = ['YEAR', 'QUARTER', 'MONTH', 'WEEK', 'DAY', 'HOUR', 'MINUTE', 'SECOND'];

export const timeFieldFunctions: FunctionTable = {
  'EXTRACT DATE_PART': extract,
  DATE_TRUNC: oneOf(dateTrunc, dateTruncInZone),
  ...Object.fromEntries(SHORTHANDS.map((name) => [name, shorthand(name)])),
};
