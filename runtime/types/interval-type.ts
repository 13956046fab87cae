// The type INTERVAL: its entry in the table of types, and its casts. interval-value.ts says how a value is held. A
// qualifier, as in `INTERVAL DAY TO MINUTE`, drops what is smaller than its last field, and `INTERVAL(p)` rounds.

import type { Conversion } from './behaviour.js';
import { SqlState, fail } from './errors.js';
import { multiplyExact, remainderExact, roundDigits, subtractExact } from './exact.js';
import { nullOrRefuse, refuse, type Fit, type Importer } from './importers.js';
import { readInterval } from './interval-input.js';
import { formatInterval, intervalKey, packInterval, unpackInterval } from './interval-value.js';
import { units } from './intervals.js';
import { POWERS_OF_TEN } from './powers.js';
import { INTERVAL, type SqlType } from './sql-type.js';
import { quote } from './text.js';
import { timeOfTimestamp } from './timestamps.js';
import type { TypeDefinition } from './type-behaviour.js';

/** Drops the parts of an interval that are smaller than a unit. */
export function truncateInterval(value: string, name: string): string {
  const { months, days, micros } = unpackInterval(value);
  const unit = units.get(name)!;
  if (unit.months > 0) return packInterval(months - (months % unit.months), 0, 0);
  return packInterval(months, days, name === 'DAY' ? 0 : subtractExact(micros, remainderExact(micros, unit.micros)));
}

/** Fits a value to a type's qualifier and precision. */
function restricted(value: string, { intervalFields, fractionDigits }: SqlType): string {
  if (intervalFields && !intervalFields.endsWith('SECOND'))
    return truncateInterval(value, intervalFields.slice(intervalFields.lastIndexOf(' ') + 1));
  if (fractionDigits === undefined) return value;
  const { months, days, micros } = unpackInterval(value);
  const dropped = 6 - fractionDigits;
  return packInterval(months, days, multiplyExact(roundDigits(micros, dropped), POWERS_OF_TEN[dropped]));
}

/** Parses a value of an INTERVAL type. `at` is the text's place in a statement. */
export function parseIntervalValue(text: string, type: SqlType, at?: number): string {
  const value = readInterval(text, type.intervalFields);
  if (typeof value === 'string') return restricted(value, type);
  return fail(SqlState.INVALID_DATETIME_FORMAT, `${quote(text)} is not a valid INTERVAL: ${value.reason}.`, at);
}

function importerFor(type: SqlType, fit: Fit): Importer {
  return function importInterval(value, what) {
    if (typeof value !== 'string') return nullOrRefuse(value, what, 'INTERVAL');
    const interval = readInterval(value, type.intervalFields);
    if (typeof interval === 'string') return fit === 'compare' ? interval : restricted(interval, type);
    return refuse(SqlState.INVALID_DATETIME_FORMAT, value, what, `is not a valid INTERVAL: ${interval.reason}`);
  };
}

const timeOfInterval = (value: string): number => timeOfTimestamp(unpackInterval(value).micros);

function cast(from: SqlType, to: SqlType, isExplicit: boolean, isAssignment?: boolean): Conversion {
  if (to.name === 'TIME')
    return isExplicit || isAssignment ? { name: 'timeOf', implementation: timeOfInterval } : undefined;
  if (to.name !== 'INTERVAL') return undefined;
  if (from.name === 'TIME')
    return { name: 'toInterval', implementation: (time: number) => restricted(packInterval(0, 0, time * 1e6), to) };
  if (from.name !== 'INTERVAL') return undefined;
  if (to.intervalFields === undefined && to.fractionDigits === undefined) return 'same';
  return { name: 'restrictInterval', fails: 'overflow', implementation: (value: string) => restricted(value, to) };
}

export const intervalDefinition: TypeDefinition = {
  family: 'interval',
  precedence: 0,
  padded: false,
  representation: () => 'string',
  sqlName: ({ intervalFields, fractionDigits }) =>
    `INTERVAL${intervalFields ? ` ${intervalFields}` : ''}${fractionDigits === undefined ? '' : `(${fractionDigits})`}`,
  fromText: (type) => ({
    name: 'parseInterval',
    fails: 'domain',
    implementation: (text: string) => parseIntervalValue(text, type),
  }),
  toText: () => formatInterval,
  maxTextLength: () => '-178956969 years -11 mons -2147483648 days -2562047788:00:54.775808'.length,
  toLiteral: (value: string) => `INTERVAL '${formatInterval(value)}'`,
  fromJavaScript: importerFor,
  toJavaScript: () => formatInterval,
  toKey: () => intervalKey,
  cast,
  commonWith: (_, other) => (other.name === 'INTERVAL' || other.name === 'TIME' ? INTERVAL : undefined),
};
