// Tests the calendar against JavaScript's `Date`, the accepted datetime formats, and intervals.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_DATE, MIN_DATE } from '../../../runtime/types/calendar.js';
import { DATE, TIMESTAMP, resolveInterval, timestampFromMillis } from '../../../runtime/types/index.js';
import { SEEDED, apply, call, date, num, outcome, stamp, time } from './evaluate.js';
import { readIntervalParts } from '../../../runtime/types/interval-parse.js';

const DAY = 86_400_000;

test('dates agree with Date', () => {
  const property = fc.property(fc.integer({ min: MIN_DATE, max: MAX_DATE }), (days) => {
    const model = new Date(days * DAY);
    const spelling = model.toISOString().slice(0, 10);
    const value = { type: DATE, value: days };
    expect(outcome(() => value)).toBe(spelling);
    expect(date(spelling)).toEqual(value);
    const fields = ['YEAR', 'MONTH', 'DAY', 'DOW'].map((field) => call('EXTRACT', field, value).value);
    expect(fields).toEqual([model.getUTCFullYear(), model.getUTCMonth() + 1, model.getUTCDate(), model.getUTCDay()]);
  });
  fc.assert(property, SEEDED);
});

test('timestamps agree with Date', () => {
  const millis = fc.tuple(fc.integer({ min: MIN_DATE, max: MAX_DATE }), fc.nat(DAY - 1));
  const property = fc.property(millis, ([days, ofDay]) => {
    const iso = new Date(days * DAY + ofDay).toISOString();
    const spelling = iso.replace('T', ' ').replace(/\.?0{0,3}Z$/, '');
    const value = { type: TIMESTAMP, value: timestampFromMillis(days * DAY + ofDay) };
    expect(outcome(() => value)).toBe(spelling);
    expect([stamp(iso), stamp(spelling)]).toEqual([value, value]);
  });
  fc.assert(property, SEEDED);
});

test.each([
  [date, '2/29/2024', '2024-02-29'],
  [date, '29.2.2024 ', '2024-02-29'],
  [date, '2024-2-9 10:00:00', '2024-02-09'],
  [date, '2023-02-29', 'error 22007'],
  [date, '0000-01-01', 'error 22007'],
  [date, '24-02-29', 'error 22007'],
  [time, '7.05', '07:05:00'],
  [time, '12:30 AM', '00:30:00'],
  [time, '24:00:00', '00:00:00'],
  [time, '24:00:01', 'error 22007'],
  [time, '7:5:0', 'error 22007'],
  [time, '2024-02-29', 'error 22007'],
  [stamp, '2024-02-29-13.05.00.000250', '2024-02-29 13:05:00.00025'],
  [stamp, '2024-02-29T23:30-01:30', '2024-03-01 01:00:00'],
  [stamp, '2024-02-29 24:00:00', '2024-03-01 00:00:00'],
  [stamp, '2024-02-29', '2024-02-29 00:00:00'],
  [stamp, '2024-02-29 13.05.00', 'error 22007'],
  [stamp, '9999-12-31 24:00:00', 'error 22007'],
])('datetime text is parsed or refused (case %#)', (parse, spelling, wanted) => {
  expect(outcome(() => parse(spelling))).toBe(wanted);
});

test.each([
  [date('2024-01-31'), 1, 'MONTH', '2024-02-29'],
  [date('2024-02-29'), -1, 'YEAR', '2023-02-28'],
  [date('2024-02-29'), -1, 'HOUR', '2024-02-28 23:00:00'],
  [stamp('2024-02-29 10:00:00'), 1, 'WEEK', '2024-03-07 10:00:00'],
  [time('00:30:00'), -1, 'HOUR', '23:30:00'],
  [time('00:30:00'), 1, 'DAY', 'error 42000'],
  [date('9999-12-01'), 1, 'MONTH', 'error 22003'],
] as const)('interval %#', (from, sign, unit, wanted) => {
  expect(outcome(() => apply(resolveInterval(from.type, unit, sign), from, num('1')))).toBe(wanted);
});

test.each([
  ['3', 'DAY', '3 DAY'],
  ['1 year -2 days', undefined, '12 MONTH, -2 DAY'],
  ['-1-6', 'YEAR', '-18 MONTH'],
  ['1.5', 'SECOND', '1500000 MICROSECOND'],
  ['1.5 years', undefined, '18 MONTH'],
  ['90min', undefined, '90 MINUTE'],
  ['2 03:04', undefined, '2 DAY, 3 HOUR, 4 MINUTE'],
  ['P1MT2M', undefined, '1 MONTH, 2 MINUTE'],
])('the interval %s', (spelling, unit, wanted) => {
  const parts = readIntervalParts(spelling, unit)!.map((part) => `${part.amount} ${part.unit}`);
  expect(parts.join(', ')).toBe(wanted);
});

test.each(['', 'soon', '1 fortnight', '1 2', '0.1 month'])('%j has no whole parts', (spelling) => {
  expect(readIntervalParts(spelling, undefined)).toBeUndefined();
});
