// Datetime arithmetic with intervals, as in `day + INTERVAL '3' MONTH`, and the units of time that date functions
// share. The binder splits a literal beside a DATE, TIME or TIMESTAMP into amounts of single units (see interval-parse.ts),
// and adds each with the operation that `resolveInterval` returns. interval-arithmetic.ts is for values of type INTERVAL.

import { addMonths, addMonthsToTimestamp, checkDate, checkTimestamp } from './calendar.js';
import { addExact, multiplyExact, remainderExact } from './exact.js';
import type { Implementation, Operation } from './operation.js';
import { MICROS_PER_DAY, midnightOf } from './timestamps.js';
import { BIGINT, DATE, TIME, TIMESTAMP, type Exact, type SqlType } from './sql-type.js';

/** A unit of time. It is a number of months, which vary in length, or of microseconds. The other field is 0. */
export interface Unit {
  readonly months: number;
  readonly micros: number;
}

const months = (count: number): Unit => ({ months: count, micros: 0 });
const micros = (count: number): Unit => ({ months: 0, micros: count });

export const units: ReadonlyMap<string, Unit> = new Map([
  ['MILLENNIUM', months(12000)],
  ['CENTURY', months(1200)],
  ['DECADE', months(120)],
  ['YEAR', months(12)],
  ['QUARTER', months(3)],
  ['MONTH', months(1)],
  ['WEEK', micros(7 * MICROS_PER_DAY)],
  ['DAY', micros(MICROS_PER_DAY)],
  ['HOUR', micros(3600e6)],
  ['MINUTE', micros(60e6)],
  ['SECOND', micros(1e6)],
  ['MILLISECOND', micros(1e3)],
  ['MICROSECOND', micros(1)],
]);

// prettier-ignore
const ABBREVIATIONS: Readonly<Record<string, string>> = {
  Y: 'YEAR', YR: 'YEAR', MON: 'MONTH', W: 'WEEK', D: 'DAY', H: 'HOUR', HR: 'HOUR', M: 'MINUTE', MIN: 'MINUTE',
  S: 'SECOND', SEC: 'SECOND', MS: 'MILLISECOND', US: 'MICROSECOND', CENTURIES: 'CENTURY', MILLENNIA: 'MILLENNIUM',
  MSEC: 'MILLISECOND', MSECOND: 'MILLISECOND', MILLISEC: 'MILLISECOND', USEC: 'MICROSECOND', USECOND: 'MICROSECOND',
  MICROSEC: 'MICROSECOND', QTR: 'QUARTER', DEC: 'DECADE', C: 'CENTURY', CENT: 'CENTURY', MIL: 'MILLENNIUM',
};

/** Normalizes a unit's name: `days` and `d` both give `DAY`. An unknown word is only put in upper case. */
export function unitName(word: string): string {
  const upper = word.toUpperCase();
  const singular = upper.endsWith('S') ? upper.slice(0, -1) : upper;
  return ABBREVIATIONS[upper] ?? ABBREVIATIONS[singular] ?? (units.has(singular) ? singular : upper);
}

/** Adds an amount of a unit to a TIMESTAMP. */
export function addUnits(timestamp: Exact, amount: Exact, unit: Unit): Exact {
  if (unit.months !== 0) return addMonthsToTimestamp(timestamp, Number(amount) * unit.months);
  return checkTimestamp(addExact(timestamp, multiplyExact(amount, unit.micros)));
}

/**
 * Resolves `datetime + amount` in a unit, or `datetime - amount` if `sign` is -1. Returns `undefined` if the unit is
 * unknown, or does not apply to the type.
 */
export function resolveInterval(type: SqlType, unit: string, sign: 1 | -1): Operation | undefined {
  const name = unitName(unit);
  const size = units.get(name);
  const addition = size && additionFor(type, { months: sign * size.months, micros: sign * size.micros });
  if (!addition) return undefined;
  const [result, implementation] = addition;
  const infix = sign > 0 ? '+' : '-';
  return {
    name: `${sign > 0 ? 'plus' : 'minus'}${name[0]}${name.slice(1).toLowerCase()}s`,
    params: [type, BIGINT],
    result,
    implementation,
    fails: type.name === 'TIME' ? undefined : 'overflow',
    infix,
    toSql: ([value, amount]) => `(${value} ${infix} INTERVAL ${amount} ${name})`,
  };
}

/**
 * How a unit is added to a type. A DATE plus a unit shorter than a day is a TIMESTAMP. A TIME takes only such units.
 */
function additionFor(type: SqlType, unit: Unit): [result: SqlType, implementation: Implementation] | undefined {
  const days = unit.micros / MICROS_PER_DAY;
  switch (type.name) {
    case 'TIMESTAMP':
      return [TIMESTAMP, (timestamp: Exact, amount: Exact) => addUnits(timestamp, amount, unit)];
    case 'DATE':
      if (unit.months !== 0)
        return [DATE, (date: number, amount: Exact) => addMonths(date, Number(amount) * unit.months)];
      if (Number.isInteger(days))
        return [DATE, (date: number, amount: Exact) => checkDate(date + Number(amount) * days)];
      return [TIMESTAMP, (date: number, amount: Exact) => addUnits(midnightOf(date), amount, unit)];
    case 'TIME':
      if (Number.isInteger(days)) return undefined;
      return [TIME, (time: number, amount: Exact) => addToTime(time, multiplyExact(amount, unit.micros))];
    default:
      return undefined;
  }
}

/** Adds microseconds to a TIME, wrapping around at midnight. */
function addToTime(time: number, microseconds: Exact): number {
  return (((time * 1e6 + Number(remainderExact(microseconds, MICROS_PER_DAY)) + MICROS_PER_DAY) / 1e6) | 0) % 86400;
}
