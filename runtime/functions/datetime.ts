// The built-in functions that compute with dates and times: DATE_TRUNC, JDBC's TIMESTAMPADD and TIMESTAMPDIFF, and
// constructors such as MAKE_DATE. Those that read a field, such as EXTRACT, are in datetime-fields.ts.

import {
  addMonthsToTimestamp,
  checkDate,
  checkTimestamp,
  dateOf,
  isoWeekday,
  monthOf,
  yearOf,
} from '../types/calendar.js';
import { validDate, validSeconds } from '../types/datetime-parse.js';
import { SqlState, fail } from '../types/errors.js';
import { addExact, divideExact, multiplyExact, subtractExact } from '../types/exact.js';
import { addUnits, unitName, units, type Unit } from '../types/intervals.js';
import { roundFloat } from '../types/number-text.js';
import { checkExact } from '../types/ranges.js';
import {
  MICROS_PER_DAY,
  dateOfTimestamp,
  microsOfTimestamp,
  midnightOf,
  timestampOf,
  todayAt,
} from '../types/timestamps.js';
import { BIGINT, DATE, DOUBLE, INTEGER, TEXT, TIME, TIMESTAMP, type Exact, type SqlType } from '../types/types.js';
import { DOMAIN, OVERFLOW, signature, type Argument, type Definition, type FunctionTable } from './definition.js';

/** Defines a function whose first argument is a literal that names a unit, such as `'month'` or SQL_TSI_MONTH. */
function byUnit(choose: (name: string, args: readonly Argument[]) => Definition | undefined): Definition {
  return (args) => {
    const word = args[0]?.constant;
    if (typeof word !== 'string') return undefined;
    const name = unitName(word.replace(/^SQL_TSI_/i, ''));
    const overload = choose(name, args)?.(args);
    return overload && { ...overload, variant: name };
  };
}

/** The number of months from January of the year 0 to a date's month. */
const monthNumber = (date: number): number => yearOf(date) * 12 + monthOf(date) - 1;

/** The first day of the week, month or longer unit that contains a date. Weeks start on Monday. */
export function truncateDate(date: number, unit: Unit): number {
  if (unit.months === 0) return unit.micros > MICROS_PER_DAY ? date - isoWeekday(date) + 1 : date;
  // A century or millennium starts in a year such as 2001, whereas a decade starts in one such as 2000.
  const origin = unit.months >= 1200 ? 12 : 0;
  const months = monthNumber(date);
  const first = months - ((months - origin) % unit.months);
  return checkDate(dateOf((first / 12) | 0, (first % 12) + 1, 1));
}

function dateTrunc(name: string, args: readonly Argument[]): Definition | undefined {
  const unit = units.get(name);
  if (!unit) return undefined;
  if (unit.months === 0 && unit.micros < MICROS_PER_DAY) {
    const seconds = Math.max(unit.micros / 1e6, 1);
    if (args[1]?.type.name === 'TIME') {
      return signature([TEXT, TIME], TIME, (_: string, time: number) => time - (time % seconds));
    }
    const truncate = (_: string, value: Exact) => subtractExact(value, microsOfTimestamp(value) % unit.micros);
    return signature([TEXT, TIMESTAMP], TIMESTAMP, truncate);
  }
  const truncate = (_: string, value: Exact) => midnightOf(truncateDate(dateOfTimestamp(value), unit));
  return signature([TEXT, TIMESTAMP], TIMESTAMP, truncate, name === 'DECADE' ? OVERFLOW : {});
}

/** JDBC's unit of a billionth of a second. */
const NANOSECOND = 'FRAC_SECOND';

/** An argument's parameter type, and its conversion to a TIMESTAMP. A TIME stands for that time today. */
function timestampArgument(argument: Argument | undefined): [SqlType, (value: Exact) => Exact] {
  return argument?.type.name === 'TIME' ? [TIME, (time) => todayAt(time as number)] : [TIMESTAMP, (value) => value];
}

function timestampAdd(name: string, args: readonly Argument[]): Definition | undefined {
  const unit = units.get(name);
  if (!unit && name !== NANOSECOND) return undefined;
  const [type, read] = timestampArgument(args[2]);
  const add = (_: string, amount: Exact, value: Exact) =>
    unit ? addUnits(read(value), amount, unit) : checkTimestamp(addExact(read(value), divideExact(amount, 1000)));
  return signature([TEXT, BIGINT, type], TIMESTAMP, add, { fails: 'overflow', volatile: type === TIME });
}

/** The most months that can be added to `from` without passing `to`. */
function monthsBetween(from: Exact, to: Exact): number {
  const months = monthNumber(dateOfTimestamp(to)) - monthNumber(dateOfTimestamp(from));
  const reached = addMonthsToTimestamp(from, months);
  if (months > 0 && reached > to) return months - 1;
  return months < 0 && reached < to ? months + 1 : months;
}

/** The number of whole units from one timestamp to another. Without a unit, it counts nanoseconds. */
function unitsBetween(from: Exact, to: Exact, unit: Unit | undefined): Exact {
  if (!unit) return checkExact(multiplyExact(subtractExact(to, from), 1000), BIGINT);
  if (unit.months !== 0) return divideExact(monthsBetween(from, to), unit.months);
  return divideExact(subtractExact(to, from), unit.micros);
}

function timestampDiff(name: string, args: readonly Argument[]): Definition | undefined {
  const unit = units.get(name);
  if (!unit && name !== NANOSECOND) return undefined;
  const [fromType, readFrom] = timestampArgument(args[1]);
  const [toType, readTo] = timestampArgument(args[2]);
  const difference = (_: string, from: Exact, to: Exact) => unitsBetween(readFrom(from), readTo(to), unit);
  const traits = { fails: unit ? undefined : 'overflow', volatile: fromType !== toType } as const;
  return signature([TEXT, fromType, toType], BIGINT, difference, traits);
}

function makeDate(year: number, month: number, day: number): number {
  return (
    validDate(year, month, day) ??
    fail(SqlState.INVALID_DATETIME_ARGUMENT, `There is no day ${day} in month ${month} of the year ${year}.`)
  );
}

function makeTime(hour: number, minute: number, second: number): number {
  const valid = hour >= 0 && hour < 24 && minute >= 0 && second >= 0;
  const seconds = valid ? validSeconds(hour, minute, second) : undefined;
  return seconds ?? fail(SqlState.INVALID_DATETIME_ARGUMENT, `There is no time ${hour}:${minute}:${second}.`);
}

export function makeTimestamp(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): Exact {
  const micros = Math.round(makeTime(hour, minute, second) * 1e6);
  return checkTimestamp(timestampOf(makeDate(year, month, day), micros));
}

export const datetimeFunctions: FunctionTable = {
  DATE_TRUNC: byUnit(dateTrunc),
  TIMESTAMPADD: byUnit(timestampAdd),
  TIMESTAMPDIFF: byUnit(timestampDiff),
  MAKE_DATE: signature([INTEGER, INTEGER, INTEGER], DATE, makeDate, DOMAIN),
  MAKE_TIME: signature([INTEGER, INTEGER, INTEGER], TIME, makeTime, DOMAIN),
  MAKE_TIMESTAMP: signature([INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE], TIMESTAMP, makeTimestamp, DOMAIN),
  TO_TIMESTAMP: signature([DOUBLE], TIMESTAMP, (seconds: number) => checkTimestamp(roundFloat(seconds, 6)), DOMAIN),
};
