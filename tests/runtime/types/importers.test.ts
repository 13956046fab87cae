// Tests the conversion of JavaScript values to SQL values and back, as for parameters and results.

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BIGINT, BYTES, DATE, DOUBLE, INTEGER, SMALLINT, TIME, TIMESTAMP } from '../../../runtime/types/index.js';
import { exporterOf, importerOf, type Fit, type SqlType } from '../../../runtime/types/index.js';
import { SEEDED, char, decimal, outcome, varchar } from './evaluate.js';

const crossing = (type: SqlType, value: unknown, fit: Fit = 'round') =>
  outcome(() => ({ type, value: importerOf(type, fit)(value, 'parameter 1') }));

test.each<[SqlType, unknown, unknown]>([
  [INTEGER, null, null],
  [INTEGER, -0, 0],
  [INTEGER, 7n, 7],
  [INTEGER, undefined, 'error 07000'],
  [INTEGER, '7', 'error 22005'],
  [INTEGER, Promise.resolve(7), 'error 22005'],
  [INTEGER, 1.5, 'error 22003'],
  [SMALLINT, 32768, 'error 22003'],
  [BIGINT, 2n ** 63n - 1n, 2n ** 63n - 1n],
  [BIGINT, 2n ** 63n, 'error 22003'],
  [BIGINT, 2 ** 60, 'error 22003'],
  [DOUBLE, NaN, 'error 22003'],
  [decimal(5, 2), 1.005, '1.01'],
  [decimal(5, 2), '-0.004', '0.00'],
  [decimal(5, 2), 999.995, 'error 22003'],
  [decimal(5, 2), 'much', 'error 22018'],
  [decimal(38, 10), 10n ** 20n, '100000000000000000000.0000000000'],
  [char(3), 'a', 'a  '],
  [varchar(2), 'abc', 'error 22001'],
  [BYTES, new Uint8Array([9, 0, 200]).subarray(1), new Uint8Array([0, 200])],
  [DATE, new Date('1969-12-31T23:00:00Z'), '1969-12-31'],
  [DATE, new Date(NaN), 'error 22007'],
  [TIME, new Date('2024-02-29T13:05:00.9Z'), '13:05:00'],
  [TIMESTAMP, '20240229T130500,25+0100', '2024-02-29 12:05:00.25'],
  [TIMESTAMP, '2020-W53-7T10', '2021-01-03 10:00:00'],
  [TIMESTAMP, '2024-060', '2024-02-29 00:00:00'],
])('a JavaScript value is converted or refused (case %#)', (type, value, wanted) => {
  expect(crossing(type, value)).toEqual(wanted);
});

test('a message names the parameter and the value', () => {
  expect(() => importerOf(SMALLINT, 'round')(70000, 'parameter 2')).toThrow(/parameter 2, 70000,.*SMALLINT/);
});

test('an exact fit ignores floating-point rounding error, but refuses real extra digits', () => {
  expect(crossing(decimal(5, 2), 0.1 + 0.2, 'exact')).toBe('0.30');
  expect(crossing(decimal(5, 2), 0.125, 'exact')).toBe('error 22003');
});

test('a compared value falls between its neighbours', () => {
  const importer = importerOf(decimal(3, 2), 'compare');
  expect([1.239, '-1.231', -0.001, 1000].map((value) => importer(value, 'x'))).toEqual([123.5, -123.5, -0.5, 100000]);
});

test('a number is read as its shortest spelling', () => {
  const numbers = fc.tuple(fc.maxSafeInteger(), fc.nat(18)).map(([digits, scale]) => Number(`${digits}e-${scale}`));
  const property = fc.property(numbers, fc.nat(20), (value, scale) => {
    expect(crossing(decimal(38, scale), value)).toBe(crossing(decimal(38, scale), String(value)));
  });
  fc.assert(property, SEEDED);
});

test('a decimal comes back as a number on request', () => {
  expect(exporterOf(decimal(30, 2), 'number')?.(-(10n ** 22n))).toBe(-1e20);
});
